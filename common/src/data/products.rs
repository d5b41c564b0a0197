//! The inner products of all pairs of a few variables.

use std::borrow::Cow;

use crate::cancellation::checkpoint;
use crate::kernels::{Rows, inner_products};

/// The table then takes 27 MB. A larger one leaves the cache, and a screen is faster.
pub(super) const MOST_TABULATED: usize = 1500;
const ROWS_BETWEEN_CHECKPOINTS: usize = 32;

pub struct Products {
    exact: Rows<f64>,
    /// A check of all columns is limited by how many bytes it reads.
    rounded: Rows<f32>,
}

impl Products {
    /// So many values in f32 fill half of the registers.
    pub(crate) const STRIP: usize = 64;

    pub(super) fn new(units: &[Cow<[f64]>]) -> Self {
        let count = units.len();
        let (mut table, mut with_first) = (Rows::zeros(count, count), vec![0.0; count]);
        for known in (0..count).step_by(ROWS_BETWEEN_CHECKPOINTS) {
            checkpoint();
            let rows = &units[..count.min(known + ROWS_BETWEEN_CHECKPOINTS)];
            inner_products(&units[0], rows, known, &mut with_first, &mut table);
        }
        let mut rounded = Rows::zeros(count, count.next_multiple_of(Self::STRIP));
        for j in 0..count {
            rounded[j].iter_mut().zip(&table[j]).for_each(|(own, &exact)| *own = exact as f32);
        }
        Self { exact: table, rounded }
    }

    /// With each variable, followed by some zeros.
    #[inline]
    pub(crate) fn of(&self, variable: u32) -> &[f64] {
        &self.exact[variable as usize]
    }

    /// The same in f32, with zeros up to a whole strip.
    #[inline]
    pub(crate) fn rounded(&self, variable: u32) -> &[f32] {
        &self.rounded[variable as usize]
    }
}
