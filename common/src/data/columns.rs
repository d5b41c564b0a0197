//! All that the solvers know of X.

use std::borrow::Cow;
use std::sync::Arc;

use super::products::Products;
use crate::kernels::{Residual, Shortlist, dot};
use crate::packed::Packed;

/// So many directions share one pass over a matrix that whitens them.
const UNITS_AT_ONCE: usize = 64;

/// Centred variables, each seen as a direction and a length, however they are stored.
///
/// A solver asks for the few columns that it works on, and for the products of all columns with a
/// block of residuals. Every vector is followed by zeros, up to a multiple of eight values.
pub trait Columns: Send + Sync {
    fn samples(&self) -> usize;

    fn lengths(&self) -> &[f64];

    fn count(&self) -> usize {
        self.lengths().len()
    }

    /// The direction of column j.
    fn unit(&self, j: usize) -> Cow<'_, [f64]>;

    /// The directions of a few, which may cost less together.
    fn some_units(&self, columns: &[usize]) -> Vec<Cow<'_, [f64]>> {
        columns.iter().map(|&j| self.unit(j)).collect()
    }

    /// Its values in the samples that a fold holds out, on the scale of the direction.
    fn held_out(&self, j: usize) -> Cow<'_, [f64]>;

    /// A vector that is cheap to get, and that [`Self::adjust`] turns into the direction.
    fn unadjusted(&self, j: usize) -> Cow<'_, [f64]> {
        self.unit(j)
    }

    /// The same, over values that already end in the zeros.
    fn write_unadjusted(&self, j: usize, values: &mut [f64]) {
        values.copy_from_slice(&self.unadjusted(j));
    }

    /// It is linear.
    fn adjust<'a>(&self, unadjusted: &'a [f64]) -> Cow<'a, [f64]> {
        unadjusted.into()
    }

    /// The vector that has the same products with unadjusted columns as this one has with directions.
    fn pull_back<'a>(&self, vector: &'a [f64]) -> Cow<'a, [f64]> {
        vector.into()
    }

    /// Offers every column to each residual's shortlist. Its score is its scale times a bound on the
    /// size of its correlation. Columns beyond the last scale are not offered.
    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]);

    fn correlation(&self, j: usize, residual: &Residual) -> f64 {
        dot(&self.unit(j), residual.unit())
    }

    /// No less than the size of the correlation of column j with the residual.
    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32;

    /// The same for many, which may be looser and cost less together.
    fn correlation_bounds(&self, columns: &[u32], residual: &Residual) -> Vec<f32> {
        columns.iter().map(|&j| self.correlation_bound(j as usize, residual)).collect()
    }

    /// The most by which any column's bound, also in a screen, exceeds its correlation with the
    /// residual.
    fn largest_excess(&self, residual: &Residual) -> f32;

    /// Those of all pairs of directions, if there are few. They are worked out on first use.
    fn products(&self) -> Option<&Products> {
        None
    }

    /// For packed genotypes: the store, and all else that another process needs to hold them.
    fn packed(&self) -> Option<(&Arc<Packed>, Vec<u8>)> {
        None
    }
}

impl dyn Columns + '_ {
    /// The directions of any number of columns, of which only a few are held at a time.
    pub(crate) fn units(
        &self,
        columns: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = Cow<'_, [f64]>> {
        let mut columns = columns.into_iter();
        let batches = std::iter::from_fn(move || {
            let some: Vec<_> = columns.by_ref().take(UNITS_AT_ONCE).collect();
            (!some.is_empty()).then(|| self.some_units(&some))
        });
        batches.flatten()
    }
}
