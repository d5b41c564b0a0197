//! The result of a fit, by the columns of the input.

use std::collections::BTreeSet;

use crate::data::Prepared;
use crate::presets::{Estimate, Tuning};
use crate::sparse::{self, Entry};

#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    /// One for each column of Y.
    pub responses: Vec<ResponseFit>,
    pub tuning: Tuning,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ResponseFit {
    /// Its column of B, in order of the columns of X.
    pub covariates: Vec<Effect>,
    /// Its column of Γ, in order of the columns of Y.
    pub neighbours: Vec<Effect>,
    pub intercept: f64,
    /// From the covariates alone.
    pub r2: f64,
    /// Given the covariates and the other responses.
    pub conditional_variance: f64,
    /// Some solution for it failed the KKT check.
    pub unconverged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effect {
    /// The column of X or of Y.
    pub column: usize,
    pub estimate: f64,
    /// The least-squares value and its standard error, unless the support is singular.
    pub refit: Option<(f64, f64)>,
}

impl Fit {
    pub(crate) fn new(
        prepared: &Prepared,
        estimate: Estimate,
        unconverged: &BTreeSet<u32>,
    ) -> Self {
        let (x, y, p) = (&prepared.covariates, &prepared.responses, prepared.data.p());
        // A constant response is its mean, and nothing else.
        let mut responses: Vec<_> = y
            .means
            .iter()
            .map(|&intercept| ResponseFit { intercept, ..ResponseFit::default() })
            .collect();
        for (k, (column, refit)) in estimate.columns.iter().zip(&estimate.refits).enumerate() {
            let effect = |entry: &Entry, column: usize| Effect {
                column,
                estimate: entry.value,
                refit: refit.of(entry.index),
            };
            let (beta, gamma) = sparse::split(column, p);
            let covariates: Vec<_> =
                beta.iter().map(|entry| effect(entry, x.columns[entry.index as usize])).collect();
            let unexplained =
                estimate.broadcast.residuals().lengths()[k] / prepared.data.responses.lengths()[k];
            let response = &mut responses[y.columns[k]];
            *response = ResponseFit {
                intercept: response.intercept
                    - covariates
                        .iter()
                        .map(|effect| effect.estimate * x.means[effect.column])
                        .sum::<f64>(),
                r2: if covariates.is_empty() { 0.0 } else { 1.0 - unexplained.powi(2) },
                covariates,
                neighbours: gamma
                    .iter()
                    .map(|entry| effect(entry, y.columns[entry.index as usize - p]))
                    .collect(),
                conditional_variance: refit.variance,
                unconverged: unconverged.contains(&(k as u32)),
            };
        }
        Self { responses, tuning: estimate.tuning }
    }
}
