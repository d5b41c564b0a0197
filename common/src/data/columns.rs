//! All that the solvers know of X.

use std::borrow::Cow;

use crate::kernels::{Residual, Shortlist};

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

    /// Its values in the samples that a fold holds out, on the scale of the direction.
    fn held_out(&self, j: usize) -> Cow<'_, [f64]>;

    /// Offers every column to each residual's shortlist, with [`Self::correlation_bound`] times
    /// its scale as the score. Columns beyond the last scale are not offered.
    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]);

    /// No less than the size of the correlation of column j with the residual.
    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32;

    /// The most by which any column's bound exceeds its correlation with the residual.
    fn largest_excess(&self, residual: &Residual) -> f32;
}
