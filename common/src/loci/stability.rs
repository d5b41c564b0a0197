//! How often half of the samples select an effect's locus, if not its very variant.

use crate::data::Prepared;
use crate::estimate::Fit;
use crate::resampling::{Skipped, selects};

/// The squared correlation, in all the samples, at which a variant stands for another.
const STRONGLY_LINKED: f64 = 0.5;

pub struct LocusStability<'a> {
    whole: &'a Prepared,
    /// For each response, the column of each effect, and the halves so far that select its locus.
    effects: Vec<Vec<(usize, usize)>>,
    halves: usize,
}

impl<'a> LocusStability<'a> {
    pub fn new(whole: &'a Prepared, fit: &Fit) -> Self {
        let effects = (fit.responses.iter())
            .map(|response| response.covariates.iter().map(|effect| (effect.column, 0)).collect());
        Self { whole, effects: effects.collect(), halves: 0 }
    }

    /// For each effect of the whole, whether the half selects its locus.
    pub fn ballot(&self, half: &Prepared, fit: &Fit) -> Vec<bool> {
        let mut ballot = Vec::new();
        for (ours, theirs) in self.effects.iter().zip(&fit.responses) {
            ballot.extend(ours.iter().map(|&(column, _)| {
                let linkage =
                    theirs.covariates.iter().map(|e| self.whole.linkage(column, e.column));
                selects(half, &theirs.covariates, column)
                    || linkage.fold(0.0, f64::max) >= STRONGLY_LINKED
            }));
        }
        ballot
    }

    pub fn count(&mut self, ballot: &[bool]) {
        self.halves += 1;
        for ((_, count), &is_selected) in self.effects.iter_mut().flatten().zip(ballot) {
            *count += usize::from(is_selected);
        }
    }

    /// Of the same halves as the stability of a variant.
    pub fn shares(self, skipped: &[Skipped]) -> Vec<Vec<Option<f64>>> {
        let halves = self.halves + skipped.iter().filter(|half| !half.is_too_small()).count();
        let share =
            |&(_, count): &(usize, usize)| (halves > 0).then(|| count as f64 / halves as f64);
        self.effects.iter().map(|effects| effects.iter().map(share).collect()).collect()
    }
}
