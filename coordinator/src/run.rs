//! Runs a step: feeds events to the scheduler, and carries out what it decides.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::net::SocketAddr;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use amcr_common::{Answer, Executor, Step};
use amcr_proto::{Assignment, BroadcastId, Hello, Key, Order, Report, Solve};
use tracing::{info, warn};

use crate::inbox::{Abort, Event, Inbox, Link};
use crate::listener::Listener;
use crate::scheduler::{Departure, Policy, Scheduler, WorkerId};

/// How often leases are looked at, and progress is shown while nothing happens.
const TICK: Duration = Duration::from_millis(200);

#[derive(Debug, thiserror::Error)]
pub enum JobError {
    /// `responses` are columns of Y.
    #[error("{step} failed in each of {tries} tries: {cause}")]
    Shard { step: String, responses: Vec<usize>, tries: u32, cause: String },
    #[error("{0}")]
    Aborted(String),
}

pub struct Progress<'a> {
    pub step: &'a str,
    pub shards_done: usize,
    pub shards: usize,
    pub workers: usize,
}

#[derive(Default)]
pub struct Statistics {
    /// Each step's name and seconds.
    pub steps: Vec<(String, f64)>,
    /// Those whose answers came from the journal.
    pub resumed_shards: usize,
    /// By name.
    pub workers: BTreeMap<String, WorkerStatistics>,
}

/// Of the shards that counted.
#[derive(Default)]
pub struct WorkerStatistics {
    pub shards: usize,
    /// Summed over its threads.
    pub seconds: f64,
}

pub struct Coordinator<'a> {
    scheduler: Scheduler,
    inbox: Inbox,
    events: Receiver<Event>,
    /// Each worker's name, and the way to it.
    workers: BTreeMap<WorkerId, (String, Link)>,
    listener: Option<Listener>,
    start: Instant,
    statistics: Statistics,
    show_progress: Box<dyn FnMut(Progress) + 'a>,
}

impl<'a> Coordinator<'a> {
    pub fn new(policy: Policy, show_progress: impl FnMut(Progress) + 'a) -> Self {
        let (inbox, events) = Inbox::new();
        Self {
            scheduler: Scheduler::new(policy),
            inbox,
            events,
            workers: BTreeMap::new(),
            listener: None,
            start: Instant::now(),
            statistics: Statistics::default(),
            show_progress: Box::new(show_progress),
        }
    }

    /// Adds a worker in this process.
    pub fn embed(&mut self, worker: impl Solve + 'static) {
        let hello = Hello { name: "embedded".to_owned(), threads: worker.threads() };
        self.inbox.join(hello, Link::Embedded(Box::new(worker)));
    }

    /// Admits workers that hold the key. Returns the address with its port filled in.
    pub fn listen(&mut self, address: &str, key: &Key) -> io::Result<SocketAddr> {
        let (listener, address) = Listener::start(address, key, self.inbox.clone())?;
        self.listener = Some(listener);
        Ok(address)
    }

