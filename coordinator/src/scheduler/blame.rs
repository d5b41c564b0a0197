//! Tells a shard that kills workers from workers that die anyway.
//!
//! A worker that runs out of memory and one that is pre-empted look the same from here. So a shard
//! is blamed only for workers that had solved other shards and held nothing else, and only when
//! the rate at which workers are lost elsewhere cannot explain it.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

/// The most that is risked, over a whole job, of blaming a shard for bad luck.
const RISK: f64 = 1e-6;

#[derive(Default)]
struct Record {
    /// Workers lost while they held it.
    losses: u32,
    /// Those of them for which there is no other suspect.
    strikes: u32,
    /// Failures that a worker lived to report.
    failures: u32,
}

#[derive(Default)]
pub(super) struct Blame {
    /// By block of this step.
    records: BTreeMap<u32, Record>,
    culprit: Option<(u32, u32)>,
    /// Over the whole job.
    solved: u64,
    losses: u64,
}

impl Blame {
    pub(super) fn begin_step(&mut self) {
        self.records.clear();
    }

    pub(super) fn culprit(&self) -> Option<(u32, u32)> {
        self.culprit
    }

    /// One loss is not enough, or each pre-emption would leave a large worker's shards to run singly.
    pub(super) fn is_suspect(&self, block: u32) -> bool {
        self.records.get(&block).is_some_and(|record| record.losses >= 2)
    }

    pub(super) fn shard_solved(&mut self) {
        self.solved += 1;
    }

    pub(super) fn shard_failed(&mut self, block: u32, tries: NonZeroU32) {
        let record = self.records.entry(block).or_default();
        record.failures += 1;
        if record.failures >= tries.get() {
            self.culprit.get_or_insert((block, record.failures));
        }
    }

    pub(super) fn worker_lost(&mut self, held: &[u32], sole_suspect: bool, tries: NonZeroU32) {
        self.losses += 1;
        for &block in held {
            let record = self.records.entry(block).or_default();
            record.losses += 1;
            record.strikes += u32::from(sole_suspect);

            let elsewhere = (self.losses - u64::from(record.losses)) as f64;
            let attempts = elsewhere + self.solved as f64 + 2.0;
            let chance = attempts * ((elsewhere + 1.0) / attempts).powf(f64::from(record.strikes));
            if record.losses >= tries.get() && chance < RISK {
                self.culprit.get_or_insert((block, record.losses));
            }
        }
    }
}
