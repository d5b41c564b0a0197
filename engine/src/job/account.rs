//! The record of one run: its warnings, and where the time went.

use std::time::{Duration, Instant};

use amcr_common::wording::respell;
use amcr_coordinator::{Statistics, Traffic};
use amcr_formats::Run;
use serde_json::{Value, json};

use crate::events::Event;
use crate::place::Context;

pub(super) struct Account<'a> {
    context: &'a Context,
    warnings: Vec<String>,
    /// What reading the dataset took, before the job.
    reading: Duration,
    began: Instant,
    /// The part of the time before fitting that the checks took.
    checking: Duration,
    began_fitting: Instant,
    began_writing: Instant,
}

impl<'a> Account<'a> {
    pub(super) fn new(context: &'a Context, reading: Duration) -> Self {
        let now = Instant::now();
        Self {
            context,
            warnings: Vec::new(),
            reading,
            began: now,
            checking: Duration::ZERO,
            began_fitting: now,
            began_writing: now,
        }
    }

    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            let warning = self.warnings.push_mut(respell(&warning, self.context.spelling));
            self.context.observer.tell(Event::Warning(warning));
        }
    }

    pub(super) fn note(&self, note: &str) {
        self.context.observer.tell(Event::Note(&respell(note, self.context.spelling)));
    }

    pub(super) fn begin_fitting(&mut self, checking: Duration) {
        (self.checking, self.began_fitting) = (checking, Instant::now());
    }

    pub(super) fn begin_writing(&mut self) {
        self.began_writing = Instant::now();
    }

    /// Up to now.
    pub(super) fn run(&self, statistics: Option<&Statistics>) -> Run {
        let none = Statistics::default();
        let Statistics { tasks, workers, resumed_shards, traffic } = statistics.unwrap_or(&none);
        let reading = self.reading + (self.began_fitting - self.began) - self.checking;
        let mut seconds =
            vec![("reading", reading.as_secs_f64()), ("checks", self.checking.as_secs_f64())];
        for (task, more) in tasks {
            match seconds.iter_mut().find(|(heading, _)| *heading == heading_of(task)) {
                Some((_, sum)) => *sum += more,
                None => seconds.push((heading_of(task), *more)),
            }
        }
        seconds.push(("writing", self.began_writing.elapsed().as_secs_f64()));
        seconds.push(("total", (self.reading + self.began.elapsed()).as_secs_f64()));
        let workers = workers.iter().map(|(name, worker)| {
            (name.clone(), json!({ "shards": worker.shards, "seconds": rounded(worker.seconds) }))
        });
        Run {
            warnings: self.warnings.clone(),
            resumed_shards: *resumed_shards,
            seconds: seconds
                .into_iter()
                .map(|(name, sum)| (name.to_owned(), rounded(sum)))
                .collect(),
            workers: workers.collect(),
            broadcast_bytes: traffic.map(|Traffic { size, to_folder, to_workers }| {
                json!({ "size": size, "to_folder": to_folder, "to_workers": to_workers })
            }),
        }
    }
}

fn rounded(seconds: f64) -> Value {
    json!((seconds * 1e3).round() / 1e3)
}

/// The tasks of all folds are timed together, and so are those of all half-samples.
fn heading_of(task: &str) -> &str {
    match task.split(' ').next() {
        Some("fold") => "folds",
        Some("half-sample") => "half-samples",
        _ => task,
    }
}
