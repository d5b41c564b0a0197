//! One connection to a coordinator, from the hello to its end.

use std::error::Error;
use std::io;
use std::time::Duration;

use amcr_proto::wire::Frame;
use amcr_proto::wire::coordinator_client::CoordinatorClient;
use amcr_proto::{Assembler, Assignment, Hello, LARGEST_FRAME, Order, Report, Solve, frames};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::time::timeout;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status, Streaming};

use crate::cache::Cache;
use crate::{Pool, WorkerError};

/// Several to the shortest lease that a coordinator may set.
const HEARTBEAT: Duration = Duration::from_millis(500);
const MOMENT: Duration = Duration::from_secs(1);

pub(crate) type Client = CoordinatorClient<Channel>;

pub(crate) enum SessionError {
    /// Connecting again may help.
    Lost(String),
    /// The job has gone on to another broadcast, so it no longer needs the shard.
    Outdated,
    Fatal(WorkerError),
}

impl SessionError {
    pub(crate) fn closed() -> Self {
        Self::Lost("the coordinator closed the connection".to_owned())
    }

    /// Only here does an error from TLS mean another key, rather than a damaged packet.
    fn of_handshake(error: &(dyn Error + 'static)) -> Self {
        let is_tls = |error: &(dyn Error + 'static)| {
            error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::InvalidData)
        };
        if causes(error).any(is_tls) {
            return Self::Fatal(WorkerError::WrongKey);
        }
        Self::of_transport(error)
    }

    fn of_transport(error: &(dyn Error + 'static)) -> Self {
        Self::Lost(causes(error).last().map(ToString::to_string).unwrap_or_default())
    }
}

fn causes<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    std::iter::successors(Some(error), |&error| error.source())
}

impl From<Status> for SessionError {
    fn from(status: Status) -> Self {
        match (status.code(), status.source()) {
            (Code::FailedPrecondition, _) => {
                Self::Fatal(WorkerError::Refused(status.message().to_owned()))
            }
            (Code::Unimplemented, _) => Self::Fatal(WorkerError::Refused(
                "the coordinator speaks another protocol".to_owned(),
            )),
            (Code::NotFound, _) => Self::Outdated,
            (_, Some(cause)) => Self::of_transport(cause),
            (_, None) => Self::Lost(status.message().to_owned()),
        }
    }
}

pub(crate) struct Session {
    client: Client,
    orders: Streaming<Frame>,
    assembler: Assembler,
    outbox: Outbox,
}

impl Session {
    pub(crate) async fn open(endpoint: &Endpoint, hello: Hello) -> Result<Self, SessionError> {
        let channel =
            endpoint.connect().await.map_err(|error| SessionError::of_handshake(&error))?;
        let mut client = CoordinatorClient::new(channel).max_decoding_message_size(LARGEST_FRAME);
        let (messages, queued) = mpsc::unbounded_channel();
        let (framed, reports) = mpsc::unbounded_channel();
        tokio::spawn(send_reports(hello, queued, framed));
        let orders = client.work(UnboundedReceiverStream::new(reports)).await?.into_inner();
        Ok(Self { client, orders, assembler: Assembler::for_messages(), outbox: Outbox(messages) })
    }

    /// Solves what it is given until the job is done.
    pub(crate) async fn work(
        &mut self,
        pool: &Pool,
        cache: &mut Cache,
    ) -> Result<(), SessionError> {
        while let Some(assignment) = self.next_assignment().await? {
            let broadcast = match cache.broadcast(&mut self.client, assignment.broadcast).await {
                Ok(broadcast) => broadcast,
                Err(SessionError::Outdated) => {
                    let reason = "its broadcast is gone".to_owned();
                    self.outbox.send(Report::Failed { ticket: assignment.ticket, reason });
                    continue;
                }
                Err(SessionError::Lost(cause)) => return self.read_last_order(cause).await,
                Err(fatal) => return Err(fatal),
            };
            let (ticket, outbox) = (assignment.ticket, self.outbox.clone());
            let reply = Box::new(move |report| outbox.send(report));
            pool.submit(ticket, assignment.into_shard(broadcast)?, reply);
        }
        Ok(())
    }

    /// `None` when the job is done.
    async fn next_assignment(&mut self) -> Result<Option<Assignment>, SessionError> {
        while let Some(frame) = self.orders.message().await? {
            let Some(bytes) = self.assembler.push(frame)? else { continue };
            return match Order::decode(&bytes)? {
                Order::Solve(assignment) => Ok(Some(assignment)),
                Order::Finished => Ok(None),
                Order::Abandoned(reason) => {
                    Err(SessionError::Fatal(WorkerError::JobFailed(reason)))
                }
            };
        }
        Err(SessionError::closed())
    }

    /// A coordinator that is gone may have said why, behind orders that are now of no use.
    async fn read_last_order(&mut self, cause: String) -> Result<(), SessionError> {
        let rest = async {
            while self.next_assignment().await?.is_some() {}
            Ok(())
        };
        timeout(MOMENT, rest).await.unwrap_or(Err(SessionError::Lost(cause)))
    }

    /// Says so, and waits a moment for the coordinator to hang up.
    pub(crate) async fn leave(mut self) {
        self.outbox.send(Report::Leaving);
        let hung_up = async { while let Ok(Some(_)) = self.orders.message().await {} };
        let _ = timeout(MOMENT, hung_up).await;
    }
}

#[derive(Clone)]
struct Outbox(UnboundedSender<Vec<u8>>);

impl Outbox {
    fn send(&self, report: Report) {
        // If the session is over, the coordinator has already given the shard to another worker.
        let _ = self.0.send(report.encode());
    }
}

/// The only writer of frames, so those of two messages never mix. Fills silences with heartbeats.
async fn send_reports(
    hello: Hello,
    mut queued: mpsc::UnboundedReceiver<Vec<u8>>,
    framed: UnboundedSender<Frame>,
) {
    let mut message = Some(hello.encode());
    while message.is_some_and(|bytes| frames(bytes).all(|frame| framed.send(frame).is_ok())) {
        message = timeout(HEARTBEAT, queued.recv())
            .await
            .unwrap_or_else(|_| Some(Report::Heartbeat.encode()));
    }
}
