//! A worker that does only what a test tells it to. It can hold a job at any step, and misbehave.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use amcr_common::Broadcast;
use amcr_common::stages::catalogue;
use amcr_proto::wire::coordinator_client::CoordinatorClient;
use amcr_proto::wire::{FetchRequest, Frame};
use amcr_proto::{
    Assembler, Assignment, BroadcastId, Chunk, DataReceiver, HeldStore, Hello, Key, Order, Report,
    Ticket, Verified, decode_beta, frames,
};
use tokio::runtime::Runtime;
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::time::{sleep, timeout};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint};
use tonic::{Status, Streaming};

use crate::process::FOR_EVER;

pub(crate) type Client = CoordinatorClient<Channel>;

/// To drop it is to kill it.
pub(crate) struct Peer {
    runtime: Runtime,
    client: Client,
    orders: Streaming<Frame>,
    outbox: Outbox,
    broadcast: Option<(BroadcastId, Arc<Broadcast>)>,
}

/// The lock keeps heartbeats out of the middle of a long report.
#[derive(Clone)]
struct Outbox(Arc<Mutex<UnboundedSender<Frame>>>);

impl Outbox {
    fn send(&self, message: Vec<u8>) {
        let sender = self.0.lock().unwrap();
        frames(message).for_each(|frame| _ = sender.send(frame));
    }
}

pub(crate) fn runtime() -> Runtime {
    tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap()
}

pub(crate) async fn connect(address: &str, tls: Option<ClientTlsConfig>) -> Result<Client, Status> {
    let endpoint = match tls {
        Some(tls) => Endpoint::from_shared(format!("https://{address}")).unwrap().tls_config(tls),
        None => Endpoint::from_shared(format!("http://{address}")),
    };
    let channel = endpoint.unwrap().connect().await;
    channel.map(Client::new).map_err(|error| Status::from_error(error.into()))
}

impl Peer {
    pub(crate) fn join(address: &str, key: &Key, threads: usize) -> Self {
        Self::greet(address, key, Hello { name: "peer".to_owned(), threads }.encode()).unwrap()
    }

    pub(crate) fn greet(address: &str, key: &Key, hello: Vec<u8>) -> Result<Self, Status> {
        let (runtime, (sender, reports)) = (runtime(), mpsc::unbounded_channel());
        let outbox = Outbox(Arc::new(Mutex::new(sender)));
        outbox.send(hello);
        let mut client = runtime.block_on(connect(address, Some(key.client_config())))?;
        let orders = runtime.block_on(client.work(UnboundedReceiverStream::new(reports)))?;
        let heartbeats = outbox.clone();
        runtime.spawn(async move {
            loop {
                heartbeats.send(Report::Heartbeat.encode());
                sleep(Duration::from_millis(200)).await;
            }
        });
        Ok(Self { runtime, client, orders: orders.into_inner(), outbox, broadcast: None })
    }

    /// `None` once the coordinator has hung up.
    pub(crate) fn next_order(&mut self) -> Option<Order> {
        let mut assembler = Assembler::for_messages();
        let order = async {
            loop {
                if let Some(bytes) = assembler.push(self.orders.message().await.ok()??).unwrap() {
                    return Some(Order::decode(&bytes).unwrap());
                }
            }
        };
        self.runtime.block_on(async { timeout(FOR_EVER, order).await }).expect("no order came")
    }

    #[track_caller]
    pub(crate) fn next_assignment(&mut self) -> Assignment {
        match self.next_order() {
            Some(Order::Solve(assignment)) => assignment,
            other => panic!("expected a shard, not {other:?}"),
        }
    }

    /// `None` if the job has gone on to another broadcast.
    fn broadcast(&mut self, id: BroadcastId) -> Option<Arc<Broadcast>> {
        if self.broadcast.as_ref().is_none_or(|(held, _)| *held != id) {
            let (manifest, mut held) =
                (self.fetch(Chunk::of_manifest(id.data))?, HeldStore::default());
            let mut receiver = DataReceiver::new(id.data, &manifest, &mut held).unwrap();
            for chunk in receiver.wanted().collect::<Vec<_>>() {
                receiver.push(self.fetch(chunk)?).unwrap();
            }
            let data = receiver.finish().unwrap();
            let beta = self.fetch(Chunk::of_beta(id.beta, &data))?;
            self.broadcast = Some((id, decode_beta(data, &beta).unwrap()));
        }
        Some(Arc::clone(&self.broadcast.as_ref()?.1))
    }

    fn fetch(&mut self, chunk: Chunk) -> Option<Verified> {
        let frames: Vec<Frame> = self.runtime.block_on(async {
            let reply =
                self.client.fetch(FetchRequest { digests: vec![chunk.digest.to_vec()] }).await;
            reply.ok()?.into_inner().collect::<Result<_, _>>().await.ok()
        })?;
        Some(chunk.verify(frames.into_iter().flat_map(|frame| frame.data).collect()).unwrap())
    }

    pub(crate) fn solve(&mut self, assignment: Assignment) -> (Ticket, Vec<u8>) {
        let broadcast = self.broadcast(assignment.broadcast).unwrap();
        (assignment.ticket, catalogue().solve(&assignment.shard, &broadcast).unwrap())
    }

    pub(crate) fn solve_next(&mut self) {
        let assignment = self.next_assignment();
        let solved = self.solve(assignment);
        self.answer(solved);
    }

    pub(crate) fn answer(&self, (ticket, answer): (Ticket, Vec<u8>)) {
        self.send(Report::Solved { ticket, answer, seconds: 0.5 }.encode());
    }

    pub(crate) fn send(&self, message: Vec<u8>) {
        self.outbox.send(message);
    }

    /// Hands its shards back, as a worker does on SIGTERM.
    pub(crate) fn leave(mut self) {
        self.send(Report::Leaving.encode());
        while self.next_order().is_some() {}
    }
}
