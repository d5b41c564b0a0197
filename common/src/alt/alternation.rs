//! ALT at one pair of penalties.
//!
//! It works on covariates and responses of length one, so that one tolerance serves any units. The
//! units go into the penalties instead, which leaves the problem as it was.

use super::AltError;
use super::dense::{Matrix, add_scaled, dot, kkt_violation, soft_threshold};
use super::glasso::{Glasso, Omega, Sparse};
use super::newton;
use crate::cancellation::checkpoint;
use crate::data::Dataset;
use crate::sparse::{Column, Entry};

const MOST_ALTERNATIONS: usize = 1000;
/// B need not be exact for an Ω that is about to change.
const SWEEPS_PER_ALTERNATION: usize = 5;
/// The Hessian of a larger support would take too much memory.
const LARGEST_EXACT_STEP: usize = 3000;
/// A response with less than this share of its sum of squares left is fitted exactly.
const EXACT_FIT: f64 = 1e-8;

pub(super) struct Alternation<'a> {
    data: &'a Dataset,
    /// Each response's column of B, in order.
    pub(super) beta: Vec<Sparse>,
    pub(super) omega: Omega,
    /// One response a row.
    residuals: Matrix,
    /// S, the inner products of the residuals.
    covariance: Matrix,
    glasso: Glasso,
    /// One over each response's standard deviation.
    inverse_deviations: Vec<f64>,
}

impl<'a> Alternation<'a> {
    /// At B = 0 and a diagonal Ω.
    pub(super) fn new(data: &'a Dataset) -> Self {
        let (q, y) = (data.q(), &data.responses);
        let mut alternation = Self {
            data,
            beta: Vec::new(),
            omega: Omega { diagonal: vec![1.0; q], neighbours: vec![Sparse::new(); q] },
            residuals: Matrix::zeros(q, y.unit(0).len()),
            covariance: Matrix::zeros(q, q),
            glasso: Glasso::new(q),
            inverse_deviations: y.lengths().iter().map(|y| (data.n as f64).sqrt() / y).collect(),
        };
        alternation.restart_from(vec![Sparse::new(); q]);
        alternation
    }

    pub(super) fn restart_from(&mut self, beta: Vec<Sparse>) {
        for (k, column) in beta.iter().enumerate() {
            self.residuals[k].copy_from_slice(self.data.responses.unit(k));
            for &(j, value) in column {
                add_scaled(&mut self.residuals[k], -value, &self.data.covariates.unit(j));
            }
        }
        self.glasso = Glasso::new(beta.len());
        self.beta = beta;
        self.update_covariance();
    }

    /// The least λ₁ and λ₂ that keep B = 0 and a diagonal Ω. Call it before any solving.
    pub(super) fn largest_penalties(&self) -> [f64; 2] {
        let mut largest = [0.0_f64; 2];
        for k in 0..self.data.q() {
            checkpoint();
            for j in 0..self.data.p() {
                let pull = dot(&self.data.covariates.unit(j), &self.residuals[k]);
                largest[0] = largest[0].max(pull.abs() / self.beta_weight(j, k));
            }
            for (s, covariance) in self.covariance[k][..k].iter().enumerate() {
                largest[1] = largest[1].max(covariance.abs() / self.omega_weight(s, k));
            }
        }
        largest
    }

    /// Alternates until B stands still, or some response has more than `most_covariates`.
    pub(super) fn solve(
        &mut self,
        [lambda_1, lambda_2]: [f64; 2],
        tolerance: f64,
        most_covariates: usize,
    ) -> Result<(), AltError> {
        let mut work = 0.0;
        for _ in 0..MOST_ALTERNATIONS {
            let scale = &self.inverse_deviations;
            let rho = |s: usize, k: usize| lambda_2 * (scale[s] * scale[k]);
            self.omega =
                self.glasso.solve(&self.covariance, rho, tolerance).ok_or(AltError::Singular)?;
            let largest_move = self.sweep(lambda_1, Scope::All);
            let enough = tolerance.max(0.1 * largest_move);
            if !(0..SWEEPS_PER_ALTERNATION).any(|_| self.sweep(lambda_1, Scope::Support) <= enough)
            {
                // An exact step, whenever slow alternations have cost as much as one.
                let (p, q, support) = (self.data.p(), self.data.q(), self.coefficients());
                let products = (p + q) * q + 3 * SWEEPS_PER_ALTERNATION * support;
                work += products as f64 * self.data.n as f64;
                if work >= newton::cost(support) && support <= LARGEST_EXACT_STEP {
                    work = 0.0;
                    self.exact_step(lambda_1);
                }
            }
            if largest_move > 0.0 {
                self.update_covariance();
            }
            let is_saturated = |(k, column): (usize, &Sparse)| {
                column.len() > most_covariates || !(EXACT_FIT..).contains(&self.covariance[k][k])
            };
            if self.beta.iter().enumerate().any(is_saturated) {
                return Err(AltError::Saturated);
            }
            if largest_move < tolerance {
                break;
            }
        }
        Ok(())
    }

