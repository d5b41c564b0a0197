//! One connection to a coordinator, from the hello to its end.

use std::time::Duration;

use amcr_proto::wire::Frame;
use amcr_proto::{Assembler, Assignment, Hello, LARGEST_FRAME, Order, Report, Solve, frames};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::time::timeout;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::Streaming;
use tonic::transport::Channel;

use super::cache::Cache;
use super::errors::{SessionError, WorkerError};
use super::supply::Client;
use crate::pool::Pool;

/// Several to the shortest lease that a coordinator may set.
const HEARTBEAT: Duration = Duration::from_millis(500);
const MOMENT: Duration = Duration::from_secs(1);

pub(super) struct Session {
    client: Client,
    orders: Streaming<Frame>,
    assembler: Assembler,
    outbox: Outbox,
}

impl Session {
    pub(super) async fn open(channel: Channel, hello: Hello) -> Result<Self, SessionError> {
        let mut client = Client::new(channel).max_decoding_message_size(LARGEST_FRAME);
        let (messages, queued) = mpsc::unbounded_channel();
        let (framed, reports) = mpsc::unbounded_channel();
        tokio::spawn(send_reports(hello, queued, framed));
        let orders = client.work(UnboundedReceiverStream::new(reports)).await?.into_inner();
        Ok(Self { client, orders, assembler: Assembler::for_messages(), outbox: Outbox(messages) })
    }

    /// Solves what it is given until the job is done.
    pub(super) async fn work(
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
            pool.submit(ticket, assignment.shard, broadcast, reply);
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
    pub(super) async fn leave(mut self) {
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
