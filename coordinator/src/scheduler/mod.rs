//! Who holds which shard. A plain state machine: it has no sockets, threads or clock.

mod blame;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::num::NonZeroU32;
use std::time::Duration;

use amcr_proto::Ticket;

use blame::Blame;

/// One connection of a worker. A worker that returns gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WorkerId(pub(crate) u64);

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// A worker that is silent for this long loses its shards. One that is merely slow does not.
    pub lease: Duration,
    /// How often a shard may fail, or kill a worker, before the job fails.
    pub tries: NonZeroU32,
}

/// Why a worker is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Departure {
    /// It said that it was told to stop.
    Announced,
    Unexplained,
}

struct Worker {
    threads: usize,
    /// `None` for a worker in this process, which needs no lease.
    last_heard: Option<Duration>,
    held: Vec<u32>,
    has_solved: bool,
    /// It holds a suspect shard, and gets no other until that is settled.
    isolated: bool,
}

impl Worker {
    /// In thousandths of its threads.
    fn load(&self) -> usize {
        1000 * self.held.len() / self.threads
    }

    /// One shard more than its threads, so that none waits for the network.
    fn has_room(&self) -> bool {
        !self.isolated && self.held.len() <= self.threads
    }
}

pub(crate) struct Scheduler {
    policy: Policy,
    workers: BTreeMap<WorkerId, Worker>,
    /// The workers with room, by load.
    available: BTreeSet<(usize, WorkerId)>,
    step: u32,
    done: Vec<bool>,
    remaining: usize,
    waiting: VecDeque<u32>,
    /// Waiting too, but to be tried alone.
    suspects: VecDeque<u32>,
    blame: Blame,
}

impl Scheduler {
    pub(crate) fn new(policy: Policy) -> Self {
        Self {
            policy,
            workers: BTreeMap::new(),
            available: BTreeSet::new(),
            step: 0,
            done: Vec::new(),
            remaining: 0,
            waiting: VecDeque::new(),
            suspects: VecDeque::new(),
            blame: Blame::default(),
        }
    }

    /// Starts the next step, with one flag a block for whether its answer is already known.
    pub(crate) fn begin_step(&mut self, done: Vec<bool>) {
        self.step += 1;
        self.waiting = (0..done.len() as u32).filter(|&block| !done[block as usize]).collect();
        (self.remaining, self.done) = (self.waiting.len(), done);
        self.suspects.clear();
        self.blame.begin_step();
        for worker in self.workers.values_mut() {
            worker.held.clear();
            worker.isolated = false;
        }
        self.available = self.workers.keys().map(|&id| (0, id)).collect();
    }

    pub(crate) fn remaining(&self) -> usize {
        self.remaining
    }

    /// A block that cannot be solved, and how often it was tried.
    pub(crate) fn culprit(&self) -> Option<(u32, u32)> {
        self.blame.culprit()
    }

    /// Whether the ticket names a block of this step.
    pub(crate) fn is_current(&self, ticket: Ticket) -> bool {
        ticket.step == self.step && (ticket.block as usize) < self.done.len()
    }

    pub(crate) fn joined(&mut self, id: WorkerId, threads: usize, lease_from: Option<Duration>) {
        let worker = Worker {
            threads,
            last_heard: lease_from,
            held: Vec::new(),
            has_solved: false,
            isolated: false,
        };
        self.workers.insert(id, worker);
        self.available.insert((0, id));
    }

    pub(crate) fn heard(&mut self, id: WorkerId, now: Duration) {
        if let Some(last_heard) =
            self.workers.get_mut(&id).and_then(|worker| worker.last_heard.as_mut())
        {
            *last_heard = now;
        }
    }

    /// The workers whose lease has run out. They stay until they are said to have [`Self::left`].
    pub(crate) fn silent(&self, now: Duration) -> Vec<WorkerId> {
        let expired = |worker: &Worker| {
            worker.last_heard.is_some_and(|heard| now > heard + self.policy.lease)
        };
        self.workers.iter().filter(|(_, worker)| expired(worker)).map(|(&id, _)| id).collect()
    }