    /// One pass of coordinate descent on B. Returns the largest step, in conditional deviations.
    fn sweep(&mut self, lambda: f64, scope: Scope) -> f64 {
        let x = &self.data.covariates;
        let mut largest_move = 0.0_f64;
        let mut conditional = Vec::new();
        for k in 0..self.data.q() {
            checkpoint();
            let support = std::mem::take(&mut self.beta[k]);
            if support.is_empty() && scope == Scope::Support {
                continue;
            }
            self.conditional_residual(k, &mut conditional);
            let omega = self.omega.diagonal[k];
            let mut step = |j: usize, old: f64| {
                let threshold = lambda * self.beta_weight(j, k) / omega;
                let new = soft_threshold(old + dot(&x.unit(j), &conditional), threshold);
                if new != old {
                    add_scaled(&mut conditional, old - new, &x.unit(j));
                    add_scaled(&mut self.residuals[k], old - new, &x.unit(j));
                    largest_move = largest_move.max((new - old).abs() * omega.sqrt());
                }
                (new != 0.0).then_some((j, new))
            };
            self.beta[k] = match scope {
                Scope::Support => support.iter().filter_map(|&(j, old)| step(j, old)).collect(),
                Scope::All => with_zeros(&support, x.count())
                    .enumerate()
                    .filter_map(|(j, old)| step(j, old))
                    .collect(),
            };
        }
        largest_move
    }

    /// Minimises over the non-zeros of B. Their Hessian is a part of Ω ⊗ XᵀX.
    fn exact_step(&mut self, lambda: f64) {
        let x = &self.data.covariates;
        let (mut entries, mut values, mut pull) = (Vec::new(), Vec::new(), Vec::new());
        let mut conditional = Vec::new();
        for (k, column) in self.beta.iter().enumerate() {
            self.conditional_residual(k, &mut conditional);
            for &(j, beta) in column {
                let penalty = (lambda * self.beta_weight(j, k)).copysign(beta);
                pull.push(self.omega.diagonal[k] * dot(&x.unit(j), &conditional) - penalty);
                entries.push((j, k));
                values.push(beta);
            }
        }
        let mut used: Vec<usize> = entries.iter().map(|entry| entry.0).collect();
        used.sort_unstable();
        used.dedup();
        let slots: Vec<_> = entries.iter().map(|e| used.partition_point(|&j| j < e.0)).collect();
        let gram = Matrix::lower(used.len(), |a, b| dot(&x.unit(used[a]), &x.unit(used[b])));
        let omega = self.omega.dense();
        let hessian = Matrix::lower(entries.len(), |a, b| {
            omega[entries[a].1][entries[b].1] * gram[slots[a].max(slots[b])][slots[a].min(slots[b])]
        });
        newton::step(hessian, pull, &mut values);

        let mut values = values.into_iter();
        for (k, column) in self.beta.iter_mut().enumerate() {
            for ((j, old), new) in column.iter_mut().zip(&mut values) {
                add_scaled(&mut self.residuals[k], *old - new, &x.unit(*j));
                *old = new;
            }
            column.retain(|&(_, beta)| beta != 0.0);
        }
    }

    /// What neither the covariates nor the neighbours explain of response k: (EΩ)_k / ω_kk.
    fn conditional_residual(&self, k: usize, residual: &mut Vec<f64>) {
        self.residuals[k].clone_into(residual);
        for &(s, omega) in &self.omega.neighbours[k] {
            add_scaled(residual, omega / self.omega.diagonal[k], &self.residuals[s]);
        }
    }

