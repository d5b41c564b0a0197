//! Simulated workers that die, freeze, hang, get damaged chunks, and report late or twice, under a
//! coordinator that may be stopped and started again.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::scheduler::tests::policy;
use crate::scheduler::*;

/// Time is in seconds.
const HEARTBEAT: u64 = 5;
const LEASE: u64 = 20;

enum Event {
    Joins,
    Reports(WorkerId, Ticket),
    Dies(WorkerId, Departure),
    Freezes(WorkerId),
    Thaws(WorkerId),
    Heartbeats,
}

/// What the shards hold.
pub(super) trait Work {
    /// A worker's report. Whether it is well formed.
    fn take_answer(&mut self, _block: usize, _random: &mut ChaCha8Rng) -> bool {
        true
    }

    /// Whether a chunk that was damaged on its way would be used.
    fn uses_damaged_chunk(&mut self, _random: &mut ChaCha8Rng) -> bool {
        false
    }

    /// A new coordinator has only these blocks, from the journal.
    fn resume(&mut self, _journal: &[usize]) {}
}

impl Work for () {}

pub(super) struct Simulation {
    pub(super) random: ChaCha8Rng,
    scheduler: Scheduler,
    now: u64,
    /// By time, then by the order in which they were planned.
    events: BTreeMap<(u64, u64), Event>,
    planned: u64,
    pub(super) workers_so_far: u64,
    most_threads: usize,
    /// Each live worker's threads and, if it is frozen, the reports that it has yet to send.
    alive: BTreeMap<WorkerId, (usize, Option<Vec<Ticket>>)>,
    /// The chance that a fault strikes a worker during one shard.
    pub(super) faults: f64,
    pub(super) poison: Option<u32>,
    /// The chance that the job is cancelled after an answer.
    pub(super) cancelling: f64,
    /// And that a shard's chunk is damaged.
    pub(super) damage: f64,
    pub(super) cancellations: usize,
    pub(super) damaged_chunks: usize,
    /// The blocks of the task whose answers counted, in that order.
    journal: Vec<usize>,
    /// Answers that did not.
    pub(super) spare: usize,
}

impl Simulation {
    pub(super) fn new(seed: u64, workers: usize, faults: f64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut simulation = Self {
            most_threads: [1, 2, 8][random.random_range(0..3)],
            random,
            scheduler: Scheduler::new(policy()),
            now: 0,
            events: BTreeMap::new(),
            planned: 0,
            workers_so_far: 0,
            alive: BTreeMap::new(),
            faults,
            poison: None,
            cancelling: 0.0,
            damage: 0.0,
            cancellations: 0,
            damaged_chunks: 0,
            journal: Vec::new(),
            spare: 0,
        };
        (0..workers).for_each(|_| simulation.plan(0..10, Event::Joins));
        simulation.plan(0..1, Event::Heartbeats);
        simulation
    }

    fn plan(&mut self, after: Range<u64>, event: Event) {
        self.planned += 1;
        self.events.insert((self.now + self.random.random_range(after), self.planned), event);
    }

    pub(super) fn alive_count(&self) -> usize {
        self.alive.len()
    }

    pub(super) fn run_task(&mut self, blocks: usize) -> Result<(), Culprit> {
        self.run_task_of(blocks, &mut ())
    }

    pub(super) fn run_task_of(
        &mut self,
        blocks: usize,
        work: &mut impl Work,
    ) -> Result<(), Culprit> {
        self.scheduler.begin_task(vec![false; blocks]);
        self.journal.clear();
        let deadline = self.now + 1_000_000;
        while self.scheduler.remaining() > 0 {
            assert!(self.now < deadline, "the task does not end");
            while let Some((id, ticket)) = self.scheduler.assign() {
                self.start(id, ticket, work);
            }
            let ((time, _), event) = self.events.pop_first().expect("heartbeats go on");
            let recorded = self.journal.len();
            self.now = time;
            self.happen(event, work);
            self.scheduler.culprit().map_or(Ok(()), Err)?;
            if self.cancelling > 0.0
                && self.journal.len() > recorded
                && self.random.random_bool(self.cancelling)
            {
                self.start_again(blocks, work);
            }
        }
        self.journal.sort_unstable();
        assert!(self.journal.iter().copied().eq(0..blocks), "each counts once: {:?}", self.journal);
        Ok(())
    }

