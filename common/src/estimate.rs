//! The result of a fit, by the columns of the input.

use std::collections::BTreeSet;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use crate::data::{Broadcast, Moments, Prepared, TermFit};
use crate::predictor::Predictor;
use crate::sparse::{self, Column, Entry};
use crate::stages::Refit;
use crate::tuning::Tuning;

/// What a preset gives, over the columns of the dataset.
pub(crate) struct Estimate {
    /// One a response: β above γ.
    pub(crate) columns: Vec<Column>,
    pub(crate) refits: Vec<Refit>,
    /// With this estimate's own B.
    pub(crate) broadcast: Arc<Broadcast>,
    /// Those of Y − XB, if the workers have given them.
    pub(crate) residual_lengths: Option<Vec<f64>>,
    pub(crate) tuning: Tuning,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// One for each column of X.
    pub covariates: Vec<Moments>,
    /// One for each column of Y.
    pub responses: Vec<ResponseFit>,
    /// One for each column of the adjustment.
    pub terms: Vec<TermFit>,
    pub tuning: Tuning,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ResponseFit {
    /// Its column of B, in order of the columns of X.
    pub covariates: Vec<Effect>,
    /// Its column of Γ, in order of the columns of Y.
    pub neighbours: Vec<Effect>,
    pub intercept: f64,
    /// The coefficient of each adjustment term.
    pub adjustment: Vec<f64>,
    /// Its standard deviation after any adjustment.
    pub deviation: f64,
    /// From the covariates alone.
    pub r2: f64,
    /// Given the covariates and the other responses.
    pub conditional_variance: f64,
    /// Some solution for it failed the KKT check, if only in a fold or a half-sample.
    pub unconverged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effect {
    /// The column of X or of Y.
    pub column: usize,
    pub estimate: f64,
    /// The least-squares value and its standard error, unless the support is singular. The error is
    /// NaN if it would be far too small, as where the response nearly copies its neighbours.
    pub refit: Option<(f64, f64)>,
    /// The share of half-samples that select it, if any were drawn.
    pub stability: Option<f64>,
}

impl Effect {
    /// That of the refit, if there is one that can be trusted.
    pub fn std_error(&self) -> Option<f64> {
        self.refit.map(|(_, error)| error).filter(|error| !error.is_nan())
    }
}

impl Fit {
    pub(crate) fn new(
        prepared: &Prepared,
        estimate: Estimate,
        unconverged: &BTreeSet<usize>,
    ) -> Self {
        let (x, y, p) = (&prepared.covariates, &prepared.responses, prepared.data.p());
        let mut responses = vec![ResponseFit::default(); y.moments.len()];
        let residual_lengths = (estimate.residual_lengths.as_deref())
            .unwrap_or_else(|| estimate.broadcast.residuals().lengths());
        for (k, (column, refit)) in estimate.columns.iter().zip(&estimate.refits).enumerate() {
            // The column of the input is `scale` times the one that was fitted.
            let effect = |entry: &Entry, column: usize, scale: f64| Effect {
                column,
                estimate: entry.value / scale,
                refit: (refit.of(entry.index))
                    .map(|(value, error)| (value / scale, error.unwrap_or(f64::NAN) / scale.abs())),
                stability: None,
            };
            let of_covariate = |entry: &Entry| {
                let variant = prepared.variant_for(k, entry.index as usize);
                effect(entry, variant.column, variant.scale)
            };
            let of_neighbour =
                |entry: &Entry| effect(entry, y.columns[entry.index as usize - p], 1.0);
            let (beta, gamma) = sparse::split(column, p);
            let mut covariates: Vec<_> = beta.iter().map(of_covariate).collect();
            covariates.sort_by_key(|effect| effect.column);
            let unexplained = residual_lengths[k] / prepared.data.responses.lengths()[k];
            responses[y.columns[k]] = ResponseFit {
                covariates,
                neighbours: gamma.iter().map(of_neighbour).collect(),
                r2: if beta.is_empty() { 0.0 } else { 1.0 - unexplained.powi(2) },
                conditional_variance: refit.variance,
                unconverged: unconverged.contains(&k),
                ..ResponseFit::default()
            };
        }
        for (column, response) in responses.iter_mut().enumerate() {
            response.add_unpenalised_part(prepared, column);
        }
        Self {
            covariates: x.moments.clone(),
            responses,
            terms: prepared.adjustment.terms.clone(),
            tuning: estimate.tuning,
        }
    }

    /// For an estimator that is not a preset. It gives, for each response of the dataset, β above
    /// γ and the conditional variance. There is no refit.
    pub fn of_baseline(
        prepared: &Prepared,
        columns: Vec<Column>,
        variances: Vec<f64>,
        penalties: [f64; 2],
        converged: bool,
    ) -> Self {
        let refit =
            |variance| Refit { coefficients: Column::new(), std_errors: Vec::new(), variance };
        let estimate = Estimate {
            broadcast: Broadcast::with_beta_of(&prepared.data, &columns),
            residual_lengths: None,
            columns,
            refits: variances.into_iter().map(refit).collect(),
            tuning: Tuning { penalties: Some(penalties), ..Tuning::default() },
        };
        let unconverged = if converged { 0 } else { prepared.data.q() };
        Self::new(prepared, estimate, &(0..unconverged).collect())
    }

    /// One response a row, for samples with the same variables as the input.
    pub fn predict(&self, x: ArrayView2<f64>, adjust: Option<ArrayView2<f64>>) -> Array2<f64> {
        let p = self.covariates.len();
        let effects = |response: &ResponseFit| {
            let covariates = response.covariates.iter().map(|e| (e.column, e.estimate));
            covariates.chain((p..).zip(response.adjustment.iter().copied())).collect()
        };
        let covariate_means = self.covariates.iter().map(|covariate| covariate.mean);
        let predictor = Predictor {
            means: covariate_means.chain(self.terms.iter().map(|term| term.mean)).collect(),
            intercepts: self.responses.iter().map(|response| response.intercept).collect(),
            effects: self.responses.iter().map(effects).collect(),
        };
        predictor.predict(x, adjust)
    }
}

impl ResponseFit {
    /// Least squares of y − Xβ on the intercept and the adjustment terms.
    fn add_unpenalised_part(&mut self, prepared: &Prepared, column: usize) {
        let (x, y) = (&prepared.covariates, &prepared.responses);
        let mut loadings = y.loadings(column, &prepared.adjustment).into_owned();
        Moments { mean: self.intercept, deviation: self.deviation } = y.moments[column];
        for effect in &self.covariates {
            self.intercept -= effect.estimate * x.moments[effect.column].mean;
            let explained = x.loadings(effect.column, &prepared.adjustment);
            for (loading, explained) in loadings.iter_mut().zip(&*explained) {
                *loading -= effect.estimate * explained;
            }
        }
        self.adjustment = prepared.adjustment.in_terms(&loadings);
        for (coefficient, term) in self.adjustment.iter().zip(&prepared.adjustment.terms) {
            self.intercept -= coefficient * term.mean;
        }
    }
}
