//! What every worker holds during a stage.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Columns, Variables, Windows};
use crate::cancellation::checkpoint;
use crate::kernels::add_scaled;
use crate::sparse::{self, Column};

/// X and Y, centred, with no constant column and no duplicate covariate.
pub struct Dataset {
    pub covariates: Box<dyn Columns>,
    pub responses: Variables,
    /// The n of every formula: the samples, less the degrees of freedom of any adjustment.
    pub n: usize,
    #[doc(hidden)]
    pub windows: Option<Windows>,
}

impl Dataset {
    pub fn p(&self) -> usize {
        self.covariates.count()
    }

    pub fn q(&self) -> usize {
        self.responses.count()
    }

    /// The indices of the covariates, and then of the responses' residuals.
    pub(crate) fn columns_of_z(&self) -> Range<usize> {
        0..self.p() + self.q()
    }

    /// How many entries of B may be selected.
    pub(crate) fn possible_effects(&self) -> f64 {
        match self.windows.as_ref().filter(|windows| windows.cis_only) {
            Some(windows) => windows.pairs as f64,
            None => self.p() as f64 * self.q() as f64,
        }
    }

    /// The most that an initial estimate may select for one response.
    pub(crate) fn largest_initial_support(&self) -> usize {
        self.n / 4
    }
}

/// The data and an estimate of B, which together give Z = [X, Y − XB].
pub struct Broadcast {
    data: Arc<Dataset>,
    beta: Vec<Column>,
    residuals: OnceLock<Variables>,
}

impl Broadcast {
    /// `None` unless `beta` has one column over the covariates for each response.
    pub fn checked(data: Arc<Dataset>, beta: Vec<Column>) -> Option<Arc<Self>> {
        let fits = beta.len() == data.q()
            && beta.iter().all(|column| sparse::is_well_formed(column, data.p()));
        fits.then(|| Self::new(data, beta))
    }

    /// With the B of columns that hold β above γ.
    pub(crate) fn with_beta_of(data: &Arc<Dataset>, columns: &[Column]) -> Arc<Self> {
        let beta = columns.iter().map(|column| sparse::split(column, data.p()).0.to_vec());
        Self::new(Arc::clone(data), beta.collect())
    }

    fn new(data: Arc<Dataset>, beta: Vec<Column>) -> Arc<Self> {
        Arc::new(Self { data, beta, residuals: OnceLock::new() })
    }

    /// With B = 0.
    pub fn of_data(data: &Arc<Dataset>) -> Arc<Self> {
        Self::new(Arc::clone(data), vec![Column::new(); data.q()])
    }

    pub fn data(&self) -> &Arc<Dataset> {
        &self.data
    }

    pub fn beta(&self) -> &[Column] {
        &self.beta
    }

    /// Y − XB. Each process works it out on first use, which is cheaper than sending it.
    pub(crate) fn residuals(&self) -> &Variables {
        self.residuals.get_or_init(|| self.residuals_of(0..self.data.q()))
    }

    /// Those of some responses, worked out anew.
    pub(crate) fn residuals_of(
        &self,
        some: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> Variables {
        let Dataset { covariates, responses, .. } = &*self.data;
        let mut residuals = Variables::with_capacity(responses.samples(), some.len());
        let entries = some.clone().flat_map(|k| &self.beta[k]);
        let mut units = covariates.units(entries.map(|entry| entry.index as usize));
        for k in some {
            checkpoint();
            let length = responses.lengths()[k];
            residuals.push(length, |residual| {
                residual.copy_from_slice(responses.unit(k));
                for (entry, unit) in self.beta[k].iter().zip(&mut units) {
                    let own_length = covariates.lengths()[entry.index as usize];
                    add_scaled(residual, -entry.value * own_length / length, &unit);
                }
            });
        }
        residuals
    }

    /// The direction of the residual that is this column of Z, and its length.
    pub(crate) fn neighbour(&self, index: u32) -> (&[f64], f64) {
        let (residuals, k) = (self.residuals(), index as usize - self.data.p());
        (residuals.unit(k), residuals.lengths()[k])
    }

    pub(crate) fn columns(&self, indices: Vec<u32>) -> impl Iterator<Item = Regressor<'_>> {
        let (x, p) = (&self.data.covariates, self.data.p());
        let covariates = indices.iter().map(|&index| index as usize).filter(|&j| j < p);
        let mut of_covariates = x.units(covariates.collect::<Vec<_>>());
        indices.into_iter().filter_map(move |index| {
            let (unit, length) = match (index as usize) < p {
                true => (of_covariates.next()?, x.lengths()[index as usize]),
                false => {
                    let (unit, length) = self.neighbour(index);
                    (unit.into(), length)
                }
            };
            Some(Regressor { index, unit, length })
        })
    }
}

/// One column of Z.
pub(crate) struct Regressor<'a> {
    pub(crate) index: u32,
    pub(crate) unit: Cow<'a, [f64]>,
    pub(crate) length: f64,
}