    /// The journal may have lost its end. Every connection closes, and the workers dial anew.
    fn start_again(&mut self, blocks: usize, work: &mut impl Work) {
        self.cancellations += 1;
        let lost = self.random.random_range(0..3);
        self.journal.truncate(self.journal.len().saturating_sub(lost));
        work.resume(&self.journal);
        self.scheduler = Scheduler::new(policy());
        self.scheduler.begin_task((0..blocks).map(|block| self.journal.contains(&block)).collect());
        for _ in std::mem::take(&mut self.alive) {
            self.plan(1..10, Event::Joins);
        }
    }

    fn start(&mut self, id: WorkerId, ticket: Ticket, work: &mut impl Work) {
        // One from the shared folder is fetched again, and one from the coordinator ends the worker.
        if self.damage > 0.0 && self.random.random_bool(self.damage) {
            self.damaged_chunks += 1;
            assert!(!work.uses_damaged_chunk(&mut self.random));
            if self.random.random_bool(0.5) {
                return self.plan(0..2, Event::Dies(id, Departure::Unexplained));
            }
        }
        if self.poison == Some(ticket.block) {
            return self.plan(1..4, Event::Dies(id, Departure::Unexplained));
        }
        if self.random.random_bool(self.faults) {
            let fault = match self.random.random_range(0..5) {
                0 => Event::Dies(id, Departure::Announced),
                1 | 2 => Event::Freezes(id),
                _ => Event::Dies(id, Departure::Unexplained),
            };
            self.plan(0..2, fault);
        }
        // It never answers, though its heartbeats go on. Someone else must be there to step in.
        if self.random.random_bool(self.faults / 100.0) {
            return self.plan(0..10, Event::Joins);
        }
        let is_slow = self.random.random_bool(0.02);
        self.plan(if is_slow { LEASE..5 * LEASE } else { 2..8 }, Event::Reports(id, ticket));
        if self.random.random_bool(0.1) {
            self.plan(2..5 * LEASE, Event::Reports(id, ticket));
        }
    }

    fn happen(&mut self, event: Event, work: &mut impl Work) {
        let now = Duration::from_secs(self.now);
        match event {
            Event::Joins => {
                let id = WorkerId(self.workers_so_far);
                let threads = self.random.random_range(1..=self.most_threads);
                self.workers_so_far += 1;
                self.alive.insert(id, (threads, None));
                self.scheduler.joined(id, threads, Some(now));
            }
            Event::Reports(id, ticket) => match self.alive.get_mut(&id) {
                Some((_, Some(unsent))) => unsent.push(ticket),
                Some((_, None))
                    if self.scheduler.is_current(ticket)
                        && !work.take_answer(ticket.block as usize, &mut self.random) =>
                {
                    self.scheduler.failed(id, ticket);
                }
                Some((_, None)) if self.scheduler.solved(id, ticket) => {
                    assert_eq!(ticket.task, self.scheduler.task);
                    self.journal.push(ticket.block as usize);
                }
                Some((_, None)) => self.spare += 1,
                None => {}
            },
            Event::Dies(id, departure) => {
                if self.alive.remove(&id).is_some() {
                    // A machine that loses power closes no connection.
                    if departure == Departure::Announced || self.random.random_bool(0.7) {
                        self.scheduler.left(id, departure);
                    }
                    self.plan(1..60, Event::Joins);
                }
            }
            Event::Freezes(id) => {
                if let Some((_, unsent @ None)) = self.alive.get_mut(&id) {
                    *unsent = Some(Vec::new());
                    self.plan(1..4 * LEASE, Event::Thaws(id));
                }
            }
            Event::Thaws(id) => {
                let Some((threads, unsent)) = self.alive.get_mut(&id) else { return };
                if !self.scheduler.has_worker(id) {
                    self.scheduler.joined(id, *threads, Some(now));
                }
                for ticket in unsent.take().unwrap_or_default() {
                    self.plan(0..2, Event::Reports(id, ticket));
                }
            }
            Event::Heartbeats => {
                for (&id, _) in self.alive.iter().filter(|(_, (_, unsent))| unsent.is_none()) {
                    self.scheduler.heard(id, now);
                }
                for id in self.scheduler.silent(now) {
                    assert!(self.alive.get(&id).is_none_or(|(_, unsent)| unsent.is_some()));
                    self.scheduler.left(id, Departure::Unexplained);
                }
                self.scheduler.relieve_stragglers(now);
                self.plan(HEARTBEAT..HEARTBEAT + 1, Event::Heartbeats);
            }
        }
    }
}
