//! Finds variables that repeat an earlier one up to shift, scale and sign.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kernels::Rows;

/// Directions closer than this are one. It admits a copy in other units that was saved with seven
/// digits; two genotypes that differ in one of a million samples are a thousand times further apart.
const SAME_WITHIN: f64 = 1e-6;
/// Wide enough that most variables are near no edge of their cell.
const CELL: f64 = 16.0 * SAME_WITHIN;

pub(super) fn are_same(correlation: f64) -> bool {
    2.0 - 2.0 * correlation.abs() < SAME_WITHIN.powi(2)
}

/// Close directions have close projections on any unit vector, so only those need comparing. Among a
/// million markers, one axis would leave dozens to compare with each.
pub(super) struct Duplicates {
    axes: Rows<f64>,
    /// By cell of the two projections: its latest variable.
    latest: HashMap<[u16; 2], u32>,
    /// For each variable: the sizes of its projections, and the one before it in its cell.
    seen: Vec<([f32; 2], u32)>,
}

impl Duplicates {
    pub(super) fn new(samples: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut axes = Rows::zeros(2, samples);
        let largest = (samples as f64).sqrt().recip();
        for axis in 0..2 {
            axes[axis][..samples].fill_with(|| random.random_range(-largest..largest));
        }
        Self { axes, latest: HashMap::new(), seen: Vec::new() }
    }

    pub(super) fn axes(&self) -> [&[f64]; 2] {
        [&self.axes[0], &self.axes[1]]
    }

    /// The earliest variable that one with these projections repeats. If there is none, it is
    /// remembered as the next variable.
    pub(super) fn original(
        &mut self,
        projections: [f64; 2],
        repeats: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (sizes, mut original) = (projections.map(f64::abs), None);
        let cell = |size: f64| (size / CELL) as u16;
        let [first, second] = sizes.map(|size| cell(size - SAME_WITHIN)..=cell(size + SAME_WITHIN));
        for key in first.flat_map(|first| second.clone().map(move |second| [first, second])) {
            let mut earlier = self.latest.get(&key).map_or(usize::MAX, |&j| j as usize);
            while let Some(&(theirs, before)) = self.seen.get(earlier) {
                let is_close =
                    |axis: usize| (f64::from(theirs[axis]) - sizes[axis]).abs() < SAME_WITHIN;
                if is_close(0)
                    && is_close(1)
                    && original.is_none_or(|j| earlier < j)
                    && repeats(earlier)
                {
                    original = Some(earlier);
                }
                earlier = before as usize;
            }
        }
        if original.is_none() {
            self.remember(projections);
        }
        original
    }

    /// Gives the next number to a variable that is kept although it repeats another.
    pub(super) fn skip(&mut self) {
        self.seen.push(([0.0; 2], u32::MAX));
    }

    fn remember(&mut self, projections: [f64; 2]) {
        let key = projections.map(|projection| (projection.abs() / CELL) as u16);
        let before = self.latest.insert(key, self.seen.len() as u32).unwrap_or(u32::MAX);
        self.seen.push((projections.map(|projection| projection.abs() as f32), before));
    }
}
