//! Responses that are also covariates or adjusters.

use ndarray::ArrayView1;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::data::Input;
use crate::order::spread;
use crate::parallel::find_in_each;

/// A copy in other units, or one that was saved with three digits, correlates more than this.
const COPY: f64 = 0.999_99;
/// A logarithm of the same measurement does, and another measurement of the same gene does not.
const NAMESAKE: f64 = 0.9;
/// Copies agree in any subset of the samples, so only variables that agree in these are compared.
const SAMPLES: usize = 64;
const KEYS: usize = 4;
/// How far a copy's keys can be from its original's.
const KEY_TOLERANCE: f64 = 2e-3;

pub struct Shared {
    pub response: usize,
    /// A covariate, or a term of the adjustment, numbered after the covariates.
    pub other: usize,
}

/// Two variables that one sample carries agree by chance, so only `is_dense` responses are tried.
pub(super) fn examine(
    input: &Input,
    namesakes: &[(usize, usize)],
    is_dense: impl Fn(&usize) -> bool,
) -> Vec<Shared> {
    let (x, y) = (input.x.values, input.y.values);
    let other = |at: usize| match (at.checked_sub(x.nrows()), &input.adjust) {
        (Some(term), Some(terms)) => terms.row(term).into(),
        _ => x.row(at),
    };
    let keys = Keys::new(y.ncols());
    let keyed = (0..y.nrows()).filter(is_dense).filter_map(|k| Some((keys.of(y.row(k))?, k)));
    let mut responses: Vec<_> = keyed.collect();
    responses.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));

    let is_alike =
        |&&(k, at): &&(usize, usize)| correlation(y.row(k), other(at).view()).abs() > NAMESAKE;
    let mut pairs: Vec<_> = namesakes.iter().filter(is_alike).copied().collect();
    let copies_of = |at: usize| {
        let Some(own) = keys.of(other(at).view()) else { return Vec::new() };
        let first = responses.partition_point(|(keys, _)| keys[0] < own[0] - KEY_TOLERANCE);
        let near =
            responses[first..].iter().take_while(|(keys, _)| keys[0] < own[0] + KEY_TOLERANCE);
        let copies = near.filter(|(keys, k)| {
            keys.iter().zip(own).all(|(key, own)| (key - own).abs() < KEY_TOLERANCE)
                && correlation(y.row(*k), other(at).view()).abs() > COPY
        });
        copies.map(|&(_, k)| (k, at)).collect()
    };
    let others = x.nrows() + input.adjust.map_or(0, |terms| terms.nrows());
    pairs.extend(find_in_each(input.threads, (others, x.ncols()), copies_of));
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().map(|(response, other)| Shared { response, other }).collect()
}

/// A few random projections of a variable, which no shift, scale or sign changes.
struct Keys {
    /// A sample, and its weight in each projection.
    weights: Vec<(usize, [f64; KEYS])>,
}

impl Keys {
    fn new(samples: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let largest = (3.0 / samples.min(SAMPLES) as f64).sqrt();
        let mut weights = || std::array::from_fn(|_| random.random_range(-largest..largest));
        // A run of neighbours costs fewer reads of memory than samples that are spread out.
        let runs = spread(samples.div_ceil(8), SAMPLES / 8).flat_map(|run| 8 * run..8 * run + 8);
        Self { weights: runs.filter(|&i| i < samples).map(|i| (i, weights())).collect() }
    }

    /// `None` if it is constant in these samples.
    fn of(&self, values: ArrayView1<f64>) -> Option<[f64; KEYS]> {
        let observed = self.weights.iter().map(|(i, weights)| (values[*i], weights));
        let observed = observed.filter(|(value, _)| !value.is_nan());
        let (sum, count) =
            observed.clone().fold((0.0, 0.0), |(sum, count), (v, _)| (sum + v, count + 1.0));
        let (mean, mut squares, mut keys) = (sum / count, 0.0, [0.0; KEYS]);
        for (value, weights) in observed {
            squares += (value - mean) * (value - mean);
            keys.iter_mut().zip(weights).for_each(|(key, weight)| *key += weight * (value - mean));
        }
        (squares > 0.0).then(|| keys.map(|key: f64| key.abs() / f64::sqrt(squares)))
    }
}

/// Over the samples that have both.
fn correlation(a: ArrayView1<f64>, b: ArrayView1<f64>) -> f64 {
    let both = || a.iter().zip(b).filter(|(a, b)| !a.is_nan() && !b.is_nan());
    let count = both().count() as f64;
    let means = both().fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a / count, sums.1 + b / count));
    let [aa, bb, ab] = both().fold([0.0; 3], |[aa, bb, ab], (a, b)| {
        let (a, b) = (a - means.0, b - means.1);
        [aa + a * a, bb + b * b, ab + a * b]
    });
    ab / (aa.sqrt() * bb.sqrt())
}
