//! The graphical Lasso of Friedman, Hastie and Tibshirani (2008). It minimises
//!
//! ```text
//! −log|Ω| + tr(SΩ) + Σ_{s≠k} ρ_sk |ω_sk|
//! ```
//!
//! by improving one column of W = Ω⁻¹ at a time, which is a Lasso with W as its Gram matrix.

use super::dense::{Matrix, add_scaled, soft_threshold};
use super::newton;
use crate::cancellation::checkpoint;

const MOST_SWEEPS: usize = 1000;
/// Smaller changes in a correlation are rounding error.
const ROUNDING: f64 = 1e-13;

/// The non-zeros of a vector.
pub(super) type Sparse = Vec<(usize, f64)>;

/// Symmetric.
#[derive(Clone)]
pub(super) struct Omega {
    pub(super) diagonal: Vec<f64>,
    /// Each row's other non-zeros, in order.
    pub(super) neighbours: Vec<Sparse>,
}

impl Omega {
    pub(super) fn dense(&self) -> Matrix {
        let mut matrix = Matrix::zeros(self.diagonal.len(), self.diagonal.len());
        for (k, row) in self.neighbours.iter().enumerate() {
            matrix[k][k] = self.diagonal[k];
            row.iter().for_each(|&(s, value)| matrix[k][s] = value);
        }
        matrix
    }
}

/// Keeps its last solution as the start of the next.
pub(super) struct Glasso {
    w: Matrix,
    /// For each k, the regression of variable k on the others under W.
    gamma: Vec<Sparse>,
}

impl Glasso {
    pub(super) fn new(q: usize) -> Self {
        let mut w = Matrix::zeros(q, q);
        (0..q).for_each(|k| w[k][k] = 1.0);
        Self { w, gamma: vec![Sparse::new(); q] }
    }

    /// Stops when no entry of W moves by `tolerance` times its two conditional deviations: with
    /// nearly collinear responses, Ω is that sensitive to W. `None` if W turns out singular, as it
    /// does when S is singular and there is no penalty.
    pub(super) fn solve(
        &mut self,
        s: &Matrix,
        rho: impl Fn(usize, usize) -> f64,
        tolerance: f64,
    ) -> Option<Omega> {
        let q = self.gamma.len();
        let deviations: Vec<f64> = (0..q).map(|k| s[k][k].sqrt()).collect();
        self.make_feasible(s, &deviations, &rho);
        let (mut column, mut diagonal) = (vec![0.0; q], vec![0.0; q]);
        // The least change in W that counts is the product of two of these.
        let mut resolution: Vec<f64> = deviations.iter().map(|d| d * tolerance.sqrt()).collect();
        for _ in 0..MOST_SWEEPS {
            let mut has_moved = false;
            for k in 0..q {
                checkpoint();
                // Tighter than the sweeps, or its own error would keep them going.
                let least_move = (0.1 * resolution[k].powi(2)).powi(2) / s[k][k];
                self.regress(k, &s[k], |j| rho(j, k), least_move, &mut column);
                let explained: f64 =
                    self.gamma[k].iter().map(|&(j, gamma)| gamma * column[j]).sum();
                let variance = s[k][k] - explained;
                diagonal[k] = (variance > 1e-10 * s[k][k]).then(|| variance.recip())?;
                resolution[k] = (tolerance * variance).max(ROUNDING * s[k][k]).sqrt();
                column[k] = s[k][k];
                for (j, &value) in column.iter().enumerate() {
                    let change = (value - self.w[k][j]).abs();
                    if change > 0.0 {
                        has_moved |= change > resolution[j] * resolution[k];
                        (self.w[k][j], self.w[j][k]) = (value, value);
                    }
                }
            }
            if !has_moved {
                break;
            }
        }
        Some(self.omega(diagonal))
    }

