//! One connection to a coordinator, from the hello to its end.

use std::error::Error;
use std::io;
use std::time::Duration;

use amcr_proto::wire::Frame;
use amcr_proto::wire::coordinator_client::CoordinatorClient;
use amcr_proto::{Assembler, Hello, LARGEST_FRAME, Order, Report, Solve, frames};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status, Streaming};

use crate::cache::Cache;
use crate::{Pool, WorkerError};

/// Several to the shortest lease that a coordinator may set.
const HEARTBEAT: Duration = Duration::from_millis(500);

pub(crate) type Client = CoordinatorClient<Channel>;

pub(crate) enum SessionError {
    /// Connecting again may help.
    Lost(String),
    Fatal(WorkerError),
}

impl SessionError {
    pub(crate) fn closed() -> Self {
        Self::Lost("the coordinator closed the connection".to_owned())
    }

    fn of_transport(error: &(dyn Error + 'static)) -> Self {
        let causes = || std::iter::successors(Some(error), |&error| error.source());
        // This is how rustls reports a peer that is not who it should be.
        let is_tls = |error: &(dyn Error + 'static)| {
            error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::InvalidData)
        };
        if causes().any(is_tls) {
            return Self::Fatal(WorkerError::WrongKey);
        }
        Self::Lost(causes().last().map(ToString::to_string).unwrap_or_default())
    }
}

impl From<Status> for SessionError {
    fn from(status: Status) -> Self {
        match (status.code(), status.source()) {
            (Code::FailedPrecondition | Code::Unimplemented, _) => {
                Self::Fatal(WorkerError::Refused(status.message().to_owned()))
            }
            (_, Some(cause)) => Self::of_transport(cause),
            (_, None) => Self::Lost(status.message().to_owned()),
        }
    }
}

pub(crate) struct Session {
    client: Client,
    orders: Streaming<Frame>,
    outbox: Outbox,
}

impl Session {
    pub(crate) async fn open(endpoint: &Endpoint, hello: Hello) -> Result<Self, SessionError> {
        let channel =
            endpoint.connect().await.map_err(|error| SessionError::of_transport(&error))?;
        let mut client = CoordinatorClient::new(channel).max_decoding_message_size(LARGEST_FRAME);
        let (messages, queued) = mpsc::unbounded_channel();
        let (framed, reports) = mpsc::unbounded_channel();
        tokio::spawn(send_reports(hello, queued, framed));
        let orders = client.work(UnboundedReceiverStream::new(reports)).await?.into_inner();
        Ok(Self { client, orders, outbox: Outbox(messages) })
    }

    /// Solves what it is given until the job is done.
    pub(crate) async fn work(
        &mut self,
        pool: &Pool,
        cache: &mut Cache,
    ) -> Result<(), SessionError> {
        let mut assembler = Assembler::for_messages();
        while let Some(frame) = self.orders.message().await? {
            let Some(bytes) = assembler.push(frame)? else { continue };
            match Order::decode(&bytes)? {
                Order::Finished => return Ok(()),
                Order::Abandoned(reason) => {
                    return Err(SessionError::Fatal(WorkerError::JobFailed(reason)));
                }
                Order::Solve(assignment) => {
                    let broadcast = cache.broadcast(&mut self.client, assignment.broadcast).await?;
                    let outbox = self.outbox.clone();
                    pool.submit(
                        assignment.ticket,
                        assignment.into_shard(broadcast)?,
                        Box::new(move |report| outbox.send(report)),
                    );
                }
            }
        }
        Err(SessionError::closed())
    }

    /// Says so, and waits a moment for the coordinator to hang up.
    pub(crate) async fn leave(mut self) {
        self.outbox.send(Report::Leaving);
        let hung_up = async { while let Ok(Some(_)) = self.orders.message().await {} };
        let _ = tokio::time::timeout(Duration::from_secs(1), hung_up).await;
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
        message = tokio::time::timeout(HEARTBEAT, queued.recv())
            .await
            .unwrap_or_else(|_| Some(Report::Heartbeat.encode()));
    }
}
