//! Shows that no column outside the working set violates the KKT conditions.
//!
//! One screen of a residual u bounds the correlations of every later residual r = αu + d, since
//! |zᵀr| ≤ |α| |zᵀu| + ‖d‖ for a unit column z. So while r stays near u, only the few columns that
//! were close to the threshold need another look.

use super::{Design, KKT_TOLERANCE};
use crate::kernels::{Residual, Shortlist, Suspect, dot};

/// A screen lists the columns down to this share of the threshold.
const LISTED_FROM: f64 = 0.6;
/// One column checked on its own takes about as long as this many in a screen.
const LONE_CHECK_COST: usize = 16;

/// The threshold as a bound on the scores of the residual's direction.
fn score_limit(residual: &Residual, threshold: f64) -> f64 {
    if residual.length() > KKT_TOLERANCE { threshold / residual.length() } else { f64::INFINITY }
}

pub(super) enum Verdict {
    Optimal,
    /// These may violate the conditions; the solver decides in f64.
    Admit(Vec<u32>),
    /// The residual has moved too far from the screened one.
    ScreenAgain,
}

/// A residual, and the columns that correlate most with it once it has been screened.
pub(super) struct Certificate {
    pub(super) screened: Residual,
    pub(super) shortlist: Shortlist,
}

impl Certificate {
    /// `known` columns need no listing, but will take up places.
    pub(super) fn unscreened(
        design: &Design,
        residual: Residual,
        threshold: f64,
        known: usize,
    ) -> Self {
        let floor = (LISTED_FROM * score_limit(&residual, threshold)).min(2.0) as f32;
        let length = known + (design.scales.len() / 32).clamp(64, 1024);
        Self { screened: residual, shortlist: Shortlist::new(floor, length, 0.0) }
    }

    /// For the screened residual itself, which always gets an answer: if the floor rose above the
    /// threshold, the list has more columns above it than are known.
    pub(super) fn check_screened(&mut self, threshold: f64, known: &[u32], most: usize) -> Verdict {
        self.forget(known);
        let limit = score_limit(&self.screened, threshold);
        let violators = self.suspects(|suspect| f64::from(suspect.score) > limit);
        strongest(violators, most).map_or(Verdict::Optimal, Verdict::Admit)
    }

    /// For any other residual. At most `most` columns are admitted.
    pub(super) fn check(
        &self,
        design: &Design,
        residual: &Residual,
        threshold: f64,
        most: usize,
    ) -> Verdict {
        let limit = score_limit(residual, threshold);
        let along = dot(residual.unit(), self.screened.unit()).abs();
        let across = ((1.0 - along * along).max(0.0) + 1e-13).sqrt();
        let budget = design.scales.len() / LONE_CHECK_COST;
        let scale = |suspect: &Suspect| design.scales[suspect.column as usize];

        // No scale is above 1.
        let mut complete = along * f64::from(self.shortlist.floor) + across <= limit;
        let mut doubtful = Vec::new();
        if complete {
            doubtful = self.suspects(|suspect| {
                along * f64::from(suspect.score) + across * f64::from(scale(suspect)) > limit
            });
            complete = doubtful.len() <= budget;
        }
        if !complete {
            // The next screen is more likely to be the last if the obvious columns are in by then.
            doubtful = self.suspects(|suspect| along * f64::from(suspect.score) > limit);
            Suspect::keep_strongest(&mut doubtful, budget.min(2 * most));
        }

        let columns: Vec<_> = doubtful.iter().map(|suspect| suspect.column).collect();
        let bounds = design.variables.correlation_bounds(&columns, residual);
        for (suspect, bound) in doubtful.iter_mut().zip(bounds) {
            suspect.score = bound * scale(suspect);
        }
        doubtful.retain(|suspect| f64::from(suspect.score) > limit);
        let otherwise = if complete { Verdict::Optimal } else { Verdict::ScreenAgain };
        strongest(doubtful, most).map_or(otherwise, Verdict::Admit)
    }

    /// For columns that are in the working set, which must be sorted.
    pub(super) fn forget(&mut self, columns: &[u32]) {
        // Most suspects are told from all of them by one look-up in this filter.
        let mut filter = [false; 1024];
        columns.iter().for_each(|&column| filter[column as usize % 1024] = true);
        self.shortlist.suspects.retain(|suspect| {
            !filter[suspect.column as usize % 1024]
                || columns.binary_search(&suspect.column).is_err()
        });
    }

    fn suspects(&self, doubt: impl Fn(&Suspect) -> bool) -> Vec<Suspect> {
        let mut doubtful = self.shortlist.suspects.clone();
        // With no branch, since which of them are in doubt cannot be predicted.
        let mut count = 0;
        for suspect in &self.shortlist.suspects {
            doubtful[count] = *suspect;
            count += usize::from(doubt(suspect));
        }
        doubtful.truncate(count);
        doubtful
    }
}

/// The columns to admit, if there are any.
fn strongest(mut violators: Vec<Suspect>, most: usize) -> Option<Vec<u32>> {
    Suspect::keep_strongest(&mut violators, most);
    let mut columns: Vec<u32> = violators.iter().map(|suspect| suspect.column).collect();
    // In the order of the input, which is how the solver then breaks ties.
    columns.sort_unstable();
    (!columns.is_empty()).then_some(columns)
}
