//! Runs a task: feeds events to the scheduler, and carries out what it decides.

use std::io;
use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use amcr_common::sharding::{Collector, Executor, OpaqueTask, Solved, Stage, Task};
use amcr_proto::{BroadcastId, Hello, Order, Report, Solve, Ticket};
use tracing::{info, warn};

use crate::inbox::{Abort, Event, Inbox, Link};
use crate::journal::{Journal, TaskId};
#[cfg(feature = "grpc")]
use crate::listener::Listener;
use crate::outcome::{JobError, Progress, Statistics};
use crate::roster::Roster;
use crate::scheduler::{Departure, Policy, Scheduler, WorkerId};

/// How often leases are looked at, and progress is shown while nothing happens.
const TICK: Duration = Duration::from_millis(200);

pub struct Coordinator {
    scheduler: Scheduler,
    inbox: Inbox,
    events: Receiver<Event>,
    roster: Roster,
    #[cfg(feature = "grpc")]
    listener: Option<Listener>,
    journal: Option<Journal>,
    /// The job's clock, which stands still while the coordinator is busy or suspended, so that no
    /// lease runs out over heartbeats that it was not there to hear.
    now: Duration,
    last_tick: Instant,
    last_with_workers: Duration,
    /// Why no later run can do better, if that is so.
    doomed: Option<String>,
    statistics: Statistics,
    show_progress: Box<dyn FnMut(Progress) + Send>,
}

/// The task that is being run.
struct Current<'a> {
    task: &'a mut dyn OpaqueTask,
    id: TaskId,
}

impl Coordinator {
    pub fn new(policy: Policy) -> Self {
        let (inbox, events) = Inbox::new();
        Self {
            scheduler: Scheduler::new(policy),
            inbox,
            events,
            roster: Roster::default(),
            #[cfg(feature = "grpc")]
            listener: None,
            journal: None,
            now: Duration::ZERO,
            last_tick: Instant::now(),
            last_with_workers: Duration::ZERO,
            doomed: None,
            statistics: Statistics::default(),
            show_progress: Box::new(|_| {}),
        }
    }

    /// Adds a worker in this process.
    pub fn embed(&mut self, worker: impl Solve + 'static) {
        let hello = Hello { name: "embedded".to_owned(), threads: worker.threads() };
        self.inbox.join(hello, Link::Embedded(Box::new(worker)));
    }

    /// Admits workers that hold the key. Returns the address with its port filled in.
    #[cfg(feature = "grpc")]
    pub fn listen(
        &mut self,
        address: &str,
        key: &amcr_proto::Key,
        shared_folder: Option<amcr_proto::FolderWriter>,
    ) -> io::Result<std::net::SocketAddr> {
        let (listener, address) = Listener::start(address, key, shared_folder, self.inbox.clone())?;
        self.listener = Some(listener);
        Ok(address)
    }

    /// Calls this whenever a shard is done, and several times a second.
    pub fn watch(&mut self, show_progress: impl FnMut(Progress) + Send + 'static) {
        self.show_progress = Box::new(show_progress);
    }

    /// Records answers in this file, and uses those that an earlier run of the same `job` left there.
    pub fn keep_journal(&mut self, path: &Path, job: &[u8]) -> Result<(), JobError> {
        self.journal = Some(Journal::open(path, job).map_err(|cause| unusable(path, cause))?);
        Ok(())
    }

    /// Lets go of the journal's file, so that its owner can remove it: NFS keeps one that is open.
    pub fn close_journal(&mut self) {
        self.journal.take().into_iter().for_each(Journal::close);
    }

