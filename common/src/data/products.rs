//! The inner products of all pairs of a few variables.

use crate::cancellation::checkpoint;
use crate::kernels::{Rows, cross_products};

/// The table then takes 27 MB. A larger one leaves the cache, and a screen is faster.
pub(super) const MOST_TABULATED: usize = 1500;
/// So many stay in the fastest cache while the others go past.
const ROWS_AT_ONCE: usize = 12;

pub struct Products {
    exact: Rows<f64>,
    /// A check of all columns is limited by how many bytes it reads.
    rounded: Rows<f32>,
}

impl Products {
    /// So many values in f32 fill half of the registers.
    pub(crate) const STRIP: usize = 64;

    pub(super) fn new(units: &[&[f64]]) -> Self {
        let count = units.len();
        let (mut table, mut band) = (Rows::zeros(count, count), Rows::default());
        band.reshape(ROWS_AT_ONCE, count);
        for (first, own) in (0..).step_by(ROWS_AT_ONCE).zip(units.chunks(ROWS_AT_ONCE)) {
            checkpoint();
            let end = first + own.len();
            cross_products(own, &units[..end], &mut band);
            let band: Vec<_> = (0..own.len()).map(|i| &band[i][..end]).collect();
            (first..).zip(&band).for_each(|(i, row)| table[i][..end].copy_from_slice(row));
            for j in 0..first {
                table[j][first..].iter_mut().zip(&band).for_each(|(own, row)| *own = row[j]);
            }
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
