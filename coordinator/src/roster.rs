//! The workers that are connected, and the way to each.

use std::collections::BTreeMap;

use amcr_common::sharding::OpaqueTask;
use amcr_proto::{Assignment, BroadcastId, Hello, Order, Ticket};

use crate::inbox::{Event, Inbox, Link};
use crate::scheduler::WorkerId;

/// Unlike the scheduler, it keeps a worker whose lease has run out: one that thaws can go on, or
/// learn that the job is over.
#[derive(Default)]
pub(crate) struct Roster(BTreeMap<WorkerId, (Hello, Link)>);

impl Roster {
    pub(crate) fn add(&mut self, id: WorkerId, hello: Hello, link: Link) {
        self.0.insert(id, (hello, link));
    }

    pub(crate) fn remove(&mut self, id: WorkerId) {
        self.0.remove(&id);
    }

    pub(crate) fn hello(&self, id: WorkerId) -> Option<&Hello> {
        self.0.get(&id).map(|(hello, _)| hello)
    }

    pub(crate) fn name(&self, id: WorkerId) -> &str {
        self.hello(id).map_or("a worker that left", |hello| &hello.name)
    }

    /// `published` names the task's broadcast, if remote workers can fetch it.
    pub(crate) fn send(
        &self,
        (id, ticket): (WorkerId, Ticket),
        task: &dyn OpaqueTask,
        published: Option<BroadcastId>,
        inbox: &Inbox,
    ) {
        let shard = task.shard(ticket.block as usize);
        match (&self.0[&id].1, published) {
            (Link::Embedded(worker), _) => {
                let inbox = inbox.clone();
                let reply = move |report| inbox.post(Event::Reported(id, report, None));
                worker.submit(ticket, shard, task.broadcast().clone(), Box::new(reply));
            }
            (Link::Remote(send), Some(broadcast)) => {
                send(Order::Solve(Assignment { ticket, broadcast, shard }));
            }
            (Link::Remote(_), None) => unreachable!("remote workers come through the listener"),
        }
    }

    /// Gives each its last order, and hangs up.
    pub(crate) fn dismiss(&mut self, last_order: &Order) {
        for (_, link) in std::mem::take(&mut self.0).into_values() {
            if let Link::Remote(send) = link {
                send(last_order.clone());
            }
        }
    }
}