    pub fn abort_handle(&self) -> Abort {
        Abort(self.inbox.clone())
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Tells the workers that the job is done, or never will be; those that join while `linger`
    /// holds are told too. After any other failure they are left to wait for the next run.
    pub fn close(mut self, is_done: bool, mut linger: impl FnMut() -> bool) {
        let last_order = is_done.then_some(Order::Finished).or(self.doomed.map(Order::Abandoned));
        let Some(last_order) = last_order else { return };
        loop {
            for event in self.events.try_iter() {
                if let Event::Joined(id, hello, link) = event {
                    self.roster.add(id, hello, link);
                }
            }
            self.roster.dismiss(&last_order);
            if !linger() {
                break;
            }
            std::thread::sleep(TICK / 10);
        }
        #[cfg(feature = "grpc")]
        self.listener.into_iter().for_each(Listener::close);
    }

    /// Starts the task with whatever the journal has of it.
    fn begin(&mut self, Current { task, id }: &mut Current) -> Result<(), JobError> {
        let mut done = vec![false; task.shard_count()];
        if let Some(journal) = &mut self.journal {
            let replayed = journal.replay(*id, done.len(), |block, answer| {
                let fits = done.get(block) == Some(&false) && task.take_answer(block, answer);
                if fits {
                    done[block] = true;
                    self.statistics.resumed_shards += 1;
                }
                fits
            });
            replayed.map_err(|cause| unusable(journal.path(), cause))?;
        }
        self.scheduler.begin_task(done);
        Ok(())
    }

    /// Lets remote workers fetch the task's broadcast, if there may be any and they will need it.
    #[cfg(feature = "grpc")]
    fn publish(&mut self, task: &dyn OpaqueTask) -> Option<BroadcastId> {
        let listener = self.listener.as_mut().filter(|_| self.scheduler.remaining() > 0);
        listener.map(|listener| listener.publish(task.broadcast()))
    }

    #[cfg(not(feature = "grpc"))]
    fn publish(&self, _: &dyn OpaqueTask) -> Option<BroadcastId> {
        None
    }

    fn handle(&mut self, event: Event, current: &mut Current) -> Result<(), JobError> {
        match event {
            Event::Joined(id, hello, link) => {
                let lease_from = matches!(link, Link::Remote(_)).then_some(self.now);
                self.scheduler.joined(id, hello.threads, lease_from);
                self.roster.add(id, hello, link);
            }
            Event::Reported(id, report, _place) => match report {
                Report::Heartbeat => self.hear(id),
                Report::Leaving => self.part_with(id, Departure::Announced, "it was told to stop"),
                Report::Solved { ticket, answer, seconds } => {
                    self.hear(id);
                    self.take_answer((id, ticket), &answer, seconds, current)?;
                }
                Report::Failed { ticket, reason } => {
                    self.hear(id);
                    self.take_failure((id, ticket), &reason, current.task)?;
                }
            },
            Event::Disconnected(id, cause) => self.part_with(id, Departure::Unexplained, &cause),
            Event::Aborted(reason) => return Err(JobError::Aborted(reason)),
        }
        Ok(())
    }

    fn hear(&mut self, id: WorkerId) {
        if self.scheduler.has_worker(id) {
            self.scheduler.heard(id, self.now);
        } else if let Some(hello) = self.roster.hello(id) {
            info!(worker = %hello.name, "a silent worker is back");
            self.scheduler.joined(id, hello.threads, Some(self.now));
        }
    }

    fn take_answer(
        &mut self,
        (id, ticket): (WorkerId, Ticket),
        answer: &[u8],
        seconds: f64,
        current: &mut Current,
    ) -> Result<(), JobError> {
        let block = ticket.block as usize;
        if self.scheduler.is_current(ticket) && !current.task.take_answer(block, answer) {
            return self.take_failure((id, ticket), "its result is malformed", current.task);
        }
        if self.scheduler.solved(id, ticket) {
            if let Some(journal) = &mut self.journal {
                let written = journal.append(current.id, ticket.block, answer);
                written.map_err(|cause| unusable(journal.path(), cause))?;
            }
            let name = self.roster.name(id).to_owned();
            let totals = self.statistics.workers.entry(name).or_default();
            totals.shards += 1;
            totals.seconds += seconds;
        }
        Ok(())
    }

    fn take_failure(
        &mut self,
        (id, ticket): (WorkerId, Ticket),
        cause: &str,
        task: &dyn OpaqueTask,
    ) -> Result<(), JobError> {
        if self.scheduler.is_current(ticket) {
            let worker = self.roster.name(id);
            warn!(%worker, step = %task.name(), block = ticket.block, %cause, "a shard failed");
        }
        let was_condemned = self.scheduler.culprit().is_some();
        self.scheduler.failed(id, ticket);
        if was_condemned { Ok(()) } else { self.check_for_culprit(task, cause) }
    }

    fn part_with(&mut self, id: WorkerId, departure: Departure, cause: &str) {
        self.take_back_shards(id, departure, cause);
        self.roster.remove(id);
    }

    fn take_back_shards(&mut self, id: WorkerId, departure: Departure, cause: &str) {
        if self.scheduler.has_worker(id) {
            let (worker, shards) = (self.roster.name(id), self.scheduler.left(id, departure));
            warn!(%worker, %cause, shards, "a worker left; others will take its shards");
        }
    }

    fn check_for_culprit(&mut self, task: &dyn OpaqueTask, cause: &str) -> Result<(), JobError> {
        let Some(culprit) = self.scheduler.culprit() else { return Ok(()) };
        let error = JobError::Shard {
            task: task.name().to_owned(),
            responses: task.response_columns(culprit.block as usize).to_vec(),
            tries: culprit.tries,
            cause: cause.to_owned(),
        };
        self.doomed = Some(error.to_string());
        Err(error)
    }

    fn tick_if_due(&mut self) {
        let elapsed = self.last_tick.elapsed();
        if elapsed >= TICK {
            self.last_tick += elapsed;
            self.now += elapsed.min(3 * TICK);
            for id in self.scheduler.silent(self.now) {
                self.take_back_shards(id, Departure::Unexplained, "it fell silent");
            }
            for id in self.scheduler.relieve_stragglers(self.now) {
                let worker = self.roster.name(id);
                warn!(%worker, "a worker is slow; others will try its shards too");
            }
        }
    }

    fn report_progress(&mut self, task: &dyn OpaqueTask) {
        let (shards, workers) = (task.shard_count(), self.scheduler.worker_count());
        if workers > 0 || self.scheduler.remaining() == 0 {
            self.last_with_workers = self.now;
        }
        (self.show_progress)(Progress {
            task: task.name(),
            shards_done: shards - self.scheduler.remaining(),
            shards,
            workers,
            alone_for: self.now - self.last_with_workers,
        });
    }

    fn check_patience(&self) -> Result<(), JobError> {
        match self.scheduler.policy().patience {
            Some(patience) if self.now - self.last_with_workers > patience => Err(
                JobError::Aborted(format!("no worker was connected for {} s", patience.as_secs())),
            ),
            _ => Ok(()),
        }
    }

    fn run_opaque(&mut self, task: &mut dyn OpaqueTask) -> Result<(), JobError> {
        let began = Instant::now();
        let mut current = Current { id: TaskId::of(&task.identity()), task };
        self.begin(&mut current)?;
        let published = self.publish(current.task);
        // Everything that has arrived comes first, so that no shard goes to a worker that is known
        // to be gone.
        let mut next = self.events.try_recv().ok();
        loop {
            while let Some(event) = next {
                self.handle(event, &mut current)?;
                next = self.events.try_recv().ok();
            }
            let task = &*current.task;
            self.tick_if_due();
            self.check_for_culprit(task, "its worker died, while other shards were solved")?;
            while let Some((id, ticket)) = self.scheduler.assign() {
                self.roster.send((id, ticket), task, published, &self.inbox);
            }
            self.report_progress(task);
            if self.scheduler.remaining() == 0 {
                break;
            }
            self.check_patience()?;
            next = self.events.recv_timeout(TICK).ok();
        }
        #[cfg(feature = "grpc")]
        {
            self.statistics.traffic = self.listener.as_ref().map(Listener::traffic);
        }
        self.statistics.tasks.push((current.task.name().to_owned(), began.elapsed().as_secs_f64()));
        Ok(())
    }
}

impl Executor for Coordinator {
    type Error = JobError;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, JobError> {
        let mut collector = Collector::new(task);
        self.run_opaque(&mut collector)?;
        Ok(collector.into_joined())
    }

    fn recall(&mut self, part: &str, take: &mut dyn FnMut(&[u8]) -> bool) -> Result<(), JobError> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        let shards = journal.recall(TaskId::of(part.as_bytes()), take);
        self.statistics.resumed_shards +=
            shards.map_err(|cause| unusable(journal.path(), cause))?;
        Ok(())
    }

    fn conclude(&mut self, outcome: &dyn Fn() -> Vec<u8>) -> Result<(), JobError> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        journal.conclude(&outcome()).map_err(|cause| unusable(journal.path(), cause))
    }
}

fn unusable(journal: &Path, cause: io::Error) -> JobError {
    JobError::Journal { path: journal.to_owned(), cause }
}
