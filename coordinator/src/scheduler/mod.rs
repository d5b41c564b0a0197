//! Who holds which shard. A plain state machine: it has no sockets, threads or clock.

mod blame;
mod pace;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::num::NonZeroU32;
use std::time::Duration;

use amcr_proto::Ticket;

use blame::{Blame, Culprit};
use pace::Pace;

/// One connection of a worker. A worker that returns gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WorkerId(pub(crate) u64);

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// A worker that is silent for this long loses its shards. One that is merely slow does not.
    pub lease: Duration,
    /// How often a shard may fail, or kill a worker, before the job fails.
    pub tries: NonZeroU32,
    /// How long the job waits without any worker, if not for ever.
    pub patience: Option<Duration>,
}

impl Default for Policy {
    fn default() -> Self {
        const TRIES: NonZeroU32 = NonZeroU32::new(5).unwrap();
        Self { lease: Duration::from_secs(20), tries: TRIES, patience: None }
    }
}

/// Why a worker is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Departure {
    /// It said that it was told to stop.
    Announced,
    Unexplained,
}

/// The load of a worker that has a shard for each thread.
const FULL_LOAD: usize = 1000;

struct Worker {
    threads: usize,
    /// `None` for a worker in this process, which needs no lease.
    last_heard: Option<Duration>,
    held: Vec<u32>,
    has_solved: bool,
    /// It holds a suspect shard, and gets no other until that is settled.
    on_trial: bool,
    /// It failed a shard of this task. The fault may be its own, so others get their turn first.
    benched: bool,
    /// Its shards went to others as well, and it has yet to report on any.
    overdue: bool,
}

impl Worker {
    fn load(&self) -> usize {
        (FULL_LOAD * self.held.len()).div_ceil(self.threads)
    }

    /// One shard more than its threads, so that none waits for the network.
    fn has_room(&self) -> bool {
        !self.on_trial && !self.is_passed_over() && self.held.len() <= self.threads
    }

    fn is_passed_over(&self) -> bool {
        self.benched || self.overdue
    }
}

pub(crate) struct Scheduler {
    policy: Policy,
    workers: BTreeMap<WorkerId, Worker>,
    /// The workers with room, by load.
    available: BTreeSet<(usize, WorkerId)>,
    task: u32,
    done: Vec<bool>,
    remaining: usize,
    waiting: VecDeque<u32>,
    /// Waiting too, but to be tried alone.
    suspects: VecDeque<u32>,
    blame: Blame,
    pace: Pace,
}

impl Scheduler {
    pub(crate) fn new(policy: Policy) -> Self {
        Self {
            policy,
            workers: BTreeMap::new(),
            available: BTreeSet::new(),
            task: 0,
            done: Vec::new(),
            remaining: 0,
            waiting: VecDeque::new(),
            suspects: VecDeque::new(),
            blame: Blame::new(policy.tries),
            pace: Pace::default(),
        }
    }

    /// Starts the next task, with one flag a block for whether its answer is already known.
    pub(crate) fn begin_task(&mut self, done: Vec<bool>) {
        self.task += 1;
        self.waiting = (0..done.len() as u32).filter(|&block| !done[block as usize]).collect();
        (self.remaining, self.done) = (self.waiting.len(), done);
        self.suspects.clear();
        self.blame = Blame::new(self.policy.tries);
        self.pace.begin_task(self.done.len());
        for worker in self.workers.values_mut() {
            worker.held.clear();
            (worker.on_trial, worker.benched) = (false, false);
        }
        let with_room = self.workers.iter().filter(|(_, worker)| worker.has_room());
        self.available = with_room.map(|(&id, _)| (0, id)).collect();
    }

    pub(crate) fn policy(&self) -> Policy {
        self.policy
    }

    pub(crate) fn remaining(&self) -> usize {
        self.remaining
    }

    pub(crate) fn worker_count(&self) -> usize {
        self.workers.len()
    }

    pub(crate) fn has_worker(&self, id: WorkerId) -> bool {
        self.workers.contains_key(&id)
    }

    pub(crate) fn culprit(&self) -> Option<Culprit> {
        self.blame.culprit()
    }

    /// Whether the ticket names a block of this task.
    pub(crate) fn is_current(&self, ticket: Ticket) -> bool {
        ticket.task == self.task && (ticket.block as usize) < self.done.len()
    }

