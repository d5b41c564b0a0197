//! A matrix that is either packed or in doubles, with one variable a row.

use std::sync::Arc;

use ndarray::{Array1, Array2, ArrayView2, Axis, CowArray, Ix1};

use super::store::Packed;
use crate::order::spread;

/// Enough to tell genotypes from measurements.
const VARIABLES_TRIED: usize = 32;

#[derive(Clone)]
pub enum Stored {
    Dense(Array2<f64>),
    Packed(Arc<Packed>),
}

#[derive(Clone, Copy)]
pub enum StoredView<'a> {
    Dense(ArrayView2<'a, f64>),
    Packed(&'a Arc<Packed>),
}

impl Stored {
    pub fn view(&self) -> StoredView<'_> {
        match self {
            Self::Dense(values) => StoredView::Dense(values.view()),
            Self::Packed(values) => StoredView::Packed(values),
        }
    }

    /// So genotypes are fitted alike whether they came in a table or in a format of their own.
    pub fn packed_if_smaller(self) -> Self {
        let Self::Dense(dense) = &self else { return self };
        let pack = |rows: &mut dyn Iterator<Item = usize>| {
            let mut packed = Packed::new(dense.ncols());
            rows.for_each(|j| packed.push(&dense.row(j).to_vec()));
            packed
        };
        let tried = pack(&mut spread(dense.nrows(), VARIABLES_TRIED));
        match 2 * (0..tried.count()).filter(|&j| tried.is_narrow(j)).count() > tried.count() {
            true => Self::Packed(Arc::new(pack(&mut (0..dense.nrows())))),
            false => self,
        }
    }

    /// Only these variables, which are in ascending order.
    pub fn of_variables(self, variables: &[usize], threads: usize) -> Self {
        match self {
            Self::Dense(values) => Self::Dense(values.select(Axis(0), variables)),
            Self::Packed(values) => {
                let samples: Vec<_> = (0..values.samples()).collect();
                Self::Packed(
                    Arc::unwrap_or_clone(values).select(variables, &samples, threads).into(),
                )
            }
        }
    }

    pub fn into_dense(self) -> Array2<f64> {
        match self {
            Self::Dense(values) => values,
            packed => packed.view().of_samples(&(0..packed.view().ncols()).collect::<Vec<_>>()),
        }
    }
}

impl<'a> StoredView<'a> {
    pub fn nrows(self) -> usize {
        match self {
            Self::Dense(values) => values.nrows(),
            Self::Packed(values) => values.count(),
        }
    }

    pub fn ncols(self) -> usize {
        match self {
            Self::Dense(values) => values.ncols(),
            Self::Packed(values) => values.samples(),
        }
    }

    pub fn value(self, variable: usize, sample: usize) -> f64 {
        match self {
            Self::Dense(values) => values[[variable, sample]],
            Self::Packed(values) => values.value(variable, sample),
        }
    }

    pub fn row(self, variable: usize) -> CowArray<'a, f64, Ix1> {
        match self {
            Self::Dense(values) => values.index_axis_move(Axis(0), variable).into(),
            Self::Packed(values) => Array1::from(values.values(variable)).into(),
        }
    }

    pub fn rows(self) -> impl ExactSizeIterator<Item = CowArray<'a, f64, Ix1>> + Clone {
        (0..self.nrows()).map(move |variable| self.row(variable))
    }

    /// False only where that is known without a look at the values.
    pub fn may_be_negative(self, variable: usize) -> bool {
        !matches!(self, Self::Packed(values) if !values.may_be_negative(variable))
    }

    /// A copy in doubles.
    pub fn of_samples(self, samples: &[usize]) -> Array2<f64> {
        let mut copy = Array2::zeros((self.nrows(), samples.len()));
        for (mut copy, row) in copy.outer_iter_mut().zip(self.rows()) {
            copy.iter_mut().zip(samples).for_each(|(value, &i)| *value = row[i]);
        }
        copy
    }
}

impl<'a> From<ArrayView2<'a, f64>> for StoredView<'a> {
    fn from(values: ArrayView2<'a, f64>) -> Self {
        Self::Dense(values)
    }
}
