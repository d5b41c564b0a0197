//! The user's matrices, and the samples of them to fit.

use ndarray::ArrayView2;

use super::Status;

/// Each matrix has one variable a row and one sample a column. NaN is missing.
#[derive(Clone)]
pub struct Input<'a> {
    pub(super) x: Matrix<'a>,
    pub(super) y: Matrix<'a>,
    pub(super) adjust: Option<ArrayView2<'a, f64>>,
    pub(super) samples: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub(super) values: ArrayView2<'a, f64>,
    /// One a variable, or none if all are to be used.
    pub(super) statuses: &'a [Status],
}

impl<'a> Input<'a> {
    /// It trusts its caller: the values must be finite or NaN. `amcr_engine::Dataset` checks them.
    ///
    /// # Panics
    ///
    /// If the matrices differ in their number of samples.
    pub fn new(x: ArrayView2<'a, f64>, y: ArrayView2<'a, f64>) -> Self {
        assert_eq!(x.ncols(), y.ncols(), "the samples are matched before this");
        Self {
            x: Matrix { values: x, statuses: &[] },
            y: Matrix { values: y, statuses: &[] },
            adjust: None,
            samples: (0..x.ncols()).collect(),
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

    /// Only the samples at these positions among the present ones.
    pub fn of_samples(&self, positions: &[usize]) -> Self {
        Self { samples: positions.iter().map(|&at| self.samples[at]).collect(), ..*self }
    }

    pub(crate) fn sample_count(&self) -> usize {
        self.samples.len()
    }
}
