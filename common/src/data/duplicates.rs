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
    axis: Rows<f64>,
    by_projection: HashMap<i64, Vec<usize>>,
}

impl Duplicates {
    pub(super) fn new(samples: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut axis = Rows::zeros(1, samples);
        let largest = (samples as f64).sqrt().recip();
        axis[0][..samples].fill_with(|| random.random_range(-largest..largest));
        Self { axis, by_projection: HashMap::new() }
    }

    /// The earliest variable that the last one repeats. If there is none, the last is remembered.
    pub(super) fn original_of_last(&mut self, variables: &Variables) -> Option<usize> {
        let last = variables.count() - 1;
        let unit = variables.unit(last);
        let bucket = (dot(unit, &self.axis[0]).abs() / SAME_WITHIN) as i64;
        let original = (bucket - 1..=bucket + 1)
            .filter_map(|bucket| self.by_projection.get(&bucket))
            .flatten()
            .copied()
            .filter(|&earlier| {
                2.0 - 2.0 * dot(unit, variables.unit(earlier)).abs() < SAME_WITHIN.powi(2)
            })
            .min();
        if original.is_none() {
            self.by_projection.entry(bucket).or_default().push(last);
        }
        original
    }
}
