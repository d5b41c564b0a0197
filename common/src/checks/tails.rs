//! Variables that a few samples carry.
//!
//! With normal responses, a test keeps its level however rare the covariate. The harm comes when a
//! rare covariate's sample is also far out in a response, so the two are judged together.

use super::chance::{FALSE_ALARMS, share_by_chance};
use super::sketch::peak_and_fourth_powers;
use crate::cancellation::checkpoint;
use crate::data::{Input, Prepared};
use crate::kernels::dot;
use crate::parallel::find_in_each;

/// Twice that of normal values. A large effect of an uncommon variant stays below it.
const SKEWED_KURTOSIS: f64 = 6.0;
/// One skewed response among more than this many has no other to make a false edge with.
const RESPONSES_FOR_EACH_SKEWED: usize = 200;
/// A covariate is rare if it has fewer carriers than this, and than a tenth of the samples.
const FEW_CARRIERS: f64 = 10.0;
/// An effect that rests on one or two samples cannot be believed, whatever its test says.
const LONE_CARRIERS: f64 = 2.5;
/// Such covariates are reported for their own sake if they are a twentieth of all, in a study so large
/// that no common variant is one by chance.
const SAMPLES_FOR_LONE_CARRIERS: usize = 100;

pub(super) struct Tails {
    pub(super) skewed: Vec<usize>,
    /// A squared correlation that chance would not give any covariate with any response.
    selected: f64,
    /// The squares in the responses' directions that exceed it, largest first.
    peaks: Vec<f64>,
}

impl Tails {
    pub(super) fn of_responses(input: &Input, prepared: &Prepared, own_shares: &[f64]) -> Self {
        let (data, y) = (&prepared.data, &prepared.data.responses);
        let (samples, dimensions) = (y.samples(), data.n - 1);
        let outlying = share_by_chance(FALSE_ALARMS / (samples * data.q()) as f64, 1, dimensions);
        let selected = share_by_chance(0.1 / (data.p() as f64 * data.q() as f64), 1, dimensions);
        let are_scores = input.remedies.normalise.is_some_and(|how| how.ranks());

        let (mut skewed, mut peaks) = (Vec::new(), Vec::new());
        for (k, &column) in prepared.responses.columns.iter().enumerate() {
            checkpoint();
            let (peak, fourth_powers) = peak_and_fourth_powers(y.unit(k));
            let squares = y.unit(k).iter().map(|value| value * value);
            if peak > selected {
                peaks.extend(squares.clone().filter(|&square| square > selected));
            }
            if are_scores || samples as f64 * fourth_powers < SKEWED_KURTOSIS {
                continue;
            }
            // Missing values sit at the mean, which makes the others look further out.
            let observed = input.y.values.row(column).iter().filter(|v| !v.is_nan()).count() as f64;
            let is_outlying = |(square, own): (f64, &f64)| {
                square * observed / samples as f64 > outlying * own.max(0.01)
            };
            if observed * fourth_powers >= SKEWED_KURTOSIS
                && squares.zip(own_shares).any(is_outlying)
            {
                skewed.push(column);
            }
        }
        if skewed.len() * RESPONSES_FOR_EACH_SKEWED < data.q() {
            skewed.clear();
        }
        peaks.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { skewed, selected, peaks }
    }

    pub(super) fn rare_covariates(&self, prepared: &Prepared, threads: usize) -> Vec<usize> {
        let x = &prepared.data.covariates;
        let samples = x.samples() as f64;
        let (mut rare, mut lone, mut false_effects) = (Vec::new(), 0, 0.0);
        let few = FEW_CARRIERS.min(samples / 10.0);
        // Adjusting every variant of a genome would take long, and changes most of them little.
        let may_be_rare = |&j: &usize| {
            let values = x.unadjusted(j);
            dot(&values, &values).min(1.0).powi(2) < 3.0 * few * peak_and_fourth_powers(&values).1
        };
        let suspects =
            find_in_each(threads, (x.count(), x.samples()), |j| Some(j).filter(may_be_rare));
        for (&j, unit) in suspects.iter().zip(x.units(suspects.iter().copied())) {
            checkpoint();
            let (peak, fourth_powers) = peak_and_fourth_powers(&unit);
            let carriers = fourth_powers.recip();
            if carriers < few {
                rare.push(prepared.covariates.columns[j]);
                lone += usize::from(carriers < LONE_CARRIERS);
                // One sample would be enough for any of these, if it were a carrier.
                let enough = self.peaks.partition_point(|square| square * peak > self.selected);
                false_effects += enough as f64 * carriers / samples;
            }
        }
        let are_often_lone = x.samples() >= SAMPLES_FOR_LONE_CARRIERS && 20 * lone >= x.count();
        if false_effects >= 1.0 || are_often_lone { rare } else { Vec::new() }
    }
}
