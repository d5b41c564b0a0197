//! The user's matrices, and the samples of them to fit.

use std::sync::Arc;

use ndarray::ArrayView2;

use super::remedies::Remedies;
use super::{Placement, Status};
use crate::packed::{Packed, StoredView};

/// Fewer genotypes take little memory as doubles, which are quicker to get at.
const FEWEST_TO_KEEP_PACKED: usize = if cfg!(test) { 1 } else { 1 << 22 };
/// With fewer variants for each sample, doubles take about as much memory as a kinship matrix does,
/// and spare a product with that matrix each time one of them is used.
const VARIANTS_TO_OUTWEIGH_KINSHIP: usize = 8;

/// Each matrix has one variable a row and one sample a column. NaN is missing.
#[derive(Clone)]
pub struct Input<'a> {
    pub(crate) x: Matrix<'a, StoredView<'a>>,
    pub(crate) y: Matrix<'a, ArrayView2<'a, f64>>,
    pub(crate) adjust: Option<ArrayView2<'a, f64>>,
    pub(crate) samples: Vec<usize>,
    pub(crate) remedies: Remedies<'a>,
    pub(crate) placement: Option<Placement<'a>>,
    /// That preparing and checking may use.
    pub(crate) threads: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a, Values> {
    pub(crate) values: Values,
    /// One a variable, or none if all are to be used.
    pub(crate) statuses: &'a [Status],
}

impl<'a> Input<'a> {
    /// It trusts its caller: the values must be finite or NaN. `amcr_engine::Dataset` checks them.
    ///
    /// # Panics
    ///
    /// If the matrices differ in their number of samples.
    pub fn new(x: ArrayView2<'a, f64>, y: ArrayView2<'a, f64>) -> Self {
        Self::of_stored(x.into(), y)
    }

    #[doc(hidden)]
    pub fn of_stored(x: StoredView<'a>, y: ArrayView2<'a, f64>) -> Self {
        assert_eq!(x.ncols(), y.ncols(), "the samples are matched before this");
        Self {
            x: Matrix { values: x, statuses: &[] },
            y: Matrix { values: y, statuses: &[] },
            adjust: None,
            samples: (0..x.ncols()).collect(),
            remedies: Remedies::default(),
            placement: None,
            threads: 1,
        }
    }

    /// With terms to regress out of X and Y, unpenalised. It panics as [`Self::new`] does.
    pub fn adjusted_for(self, terms: ArrayView2<'a, f64>) -> Self {
        assert_eq!(terms.ncols(), self.x.values.ncols(), "the samples are matched before this");
        Self { adjust: Some(terms), ..self }
    }

    /// Leaves out the variables that are not [`Status::Used`].
    pub fn with_statuses(mut self, covariates: &'a [Status], responses: &'a [Status]) -> Self {
        (self.x.statuses, self.y.statuses) = (covariates, responses);
        self
    }

    #[doc(hidden)]
    pub fn with_remedies(self, remedies: Remedies<'a>) -> Self {
        Self { remedies, ..self }
    }

    #[doc(hidden)]
    pub fn with_placement(self, placement: Option<Placement<'a>>) -> Self {
        Self { placement, ..self }
    }

    #[doc(hidden)]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Only the samples at these positions among the present ones.
    pub fn of_samples(&self, positions: &[usize]) -> Self {
        Self { samples: positions.iter().map(|&at| self.samples[at]).collect(), ..*self }
    }

    /// The genotypes, if they are to stay packed in the fit.
    pub(super) fn store_to_keep(&self) -> Option<&'a Arc<Packed>> {
        let StoredView::Packed(store) = self.x.values else { return None };
        let (n, p) = (store.samples(), store.count());
        let has_kinship = self.remedies.relatives.is_some_and(|relatives| relatives.has_matrix());
        let is_outweighed = has_kinship && p <= VARIANTS_TO_OUTWEIGH_KINSHIP * n;
        (n * p >= FEWEST_TO_KEEP_PACKED && !is_outweighed).then_some(store)
    }

    pub(crate) fn sample_count(&self) -> usize {
        self.samples.len()
    }

    /// Positions among the present samples, one list a family, if some are related.
    pub(crate) fn families(&self) -> Option<Vec<Vec<usize>>> {
        self.remedies.relatives.map(|relatives| relatives.families(&self.samples))
    }
}