    fn update_covariance(&mut self) {
        for k in 0..self.data.q() {
            for s in 0..=k {
                let product = dot(&self.residuals[k], &self.residuals[s]);
                (self.covariance[k][s], self.covariance[s][k]) = (product, product);
            }
        }
    }

    /// Includes the ½ that the gradient of a square leaves.
    fn beta_weight(&self, j: usize, k: usize) -> f64 {
        self.data.responses.lengths()[k] / self.data.covariates.lengths()[j] / 2.0
    }

    fn omega_weight(&self, s: usize, k: usize) -> f64 {
        self.inverse_deviations[s] * self.inverse_deviations[k]
    }

    /// n (tr SΩ − log|Ω|) + (coefficients + edges) log n, up to a constant.
    pub(super) fn bic(&self) -> Option<f64> {
        let Omega { diagonal, neighbours } = &self.omega;
        let row_of_trace = |k: usize| {
            let entries = neighbours[k].iter().copied().chain([(k, diagonal[k])]);
            entries.map(|(s, omega)| omega * self.covariance[k][s]).sum::<f64>()
        };
        let trace: f64 = (0..diagonal.len()).map(row_of_trace).sum();
        let log_determinant = self.omega.dense().into_cholesky()?.log_determinant();
        let (n, parameters) = (self.data.n as f64, self.coefficients() + self.edges());
        Some(n * (trace - log_determinant) + parameters as f64 * n.ln())
    }

    pub(super) fn coefficients(&self) -> usize {
        self.beta.iter().map(Vec::len).sum()
    }

    pub(super) fn edges(&self) -> usize {
        self.omega.neighbours.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// The worst breach of the KKT conditions for B and for Ω, on the scale of a correlation. It
    /// inverts Ω afresh, so it does not rely on the solver's own W.
    pub(super) fn kkt_violation(&self, [lambda_1, lambda_2]: [f64; 2]) -> Option<f64> {
        let factor = self.omega.dense().into_cholesky()?;
        let (x, s, q) = (&self.data.covariates, &self.covariance, self.data.q());
        let (mut worst, mut conditional) = (0.0_f64, Vec::new());
        for k in 0..q {
            self.conditional_residual(k, &mut conditional);
            let omega = self.omega.diagonal[k];
            for (j, beta) in with_zeros(&self.beta[k], x.count()).enumerate() {
                let penalty = lambda_1 * self.beta_weight(j, k) / omega;
                let violation = kkt_violation(dot(&x.unit(j), &conditional), beta, penalty);
                worst = worst.max(violation * omega.sqrt());
            }
            let w = factor.solve((0..q).map(|j| f64::from(j == k)).collect());
            for (j, omega) in with_zeros(&self.omega.neighbours[k], q).enumerate() {
                let penalty = if j == k { 0.0 } else { lambda_2 * self.omega_weight(j, k) };
                let violation = kkt_violation(w[j] - s[k][j], omega, penalty);
                worst = worst.max(violation / (s[j][j] * s[k][k]).sqrt());
            }
        }
        Some(worst)
    }

    /// β above γ = −Ω₋k,k / ω_kk for each response, and each 1/ω_kk, in the data's units.
    pub(super) fn estimate(&self) -> (Vec<Column>, Vec<f64>) {
        let (x, y) = (self.data.covariates.lengths(), self.data.responses.lengths());
        let entry = |index: usize, value| Entry { index: index as u32, value };
        let response = |(k, &diagonal): (usize, &f64)| {
            let beta = self.beta[k].iter().map(|&(j, beta)| entry(j, beta * y[k] / x[j]));
            let gamma = (self.omega.neighbours[k].iter())
                .map(|&(s, omega)| entry(x.len() + s, -omega / diagonal * y[k] / y[s]));
            (beta.chain(gamma).collect(), (diagonal * self.omega_weight(k, k)).recip())
        };
        self.omega.diagonal.iter().enumerate().map(response).unzip()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    All,
    Support,
}

fn with_zeros(sparse: &Sparse, length: usize) -> impl Iterator<Item = f64> {
    let mut entries = sparse.iter().peekable();
    (0..length).map(move |j| entries.next_if(|entry| entry.0 == j).map_or(0.0, |entry| entry.1))
}
