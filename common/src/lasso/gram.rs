//! A few unit columns and a unit target, reduced to their inner products.

use std::borrow::Cow;

use crate::kernels::{Rows, add_scaled, inner_products};

/// Columns are known by their slot: the order in which they were added.
pub(crate) struct Gram<'a> {
    target: &'a [f64],
    columns: Vec<Cow<'a, [f64]>>,
    matrix: Rows<f64>,
    with_target: Vec<f64>,
}

impl<'a> Gram<'a> {
    pub(crate) fn new(
        target: &'a [f64],
        columns: impl IntoIterator<Item = Cow<'a, [f64]>>,
    ) -> Self {
        let mut gram =
            Self { target, columns: Vec::new(), matrix: Rows::default(), with_target: Vec::new() };
        gram.extend(columns);
        gram
    }

    pub(crate) fn extend(&mut self, columns: impl IntoIterator<Item = Cow<'a, [f64]>>) {
        self.extend_beside(usize::MAX, columns);
    }

    /// The same, where only the first `members` slots will ever be in a support. The products of the
    /// others with each other are left as zeros.
    pub(crate) fn extend_beside(
        &mut self,
        members: usize,
        columns: impl IntoIterator<Item = Cow<'a, [f64]>>,
    ) {
        let bounds = [self.size(), members];
        self.columns.extend(columns);
        self.with_target.resize(self.columns.len(), 0.0);
        self.matrix.reshape(self.size(), self.size());
        inner_products(self.target, &self.columns, bounds, &mut self.with_target, &mut self.matrix);
    }

    pub(crate) fn size(&self) -> usize {
        self.with_target.len()
    }

    /// With the columns that were unpacked for it.
    pub(super) fn bytes(&self) -> usize {
        let unpacked = self.columns.iter().filter(|column| matches!(column, Cow::Owned(_)));
        self.matrix.bytes() + unpacked.count() * size_of_val(self.target)
    }

    pub(super) fn matrix(&self) -> &Rows<f64> {
        &self.matrix
    }

    pub(super) fn with_target(&self) -> &[f64] {
        &self.with_target
    }

    /// One row: the target less the `(slot, coefficient)` terms.
    pub(crate) fn residual(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> Rows<f64> {
        let mut residual = Rows::zeros(1, self.target.len());
        residual[0].copy_from_slice(self.target);
        for (slot, coefficient) in terms {
            add_scaled(&mut residual[0], -coefficient, &self.columns[slot]);
        }
        residual
    }
}
