//! The gRPC service: turns each worker's call into events, and serves the broadcast.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use amcr_proto::wire::{FetchRequest, Frame, coordinator_server};
use amcr_proto::{Assembler, Digest, Hello, Order, Publication, Report, frames};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::sync::{Semaphore, watch};
use tokio_stream::Stream;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Request, Response, Status, Streaming};
use tracing::{info, warn};

use crate::inbox::{Event, Inbox, Link};
use crate::scheduler::WorkerId;

const HELLO_TIMEOUT: Duration = Duration::from_secs(10);
/// A worker's further reports wait in the network until the job has read these.
const MOST_UNREAD_REPORTS: usize = 64;

pub(crate) struct Service {
    pub(crate) inbox: Inbox,
    pub(crate) published: watch::Receiver<Option<Arc<Publication>>>,
    /// One for each worker that may be connected.
    pub(crate) places: Arc<Semaphore>,
    /// Of chunks.
    pub(crate) bytes_sent: Arc<AtomicU64>,
}

type Frames = Pin<Box<dyn Stream<Item = Result<Frame, Status>> + Send>>;

#[tonic::async_trait]
impl coordinator_server::Coordinator for Service {
    type WorkStream = Frames;
    type FetchStream = Frames;

    async fn work(&self, request: Request<Streaming<Frame>>) -> Result<Response<Frames>, Status> {
        let mut reports = request.into_inner();
        let first = tokio::time::timeout(HELLO_TIMEOUT, reports.message()).await;
        let first = first.map_err(|_| Status::deadline_exceeded("no hello"))??.unwrap_or_default();
        let (hello, rounds_alike) = Hello::decode(&first.data).map_err(|cause| {
            warn!(%cause, "refused a worker");
            Status::failed_precondition(cause.to_string())
        })?;

        let place = Arc::clone(&self.places).try_acquire_owned();
        let place = place.map_err(|_| Status::resource_exhausted("the job has enough workers"))?;
        info!(worker = %hello.name, threads = hello.threads, "a worker joined");
        if !rounds_alike {
            warn!(worker = %hello.name, "a worker rounds differently, so last digits may vary between runs");
        }

        let (link, orders) = mpsc::unbounded_channel();
        // If the worker is gone, an event that says so is on its way.
        let link = Link::Remote(Box::new(move |order| _ = link.send(order)));
        let (framed, outgoing) = mpsc::unbounded_channel();
        let (inbox, id) = (self.inbox.clone(), self.inbox.join(hello, link));
        tokio::spawn(async move {
            let _place = place;
            let cause = tokio::select! {
                cause = receive_reports(&inbox, id, reports) => cause,
                () = send_orders(orders, framed) => return,
            };
            inbox.post(Event::Disconnected(id, cause));
        });
        Ok(Response::new(Box::pin(UnboundedReceiverStream::new(outgoing))))
    }

    async fn fetch(&self, request: Request<FetchRequest>) -> Result<Response<Frames>, Status> {
        let moved_on = || Status::not_found("the job has moved on to another broadcast");
        let publication = self.published.borrow().clone().ok_or_else(moved_on)?;
        let known = |digest: Vec<u8>| Digest::try_from(digest).ok().filter(|d| publication.has(d));
        let digests: Option<Vec<_>> = request.into_inner().digests.into_iter().map(known).collect();
        let bytes_sent = Arc::clone(&self.bytes_sent);
        let chunks = digests.ok_or_else(moved_on)?.into_iter().flat_map(move |digest| {
            let chunk = publication.fetch(&digest).unwrap_or_default();
            bytes_sent.fetch_add(chunk.len() as u64, Ordering::Relaxed);
            frames(chunk)
        });
        Ok(Response::new(Box::pin(tokio_stream::iter(chunks.map(Ok)))))
    }
}

/// Until the job drops the link.
async fn send_orders(
    mut orders: UnboundedReceiver<Order>,
    framed: UnboundedSender<Result<Frame, Status>>,
) {
    while let Some(order) = orders.recv().await {
        // A broken connection shows on the receiving side too, which reports it.
        frames(order.encode()).for_each(|frame| _ = framed.send(Ok(frame)));
    }
}

/// Until the call ends, of which it returns the cause.
async fn receive_reports(inbox: &Inbox, id: WorkerId, mut reports: Streaming<Frame>) -> String {
    let mut assembler = Assembler::for_messages();
    let places = Arc::new(Semaphore::new(MOST_UNREAD_REPORTS));
    while let Ok(Some(frame)) = reports.message().await {
        // A long report on a slow network is a sign of life before it is whole.
        let report = assembler
            .push(frame)
            .and_then(|bytes| bytes.map_or(Ok(Report::Heartbeat), |bytes| Report::decode(&bytes)));
        match report {
            // Any unread report says as much, and the job may read none for minutes.
            Ok(Report::Heartbeat) if places.available_permits() < MOST_UNREAD_REPORTS => {}
            Ok(report) => {
                let place = Arc::clone(&places).acquire_owned().await;
                inbox.post(Event::Reported(id, report, Some(Box::new(place))));
            }
            Err(error) => return error.to_string(),
        }
    }
    "its connection closed".to_owned()
}
