//! Finds variables that repeat an earlier one up to shift, scale and sign.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Variables;
use crate::kernels::{Rows, dot};

/// Directions closer than this are one. It admits a copy in other units that was saved with seven
/// digits; two genotypes that differ in one of a million samples are a thousand times further apart.
const SAME_WITHIN: f64 = 1e-6;

/// Close directions have close projections on any unit vector, so only those need comparing.
pub(super) struct Duplicates {
    axes: Rows<f64>,
    /// By the first projection: the second, and the variable. Among a million markers the first
    /// alone leaves dozens to compare with each.
    by_projection: HashMap<i64, Vec<(f64, usize)>>,
}

impl Duplicates {
    pub(super) fn new(samples: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut axes = Rows::zeros(2, samples);
        let largest = (samples as f64).sqrt().recip();
        for axis in 0..2 {
            axes[axis][..samples].fill_with(|| random.random_range(-largest..largest));
        }
        Self { axes, by_projection: HashMap::new() }
    }

    /// The earliest variable that the last one repeats. If there is none, the last is remembered.
    pub(super) fn original_of_last(&mut self, variables: &Variables) -> Option<usize> {
        let last = variables.count() - 1;
        let unit = variables.unit(last);
        let [first, second] = [0, 1].map(|axis| dot(unit, &self.axes[axis]).abs());
        let bucket = (first / SAME_WITHIN) as i64;
        let original = (bucket - 1..=bucket + 1)
            .filter_map(|bucket| self.by_projection.get(&bucket))
            .flatten()
            .filter(|&&(projection, earlier)| {
                (projection - second).abs() < SAME_WITHIN
                    && 2.0 - 2.0 * dot(unit, variables.unit(earlier)).abs() < SAME_WITHIN.powi(2)
            })
            .map(|&(_, earlier)| earlier)
            .min();
        if original.is_none() {
            self.by_projection.entry(bucket).or_default().push((second, last));
        }
        original
    }
}
