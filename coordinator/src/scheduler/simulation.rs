//! The scheduler among simulated workers that die, freeze, hang, and report late or twice.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::tests::policy;
use super::*;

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

struct Simulation {
    random: ChaCha8Rng,
    scheduler: Scheduler,
    now: u64,
    /// By time, then by the order in which they were planned.
    events: BTreeMap<(u64, u64), Event>,
    planned: u64,
    workers_so_far: u64,
    most_threads: usize,
    /// Each live worker's threads and, if it is frozen, the reports that it has yet to send.
    alive: BTreeMap<WorkerId, (usize, Option<Vec<Ticket>>)>,
    /// The chance that a fault strikes a worker during one shard.
    faults: f64,
    poison: Option<u32>,
    /// For each block of the task, how many of its answers counted.
    counted: Vec<u32>,
    /// Answers that did not.
    spare: usize,
}

impl Simulation {
    fn new(seed: u64, workers: usize, faults: f64) -> Self {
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
            counted: Vec::new(),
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

    fn run_task(&mut self, blocks: usize) -> Result<(), Culprit> {
        self.scheduler.begin_task(vec![false; blocks]);
        self.counted = vec![0; blocks];
        let deadline = self.now + 1_000_000;
        while self.scheduler.remaining() > 0 {
            assert!(self.now < deadline, "the task does not end");
            while let Some((id, ticket)) = self.scheduler.assign() {
                self.start(id, ticket);
            }
            let ((time, _), event) = self.events.pop_first().expect("heartbeats go on");
            self.now = time;
            self.happen(event);
            self.scheduler.culprit().map_or(Ok(()), Err)?;
        }
        assert_eq!(self.counted, vec![1; blocks]);
        Ok(())
    }

    fn start(&mut self, id: WorkerId, ticket: Ticket) {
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
        // It never answers, though its heartbeats go on. Someone else must be there to task in.
        if self.random.random_bool(self.faults / 100.0) {
            return self.plan(0..10, Event::Joins);
        }
        let is_slow = self.random.random_bool(0.02);
        self.plan(if is_slow { LEASE..5 * LEASE } else { 2..8 }, Event::Reports(id, ticket));
        if self.random.random_bool(0.1) {
            self.plan(2..5 * LEASE, Event::Reports(id, ticket));
        }
    }

    fn happen(&mut self, event: Event) {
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
                Some((_, None)) if self.scheduler.solved(id, ticket) => {
                    assert_eq!(ticket.task, self.scheduler.task);
                    self.counted[ticket.block as usize] += 1;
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

/// Each seed has its own size of cluster, rate of faults and size of task.
fn schedule(seed: u64, faults: &[f64]) -> (Simulation, usize) {
    let workers = match seed % 50 {
        0 => 1000,
        1 | 2 => 100,
        other => [1, 2, 3, 5, 10, 20][other as usize % 6],
    };
    let mut simulation = Simulation::new(seed, workers, faults[seed as usize / 50 % faults.len()]);
    let blocks = simulation.random.random_range(2..40 + 2 * workers);
    (simulation, blocks)
}

#[test]
fn every_shard_counts_exactly_once_and_none_is_blamed_for_pre_emption() {
    let (mut replacements, mut spare) = (0, 0);
    for seed in 0..1050 {
        let (mut simulation, blocks) = schedule(seed, &[0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6]);
        for blocks in [blocks, 1, blocks / 2] {
            assert_eq!(simulation.run_task(blocks), Ok(()), "seed {seed}");
        }
        replacements += simulation.workers_so_far - simulation.alive.len() as u64;
        spare += simulation.spare;
    }
    assert!(replacements > 10_000 && spare > 10_000, "the schedules are too kind");
}

#[test]
fn the_shard_that_kills_workers_is_found_with_or_without_pre_emption() {
    for seed in 0..150 {
        let (mut simulation, blocks) = schedule(seed, &[0.0, 0.003, 0.03]);
        let poison = simulation.random.random_range(0..blocks as u32);
        simulation.poison = Some(poison);
        let culprit = simulation.run_task(blocks).unwrap_err();
        assert_eq!(culprit.block, poison, "seed {seed}");
        let expected = if simulation.faults == 0.0 { 5..6 } else { 5..u32::MAX };
        assert!(expected.contains(&culprit.tries), "seed {seed}: {culprit:?}");
    }
}
