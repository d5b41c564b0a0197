//! Puts the responses on a scale on which their errors are roughly normal.

use ndarray::{Array1, ArrayView1, ArrayView2};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::cancellation::checkpoint;
use crate::data::centring::Split;
use crate::data::status::Status;
use crate::order::median;

/// With fewer responses that are never zero, their median says little of a sample's depth.
const FEWEST_REFERENCE_RESPONSES: usize = 20;
/// No real depth comes near it. It keeps a quotient finite whatever the values.
const LEAST_DEPTH: f64 = 1e-100;

/// How the responses are transformed before anything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalise {
    /// To normal scores: the normal quantiles of their ranks.
    Rank,
    /// To log2(count / depth + 1), where a sample's depth is its median ratio to the typical one.
    Counts,
    /// As counts, and then to normal scores.
    CountsThenRank,
}

impl Normalise {
    /// Whether it divides by each sample's depth.
    pub fn takes_counts(self) -> bool {
        self != Self::Rank
    }

    /// Whether it ends in normal scores.
    pub fn ranks(self) -> bool {
        self != Self::Counts
    }
}

/// Transforms one response at a time.
#[derive(Clone)]
pub(crate) struct Normaliser<'a> {
    split: Split<'a>,
    /// One a column of the matrix.
    depths: Option<Vec<f64>>,
    /// The score of each rank from ½, in halves, for a response with no missing value.
    scores: Option<Vec<f64>>,
    sorted: Vec<(f64, usize)>,
    values: Array1<f64>,
}

impl<'a> Normaliser<'a> {
    pub(in crate::data) fn new(
        how: Normalise,
        responses: ArrayView2<f64>,
        statuses: &[Status],
        split: Split<'a>,
    ) -> Self {
        let n = split.fitted.len();
        let used = (responses.outer_iter().enumerate())
            .filter(|(k, _)| statuses.get(*k).is_none_or(|&status| status == Status::Used));
        let used: Vec<_> = used.map(|(_, values)| values).collect();
        Self {
            split,
            depths: how.takes_counts().then(|| depths(&used, split.fitted)),
            scores: how.ranks().then(|| (1..=2 * n + 1).map(|twice| score(twice, n)).collect()),
            sorted: Vec::with_capacity(n),
            values: Array1::zeros(responses.ncols()),
        }
    }

    /// Only the values of the fitted and the held-out samples mean anything.
    pub(crate) fn apply(&mut self, response: ArrayView1<f64>) -> ArrayView1<'_, f64> {
        self.values.assign(&response);
        if let Some(depths) = &self.depths {
            for (value, depth) in self.values.iter_mut().zip(depths) {
                *value = (*value / depth + 1.0).log2();
            }
        }
        self.rank();
        self.values.view()
    }

    /// Ties share their mean rank. A held-out value takes its place among the fitted ones.
    fn rank(&mut self) {
        let Self { split, scores: Some(scores), sorted, values, .. } = self else { return };
        sorted.clear();
        sorted.extend(split.fitted.iter().map(|&i| (values[i], i)).filter(|(v, _)| !v.is_nan()));
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let score_between = |below: usize, up_to: usize| match sorted.len() {
            observed if observed == split.fitted.len() => scores[below + up_to],
            observed => score(below + up_to + 1, observed),
        };
        let mut below = 0;
        for ties in sorted.chunk_by(|a, b| a.0 == b.0) {
            let score = score_between(below, below + ties.len());
            ties.iter().for_each(|&(_, i)| values[i] = score);
            below += ties.len();
        }
        for &i in split.held_out {
            let value = values[i];
            if !value.is_nan() {
                let below = sorted.partition_point(|other| other.0 < value);
                values[i] = score_between(below, sorted.partition_point(|other| other.0 <= value));
            }
        }
    }
}

fn score(twice_the_rank: usize, samples: usize) -> f64 {
    Normal::standard().inverse_cdf(twice_the_rank as f64 / (2 * samples + 2) as f64)
}

/// Of every sample, relative to the typical one among `fitted`. An empty sample has depth 1.
pub(crate) fn depths(responses: &[ArrayView1<f64>], fitted: &[usize]) -> Vec<f64> {
    let samples = responses.first().map_or(0, |response| response.len());
    let never_zero = responses.iter().filter(|values| fitted.iter().all(|&i| values[i] > 0.0));
    let mean_log = |values: &ArrayView1<f64>| {
        fitted.iter().map(|&i| values[i].ln()).sum::<f64>() / fitted.len() as f64
    };
    let reference: Vec<_> = never_zero.map(|values| (values, (-mean_log(values)).exp())).collect();
    if reference.len() < FEWEST_REFERENCE_RESPONSES.min(responses.len().div_ceil(2)) {
        return depths_by_totals(responses, fitted, samples);
    }
    let depth = |i: usize| {
        checkpoint();
        let ratios = reference.iter().map(|(values, per_typical)| values[i] * per_typical);
        let mut logs: Vec<_> = ratios.filter(|&ratio| ratio > 0.0).map(f64::ln).collect();
        if logs.is_empty() {
            1.0
        } else {
            median(&mut logs).exp().clamp(LEAST_DEPTH, LEAST_DEPTH.recip())
        }
    };
    (0..samples).map(depth).collect()
}

fn depths_by_totals(responses: &[ArrayView1<f64>], fitted: &[usize], samples: usize) -> Vec<f64> {
    let mut totals = vec![0.0; samples];
    for response in responses {
        // `max` passes over NaN.
        totals.iter_mut().zip(response).for_each(|(total, value)| *total += value.max(0.0));
    }
    let logs: Vec<_> =
        fitted.iter().map(|&i| totals[i].ln()).filter(|log| log.is_finite()).collect();
    let typical = (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp();
    totals
        .into_iter()
        .map(|total| {
            if total > 0.0 {
                (total / typical).clamp(LEAST_DEPTH, LEAST_DEPTH.recip())
            } else {
                1.0
            }
        })
        .collect()
}