    pub fn abort_handle(&self) -> Abort {
        Abort(self.inbox.clone())
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Tells the workers that the job is done, or why it failed. If the coordinator is dropped
    /// instead, they wait for it to return.
    pub fn dismiss_workers(self, outcome: Result<(), String>) {
        let last_order = outcome.map_or_else(Order::Abandoned, |()| Order::Finished);
        let newcomers = self.events.try_iter().filter_map(|event| match event {
            Event::Joined(_, _, link) => Some(link),
            _ => None,
        });
        for link in self.workers.into_values().map(|(_, link)| link).chain(newcomers) {
            if let Link::Remote(orders) = link {
                let _ = orders.send(last_order.clone());
            }
        }
        if let Some(listener) = self.listener {
            listener.close();
        }
    }

    fn dispatch(&mut self, step: &Step, published: Option<BroadcastId>) {
        while let Some((id, ticket)) = self.scheduler.assign() {
            let shard = step.shard(ticket.block as usize);
            match (&self.workers[&id].1, published) {
                (Link::Embedded(worker), _) => {
                    let inbox = self.inbox.clone();
                    worker.submit(
                        ticket,
                        shard,
                        Box::new(move |report| inbox.post(Event::Reported(id, report))),
                    );
                }
                // If the worker is gone, an event that says so is on its way.
                (Link::Remote(orders), Some(broadcast)) => {
                    _ = orders.send(Order::Solve(Assignment::new(ticket, broadcast, shard)))
                }
                (Link::Remote(_), None) => unreachable!("remote workers come through the listener"),
            }
        }
    }

    fn handle(&mut self, event: Event, step: &Step, answers: &mut Answers) -> Result<(), JobError> {
        let now = self.start.elapsed();
        match event {
            Event::Joined(id, Hello { name, threads }, link) => {
                let is_remote = matches!(link, Link::Remote(_));
                if is_remote {
                    info!(worker = %name, threads, "a worker joined");
                }
                self.scheduler.joined(id, threads, is_remote.then_some(now));
                self.workers.insert(id, (name, link));
            }
            Event::Reported(id, report) => {
                self.scheduler.heard(id, now);
                self.take_report(id, report, step, answers)?;
            }
            Event::Disconnected(id, cause) => self.drop_worker(id, Departure::Unexplained, &cause),
            Event::Aborted(reason) => return Err(JobError::Aborted(reason)),
        }
        Ok(())
    }

    fn take_report(
        &mut self,
        id: WorkerId,
        report: Report,
        step: &Step,
        answers: &mut Answers,
    ) -> Result<(), JobError> {
        let name = self.workers.get(&id).map_or("a worker that left", |(name, _)| name);
        let (ticket, cause) = match report {
            Report::Heartbeat => return Ok(()),
            Report::Leaving => {
                self.drop_worker(id, Departure::Announced, "it was told to stop");
                return Ok(());
            }
            Report::Solved { ticket, .. } | Report::Failed { ticket, .. }
                if !self.scheduler.is_current(ticket) =>
            {
                return Ok(());
            }
            Report::Solved { ticket, answer, seconds }
                if step.accepts(ticket.block as usize, &answer) =>
            {
                if self.scheduler.solved(id, ticket) {
                    answers.insert(ticket.block as usize, answer);
                    let totals = self.statistics.workers.entry(name.to_owned()).or_default();
                    totals.shards += 1;
                    totals.seconds += seconds;
                }
                return Ok(());
            }
            Report::Solved { ticket, .. } => (ticket, "its result is malformed".to_owned()),
            Report::Failed { ticket, reason } => (ticket, reason),
        };
        warn!(worker = %name, step = %step.name, block = ticket.block, %cause, "a shard failed");
        self.scheduler.failed(id, ticket);
        self.check_for_culprit(step, &cause)
    }

    fn drop_worker(&mut self, id: WorkerId, departure: Departure, cause: &str) {
        let shards = self.scheduler.left(id, departure);
        if let Some((name, _)) = self.workers.remove(&id) {
            warn!(worker = %name, %cause, shards, "a worker left; others will take its shards");
        }
    }

    fn check_for_culprit(&self, step: &Step, cause: &str) -> Result<(), JobError> {
        self.scheduler.culprit().map_or(Ok(()), |(block, tries)| {
            let responses = step.response_columns[step.responses(block as usize)].to_vec();
            Err(JobError::Shard {
                step: step.name.clone(),
                responses,
                tries,
                cause: cause.to_owned(),
            })
        })
    }
}

impl Executor for Coordinator<'_> {
    type Error = JobError;

    fn run(&mut self, step: &Step) -> Result<Answer, JobError> {
        let (began, shards) = (Instant::now(), step.shard_count());
        let published = self.listener.as_ref().map(|listener| listener.publish(step.broadcast));
        let mut answers = Answers::default();
        self.scheduler.begin_step(vec![false; shards]);
        let (mut wait, mut next_tick) = (Duration::ZERO, began + TICK);
        while self.scheduler.remaining() > 0 {
            // Everything that has arrived comes first, so that no lease runs out over heartbeats
            // that waited here, and no shard goes to a worker that is known to be gone.
            let mut next = self.events.recv_timeout(std::mem::replace(&mut wait, TICK)).ok();
            while let Some(event) = next {
                self.handle(event, step, &mut answers)?;
                next = self.events.try_recv().ok();
            }
            if Instant::now() >= next_tick {
                next_tick = Instant::now() + TICK;
                for id in self.scheduler.silent(self.start.elapsed()) {
                    self.drop_worker(id, Departure::Unexplained, "it fell silent");
                }
            }
            self.check_for_culprit(step, "each worker that tried died, though others live")?;
            self.dispatch(step, published);
            let shards_done = shards - self.scheduler.remaining();
            (self.show_progress)(Progress {
                step: &step.name,
                shards_done,
                shards,
                workers: self.workers.len(),
            });
        }
        self.statistics.steps.push((step.name.clone(), began.elapsed().as_secs_f64()));
        Ok(answers.joined)
    }
}

/// Joins answers in block order, so the chosen penalties do not depend on which worker finished first.
#[derive(Default)]
struct Answers {
    joined: Answer,
    joined_blocks: usize,
    /// The blocks after those.
    early: VecDeque<Option<Answer>>,
}

impl Answers {
    fn insert(&mut self, block: usize, answer: Answer) {
        let at = block - self.joined_blocks;
        self.early.resize(self.early.len().max(at + 1), None);
        self.early[at] = Some(answer);
        while let Some(next) = self.early.pop_front_if(|next| next.is_some()).flatten() {
            self.joined.append(next);
            self.joined_blocks += 1;
        }
    }
}
