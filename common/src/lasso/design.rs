//! The columns of a Lasso, and how each is penalised.

use crate::data::{Columns, Products};

/// The columns to regress on. Column j is penalised by `threshold / scales[j]`.
pub(crate) struct Design<'a> {
    pub(super) variables: &'a dyn Columns,
    /// Rounded up, for screening.
    pub(super) scales: Vec<f32>,
    /// The length that has scale 1, or `None` where all columns do.
    longest: Option<f64>,
    pub(super) products: Option<&'a Products>,
}

impl<'a> Design<'a> {
    /// Every unit column is penalised alike, as if the variables were standardised.
    pub(crate) fn standardised(variables: &'a dyn Columns) -> Self {
        Self { variables, scales: vec![1.0; variables.count()], longest: None, products: None }
    }

    /// Coefficients are penalised in the variables' own units. A threshold applies to the longest
    /// column, whose length is returned.
    pub(crate) fn in_own_units(variables: &'a dyn Columns) -> (Self, f64) {
        let longest = variables.lengths().iter().copied().reduce(f64::max).unwrap_or(1.0);
        let scales =
            variables.lengths().iter().map(|length| (length / longest).max(1e-30) as f32).collect();
        (Self { variables, scales, longest: Some(longest), products: None }, longest)
    }

    /// Uses a table of the columns' inner products, if it takes no more of them than so many working
    /// sets of this size would.
    pub(crate) fn tabulated_for(self, sets: usize, size: usize) -> Self {
        let count = self.scales.len();
        let pays = sets.saturating_mul(size.min(count).pow(2)) >= count.pow(2);
        Self { products: pays.then(|| self.variables.products()).flatten(), ..self }
    }

    pub(super) fn weight(&self, column: u32) -> f64 {
        self.longest.map_or(1.0, |longest| longest / self.variables.lengths()[column as usize])
    }
}
