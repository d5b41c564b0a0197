//! How everything that happens elsewhere reaches the one thread that runs the job.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};

use amcr_proto::{Hello, Order, Report, Solve};

use crate::scheduler::WorkerId;

#[cfg_attr(not(feature = "grpc"), expect(dead_code, reason = "only remote workers disconnect"))]
pub(crate) enum Event {
    Joined(WorkerId, Hello, Link),
    /// From a remote worker, with one of the few places that it has in the inbox.
    Reported(WorkerId, Report, Option<Box<dyn Send>>),
    /// With the cause.
    Disconnected(WorkerId, String),
    Aborted(String),
}

/// The way to a worker. Dropping a remote one ends the worker's call.
#[cfg_attr(not(feature = "grpc"), expect(dead_code, reason = "no worker is remote"))]
pub(crate) enum Link {
    Embedded(Box<dyn Solve>),
    Remote(Box<dyn Fn(Order) + Send>),
}

#[derive(Clone)]
pub(crate) struct Inbox {
    events: mpsc::Sender<Event>,
    workers_so_far: Arc<AtomicU64>,
}

impl Inbox {
    pub(crate) fn new() -> (Self, mpsc::Receiver<Event>) {
        let (events, receiver) = mpsc::channel();
        (Self { events, workers_so_far: Arc::default() }, receiver)
    }

    pub(crate) fn join(&self, hello: Hello, link: Link) -> WorkerId {
        let id = WorkerId(self.workers_so_far.fetch_add(1, Ordering::Relaxed));
        self.post(Event::Joined(id, hello, link));
        id
    }

    pub(crate) fn post(&self, event: Event) {
        // Once the job is over, there is no one to tell.
        let _ = self.events.send(event);
    }
}

/// Fails the job from another thread.
#[derive(Clone)]
pub struct Abort(pub(crate) Inbox);

impl Abort {
    pub fn because(&self, reason: String) {
        self.0.post(Event::Aborted(reason));
    }
}