    /// Returns how many shards go to others.
    pub(crate) fn left(&mut self, id: WorkerId, departure: Departure) -> usize {
        let Some(mut worker) = self.workers.remove(&id) else { return 0 };
        self.available.remove(&(worker.load(), id));
        let was_busy = !worker.held.is_empty();
        let sole_suspect = worker.has_solved && worker.held.len() == 1;
        worker.held.retain(|&block| !self.done[block as usize]);
        if was_busy && departure == Departure::Unexplained {
            self.blame.worker_lost(&worker.held, sole_suspect, self.policy.tries);
        }
        worker.held.iter().rev().for_each(|&block| self.requeue(block));
        worker.held.len()
    }

    /// Whether this answer counts. Only the first for a block does, whoever it is from.
    pub(crate) fn solved(&mut self, id: WorkerId, ticket: Ticket) -> bool {
        if !self.is_current(ticket) {
            return false;
        }
        if self.release(id, ticket.block) {
            self.update(id, |worker| worker.has_solved = true);
            self.blame.shard_solved();
        }
        let first = !std::mem::replace(&mut self.done[ticket.block as usize], true);
        self.remaining -= usize::from(first);
        first
    }

    /// The worker says that it could not solve the shard.
    pub(crate) fn failed(&mut self, id: WorkerId, ticket: Ticket) {
        if self.is_current(ticket)
            && self.release(id, ticket.block)
            && !self.done[ticket.block as usize]
        {
            self.blame.shard_failed(ticket.block, self.policy.tries);
            self.requeue(ticket.block);
        }
    }

    /// The next shard to send, and where. Call it until there is none.
    pub(crate) fn assign(&mut self) -> Option<(WorkerId, Ticket)> {
        // A late answer may have settled a block that was waiting.
        for queue in [&mut self.waiting, &mut self.suspects] {
            while queue.pop_front_if(|block| self.done[*block as usize]).is_some() {}
        }
        let &(load, id) = self.available.first()?;
        let (block, isolated) = if load == 0 && !self.suspects.is_empty() {
            self.trial(self.workers[&id].has_solved)?
        } else if load < 1000 || self.waiting.len() > self.workers.len() {
            // The last shards of a step do not queue behind others, while a thread may come free.
            (self.waiting.pop_front()?, false)
        } else {
            return None;
        };
        self.update(id, |worker| {
            worker.held.push(block);
            worker.isolated = isolated;
        });
        Some((id, Ticket { step: self.step, block }))
    }

    /// What an idle worker gets while a suspect waits. Its death says something about the suspect
    /// only if it has solved another shard, so it does that first: if need be, a finished one.
    fn trial(&mut self, has_solved: bool) -> Option<(u32, bool)> {
        if !has_solved {
            if let Some(block) = self.waiting.pop_front() {
                return Some((block, false));
            }
            if let Some(finished) = self.done.iter().position(|&done| done) {
                return Some((finished as u32, true));
            }
        }
        Some((self.suspects.pop_front()?, true))
    }

    fn requeue(&mut self, block: u32) {
        if self.blame.is_suspect(block) {
            self.suspects.push_back(block);
        } else {
            self.waiting.push_front(block);
        }
    }

    /// Whether the worker held the block.
    fn release(&mut self, id: WorkerId, block: u32) -> bool {
        let held = self.workers.get(&id).is_some_and(|worker| worker.held.contains(&block));
        if held {
            self.update(id, |worker| {
                worker.held.retain(|&other| other != block);
                worker.isolated = false;
            });
        }
        held
    }

    fn update(&mut self, id: WorkerId, change: impl FnOnce(&mut Worker)) {
        let Some(worker) = self.workers.get_mut(&id) else { return };
        self.available.remove(&(worker.load(), id));
        change(worker);
        if worker.has_room() {
            self.available.insert((worker.load(), id));
        }
    }
}
