//! Tells a shard that kills workers from workers that die anyway.
//!
//! A worker that runs out of memory and one that is pre-empted look the same from here, so the
//! question is put to an experiment. A shard that is lost twice becomes a suspect, and is tried
//! alone. Between its trials other shards must succeed, as controls. A death in a trial is a
//! strike against it only if the controls were spared. Pre-emption that is frequent hits the
//! controls too, and pre-emption that is rare seldom hits one shard five times: at the worst rate,
//! about one attempt in 32, it condemns fewer than one shard in ten million.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

/// One is not enough, or each pre-emption would leave a large worker's shards to run singly.
const LOSSES_OF_A_SUSPECT: u32 = 2;
/// Shards that must succeed between two strikes, and as many again for each that is lost.
const CONTROLS: u64 = 32;

/// Attempts at shards, apart from the trials that ended in a death.
#[derive(Clone, Copy, Default)]
struct Outcomes {
    solved: u64,
    lost: u64,
}

#[derive(Default)]
struct Record {
    /// Workers lost while they held it.
    losses: u32,
    /// Those of them that nothing else explains.
    strikes: u32,
    /// Failures that a worker lived to report.
    failures: u32,
    at_last_loss: Outcomes,
}

/// A block that cannot be solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Culprit {
    pub(crate) block: u32,
    pub(crate) tries: u32,
}

pub(super) struct Blame {
    tries: u32,
    /// By block of this task.
    records: BTreeMap<u32, Record>,
    outcomes: Outcomes,
    culprit: Option<Culprit>,
}

impl Blame {
    pub(super) fn new(tries: NonZeroU32) -> Self {
        let (records, outcomes) = Default::default();
        Self { tries: tries.get(), records, outcomes, culprit: None }
    }

    pub(super) fn culprit(&self) -> Option<Culprit> {
        self.culprit
    }

    pub(super) fn is_suspect(&self, block: u32) -> bool {
        self.records.get(&block).is_some_and(|record| record.losses >= LOSSES_OF_A_SUSPECT)
    }

    /// Whether other shards should go before this suspect's next trial. They should not once
    /// workers are dying elsewhere too: the job would only crawl.
    pub(super) fn wants_controls(&self, suspect: u32, worker_has_solved: bool) -> bool {
        let Outcomes { solved, lost } = self.since_last_loss(suspect);
        lost == 0 && (solved < CONTROLS || !worker_has_solved)
    }

    pub(super) fn shard_solved(&mut self) {
        self.outcomes.solved += 1;
    }

    pub(super) fn shard_failed(&mut self, block: u32) {
        let record = self.records.entry(block).or_default();
        record.failures += 1;
        if record.failures >= self.tries {
            self.culprit.get_or_insert(Culprit { block, tries: record.failures });
        }
    }

    /// Even one that held nothing shows that workers die for other reasons.
    pub(super) fn worker_lost(&mut self, held: &[u32]) {
        self.outcomes.lost += held.len().max(1) as u64;
        held.iter().for_each(|&block| _ = self.count_loss(block));
    }

    /// A worker that has solved nothing may be unable to, whatever it is given.
    pub(super) fn worker_lost_in_trial(&mut self, suspect: u32, worker_has_solved: bool) {
        let Outcomes { solved, lost } = self.since_last_loss(suspect);
        let enough = self.tries.saturating_sub(LOSSES_OF_A_SUSPECT).max(1);
        let record = self.count_loss(suspect);
        record.strikes += u32::from(worker_has_solved && solved >= CONTROLS * (1 + lost));
        if record.strikes >= enough {
            let tries = record.losses;
            self.culprit.get_or_insert(Culprit { block: suspect, tries });
        }
    }

    fn count_loss(&mut self, block: u32) -> &mut Record {
        let record = self.records.entry(block).or_default();
        record.losses += 1;
        record.at_last_loss = self.outcomes;
        record
    }

    fn since_last_loss(&self, block: u32) -> Outcomes {
        let then = self.records.get(&block).map_or(self.outcomes, |record| record.at_last_loss);
        Outcomes {
            solved: self.outcomes.solved - then.solved,
            lost: self.outcomes.lost - then.lost,
        }
    }
}
