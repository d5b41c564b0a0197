//! The way back from the variables of a dataset to the columns of the input.

use std::borrow::Cow;
use std::sync::Arc;

use ndarray::ArrayView1;
use serde::{Deserialize, Serialize};

use super::adjustment::Adjustment;
use super::centring::Centre;
use super::status::Status;
use crate::kernels::padded;
use crate::packed::Packed;

pub(crate) struct Origin {
    /// For each variable of the dataset, its column in the input.
    pub(crate) columns: Vec<usize>,
    /// These have one for each column of the input.
    pub(crate) moments: Vec<Moments>,
    pub(super) loadings: Loadings,
    /// Whether it is a duplicate that runs against its original.
    pub(super) are_mirrored: Vec<bool>,
    pub(super) statuses: Vec<Status>,
}

/// Of a column of the input.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    pub mean: f64,
    /// Its standard deviation after any adjustment; zero if it is set aside before that.
    pub deviation: f64,
}

/// On the axes of the adjustment.
pub(super) enum Loadings {
    Held(Vec<Vec<f64>>),
    /// They would outweigh packed genotypes, and only those of the selected ones are wanted.
    OfStore {
        store: Arc<Packed>,
        fitted: Vec<usize>,
    },
}

impl Loadings {
    pub(super) fn of_store(store: &Arc<Packed>, fitted: &[usize]) -> Self {
        Self::OfStore { store: Arc::clone(store), fitted: fitted.to_vec() }
    }
}

impl Origin {
    pub(super) fn with_capacity(count: usize, loadings: Loadings) -> Self {
        Self {
            columns: Vec::with_capacity(count),
            moments: Vec::with_capacity(count),
            loadings,
            are_mirrored: Vec::with_capacity(count),
            statuses: Vec::with_capacity(count),
        }
    }

    /// For the next column of the input.
    pub(super) fn push(&mut self, status: Status, moments: Moments, is_mirrored: bool) {
        self.statuses.push(status);
        self.moments.push(moments);
        self.are_mirrored.push(is_mirrored);
    }

    pub(crate) fn loadings(&self, column: usize, adjustment: &Adjustment) -> Cow<'_, [f64]> {
        let (store, fitted) = match &self.loadings {
            Loadings::Held(all) => return all[column].as_slice().into(),
            Loadings::OfStore { store, fitted } => (store, fitted),
        };
        let centre = Centre { mean: self.moments[column].mean, spread: 1.0 };
        let mut centred = vec![0.0; padded(fitted.len())];
        centre.write(ArrayView1::from(&store.values(column)), fitted, 0.0, &mut centred);
        adjustment.project_off(&mut centred, &mut []).into()
    }
}