    pub(crate) fn joined(&mut self, id: WorkerId, threads: usize, lease_from: Option<Duration>) {
        let worker = Worker {
            threads,
            last_heard: lease_from,
            held: Vec::new(),
            has_solved: false,
            on_trial: false,
            benched: false,
            overdue: false,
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

    /// If the task has stalled while a worker is idle, hands the shards that it waits for to others
    /// as well. Returns their holders, whose answers still count if they come first.
    pub(crate) fn relieve_stragglers(&mut self, now: Duration) -> Vec<WorkerId> {
        if !self.pace.has_stalled(now, self.policy.lease) {
            return Vec::new();
        }
        if self.available.first().is_none_or(|&(load, _)| load > 0) {
            self.recall_benched();
            return Vec::new();
        }
        self.pace.stall_relieved();
        let busy = self.workers.iter().filter(|(_, worker)| !worker.held.is_empty());
        let stragglers: Vec<_> = busy.map(|(&id, _)| id).collect();
        for &id in &stragglers {
            let mut held = Vec::new();
            self.update(id, |worker| {
                held = std::mem::take(&mut worker.held);
                (worker.overdue, worker.on_trial) = (true, false);
            });
            self.requeue(held);
        }
        stragglers
    }

    /// With nobody else to step in, the benched workers take turns at a copy of one shard. Its
    /// holder keeps it, so that one which fails everything cannot get it blamed.
    fn recall_benched(&mut self) {
        let idle =
            self.workers.iter().filter(|(_, w)| w.benched && !w.overdue && w.held.is_empty());
        let Some((&id, _)) = idle.cycle().nth(self.pace.stalls() as usize) else { return };
        self.pace.stall_relieved();
        self.update(id, |worker| worker.benched = false);
        let awaited = self.held_blocks().find(|&block| !self.is_done(block));
        self.requeue(Vec::from_iter(awaited));
    }

    fn held_blocks(&self) -> impl Iterator<Item = u32> {
        self.workers.values().flat_map(|worker| worker.held.iter().copied())
    }

    /// Returns how many shards go to others.
    pub(crate) fn left(&mut self, id: WorkerId, departure: Departure) -> usize {
        let Some(worker) = self.workers.remove(&id) else { return 0 };
        self.available.remove(&(worker.load(), id));
        match (departure, worker.held.as_slice()) {
            (Departure::Announced, _) => {}
            (Departure::Unexplained, &[suspect]) if worker.on_trial && !self.is_done(suspect) => {
                self.blame.worker_lost_in_trial(suspect, worker.has_solved);
            }
            (Departure::Unexplained, held) => self.blame.worker_lost(held),
        }
        self.requeue(worker.held)
    }

    /// Whether this answer counts. Only the first for a block does, whoever it is from.
    pub(crate) fn solved(&mut self, id: WorkerId, ticket: Ticket) -> bool {
        self.update(id, |worker| worker.overdue = false);
        if !self.is_current(ticket) {
            return false;
        }
        self.pace.shard_solved(ticket.block);
        if self.release(id, ticket.block) {
            self.update(id, |worker| worker.has_solved = true);
            self.blame.shard_solved();
        }
        let first = !std::mem::replace(&mut self.done[ticket.block as usize], true);
        self.remaining -= usize::from(first);
        first
    }

    /// The worker could not solve the shard, or its answer is malformed.
    pub(crate) fn failed(&mut self, id: WorkerId, ticket: Ticket) {
        self.update(id, |worker| worker.overdue = false);
        if self.is_current(ticket) && self.release(id, ticket.block) {
            self.update(id, |worker| worker.benched = true);
            if !self.is_done(ticket.block) && self.held_blocks().all(|held| held != ticket.block) {
                self.blame.shard_failed(ticket.block);
                self.requeue(vec![ticket.block]);
            }
        }
    }

    /// The next shard to send, and where. Call it until there is none.
    pub(crate) fn assign(&mut self) -> Option<(WorkerId, Ticket)> {
        // A late answer may have settled a block that was waiting.
        for queue in [&mut self.waiting, &mut self.suspects] {
            while queue.pop_front_if(|block| self.done[*block as usize]).is_some() {}
        }
        if self.workers.values().all(Worker::is_passed_over) {
            for id in Vec::from_iter(self.workers.keys().copied()) {
                self.update(id, |worker| (worker.benched, worker.overdue) = (false, false));
            }
        }
        let &(load, id) = self.available.first()?;
        let wants_control = self.wants_control(&self.workers[&id]);
        let on_trial = load == 0 && !self.suspects.is_empty() && !wants_control;
        let block = if on_trial {
            self.suspects.pop_front()?
        } else if load >= FULL_LOAD && self.waiting.len() <= self.workers.len() {
            // The last shards of a task do not queue behind others, while a thread may come free.
            return None;
        } else if self.waiting.is_empty() && wants_control {
            self.finished_block(&self.workers[&id])?
        } else {
            self.waiting.pop_front()?
        };
        self.update(id, |worker| {
            worker.held.push(block);
            worker.on_trial = on_trial;
        });
        self.pace.shard_assigned(block);
        Some((id, Ticket { task: self.task, block }))
    }

    /// Whether the next suspect waits for this worker to solve other shards, if there are any.
    fn wants_control(&self, worker: &Worker) -> bool {
        self.suspects.front().is_some_and(|&suspect| {
            self.suspects.len() < self.done.len()
                && self.blame.wants_controls(suspect, worker.has_solved)
        })
    }

    /// To be solved again as a control, when nothing else is left.
    fn finished_block(&self, worker: &Worker) -> Option<u32> {
        (0..self.done.len() as u32)
            .find(|&block| self.is_done(block) && !worker.held.contains(&block))
    }

    fn is_done(&self, block: u32) -> bool {
        self.done[block as usize]
    }

    /// Returns how many of them are not done.
    fn requeue(&mut self, mut blocks: Vec<u32>) -> usize {
        blocks.retain(|&block| !self.is_done(block));
        for &block in blocks.iter().rev() {
            if self.blame.is_suspect(block) {
                self.suspects.push_back(block);
            } else {
                self.waiting.push_front(block);
            }
        }
        blocks.len()
    }

    /// Whether the worker held the block.
    fn release(&mut self, id: WorkerId, block: u32) -> bool {
        let held = self.workers.get(&id).is_some_and(|worker| worker.held.contains(&block));
        if held {
            self.update(id, |worker| {
                worker.held.retain(|&other| other != block);
                worker.on_trial = false;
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