    /// The method stays positive definite only from a positive definite W within ρ of S. The old W
    /// is moved towards the new S until it is that near, which keeps it positive definite.
    fn make_feasible(&mut self, s: &Matrix, deviations: &[f64], rho: impl Fn(usize, usize) -> f64) {
        let q = deviations.len();
        let rescaling: Vec<f64> = (0..q).map(|k| deviations[k] / self.w[k][k].sqrt()).collect();
        let mut share = 1.0_f64;
        for k in 0..q {
            for (j, (w, s)) in self.w[k].iter_mut().zip(&s[k]).enumerate() {
                *w = if j == k { 0.0 } else { *w * (rescaling[j] * rescaling[k]) - s };
                if share * w.abs() > rho(j, k) {
                    share = rho(j, k) / w.abs();
                }
            }
        }
        for k in 0..q {
            self.w[k].iter_mut().zip(&s[k]).for_each(|(w, s)| *w = s + share * *w);
        }
    }

    /// Minimises ½ γᵀWγ − sᵀγ + Σ ρ_j |γ_j| with γ_k = 0, and leaves Wγ in `fitted`.
    fn regress(
        &mut self,
        k: usize,
        s: &[f64],
        rho: impl Fn(usize) -> f64,
        least_move: f64,
        fitted: &mut [f64],
    ) {
        let (w, gamma) = (&self.w, &mut self.gamma[k]);
        for _ in 0..MOST_SWEEPS {
            descend(gamma, w, s, &rho, least_move);
            fitted.fill(0.0);
            gamma.iter().for_each(|&(j, value)| add_scaled(fitted, value, &w[j]));
            let active = gamma.len();
            for (j, (s, fitted)) in s.iter().zip(&*fitted).enumerate() {
                let excess = (s - fitted).abs() - rho(j);
                if excess > 0.0
                    && j != k
                    && excess * excess > least_move * w[j][j]
                    && gamma[..active].binary_search_by_key(&j, |entry| entry.0).is_err()
                {
                    gamma.push((j, 0.0));
                }
            }
            if gamma.len() == active {
                return;
            }
            gamma.sort_unstable_by_key(|entry| entry.0);
        }
    }

    /// The two regressions of a pair agree to within the tolerance, and their mean is taken.
    fn omega(&self, diagonal: Vec<f64>) -> Omega {
        let mut neighbours = vec![Sparse::new(); diagonal.len()];
        for (k, gamma) in self.gamma.iter().enumerate() {
            for &(s, value) in gamma {
                let half = -value * diagonal[k] / 2.0;
                neighbours[k].push((s, half));
                neighbours[s].push((k, half));
            }
        }
        for row in &mut neighbours {
            row.sort_unstable_by_key(|entry| entry.0);
            let pairs = row.chunk_by(|a, b| a.0 == b.0);
            let sums = pairs.map(|halves| (halves[0].0, halves.iter().map(|half| half.1).sum()));
            *row = sums.filter(|&(_, value)| value != 0.0).collect();
        }
        Omega { diagonal, neighbours }
    }
}

/// Coordinate descent over the entries that `gamma` lists, until no step gains `least_move`.
fn descend(gamma: &mut Sparse, w: &Matrix, s: &[f64], rho: impl Fn(usize) -> f64, least_move: f64) {
    let unexplained = |gamma: &Sparse, j: usize| {
        let row = &w[j];
        s[j] - gamma.iter().map(|&(i, value)| row[i] * value).sum::<f64>()
    };
    let mut work = 0.0;
    for _ in 0..MOST_SWEEPS {
        let mut largest_move = 0.0_f64;
        for at in 0..gamma.len() {
            let (j, old) = gamma[at];
            let new = soft_threshold(unexplained(gamma, j) + w[j][j] * old, rho(j)) / w[j][j];
            gamma[at].1 = new;
            largest_move = largest_move.max((new - old).powi(2) * w[j][j]);
        }
        gamma.retain(|&(_, value)| value != 0.0);
        if largest_move <= least_move {
            return;
        }
        // An exact step, whenever the sweeps have cost as much as one.
        work += (gamma.len() as f64).powi(2);
        if work >= newton::cost(gamma.len()) {
            work = 0.0;
            let hessian = Matrix::lower(gamma.len(), |a, b| w[gamma[a].0][gamma[b].0]);
            let pull = |&(j, value): &(usize, f64)| unexplained(gamma, j) - rho(j).copysign(value);
            let mut values: Vec<f64> = gamma.iter().map(|entry| entry.1).collect();
            newton::step(hessian, gamma.iter().map(pull).collect(), &mut values);
            gamma.iter_mut().zip(values).for_each(|(entry, value)| entry.1 = value);
        }
    }
}
