//! Turns independent normal values z into errors Ω^(−½) z, whose covariance is Ω⁻¹.
//!
//! The Cholesky factor of a random graph fills in until it needs q² memory. A polynomial in Ω needs
//! only products with Ω, and can match 1/√t on Ω's eigenvalues to more digits than are written.

use std::f64::consts::PI;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::Precision;

const ACCURACY: f64 = 1e-8;
const LANCZOS_STEPS: usize = 200;
/// With a smaller eigenvalue than this, Lanczos' estimate is no proof that Ω is positive definite.
const LEAST_EIGENVALUE: f64 = 1e-3;

/// A Chebyshev series for 1/√t on `centre ± radius`.
pub(super) struct InverseRoot {
    centre: f64,
    radius: f64,
    series: Vec<f64>,
}

impl InverseRoot {
    /// `None` unless Ω is positive definite.
    pub(super) fn of(omega: &Precision, rng: &mut ChaCha8Rng) -> Option<Self> {
        let (least, greatest) = extreme_eigenvalues(omega, rng);
        if least < LEAST_EIGENVALUE {
            return None;
        }
        // The estimates lie inside the spectrum, so leave room on both sides.
        let (low, high) = (0.9 * least, 1.02 * greatest);
        let (centre, radius) = ((high + low) / 2.0, (high - low) / 2.0);
        let decay = (high.sqrt() - low.sqrt()) / (high.sqrt() + low.sqrt());
        let terms = (ACCURACY.ln() / decay.ln()).ceil() as usize + 1;
        let coefficient = |degree: usize| {
            let angles = (0..terms).map(|i| PI * (i as f64 + 0.5) / terms as f64);
            let sum: f64 = angles
                .map(|angle| (degree as f64 * angle).cos() / (centre + radius * angle.cos()).sqrt())
                .sum();
            sum * if degree == 0 { 1.0 } else { 2.0 } / terms as f64
        };
        Some(Self { centre, radius, series: (0..terms).map(coefficient).collect() })
    }

    /// Ω^(−½) times several vectors at once, by Clenshaw's recurrence.
    pub(super) fn times<const LANES: usize>(
        &self,
        omega: &Precision,
        z: Vec<[f64; LANES]>,
    ) -> Vec<[f64; LANES]> {
        let mut last = vec![[0.0; LANES]; z.len()];
        let mut before_last = last.clone();
        for (degree, coefficient) in self.series.iter().enumerate().rev() {
            let factor = if degree == 0 { 1.0 } else { 2.0 } / self.radius;
            for (k, (next, z)) in before_last.iter_mut().zip(&z).enumerate() {
                let mut shifted = last[k].map(|value| -self.centre * value);
                for &(s, entry) in omega.row(k) {
                    shifted.iter_mut().zip(&last[s]).for_each(|(sum, value)| *sum += entry * value);
                }
                for lane in 0..LANES {
                    next[lane] = coefficient * z[lane] + factor * shifted[lane] - next[lane];
                }
            }
            std::mem::swap(&mut last, &mut before_last);
        }
        last
    }
}

/// By Lanczos' method, which reduces Ω to a small tridiagonal matrix with much the same extremes.
pub(super) fn extreme_eigenvalues(omega: &Precision, rng: &mut ChaCha8Rng) -> (f64, f64) {
    let length = |vector: &[f64]| vector.iter().map(|value| value * value).sum::<f64>().sqrt();
    let mut current: Vec<f64> = (0..omega.q()).map(|_| rng.sample(StandardNormal)).collect();
    let mut previous = vec![0.0; omega.q()];
    // Each row's diagonal entry, and the entry to the left of that.
    let mut tridiagonal = Vec::new();
    for step in 0..LANCZOS_STEPS {
        let norm = length(&current);
        if norm < 1e-10 {
            break;
        }
        current.iter_mut().for_each(|value| *value /= norm);
        let left = if step == 0 { 0.0 } else { norm };
        let mut diagonal = 0.0;
        for (k, next) in previous.iter_mut().enumerate() {
            let product: f64 = omega.row(k).iter().map(|&(s, entry)| entry * current[s]).sum();
            *next = product - left * *next;
            diagonal += *next * current[k];
        }
        previous.iter_mut().zip(&current).for_each(|(next, value)| *next -= diagonal * value);
        tridiagonal.push((diagonal, left));
        std::mem::swap(&mut current, &mut previous);
    }
    (eigenvalue(&tridiagonal, 0), eigenvalue(&tridiagonal, tridiagonal.len() - 1))
}

/// By bisection: as many eigenvalues lie below t as T − tI has negative pivots.
fn eigenvalue(tridiagonal: &[(f64, f64)], rank: usize) -> f64 {
    let mut high: f64 = tridiagonal.iter().map(|(diagonal, left)| diagonal.abs() + left).sum();
    let mut low = -high;
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        let pivots = tridiagonal.iter().scan(1.0, |pivot, (diagonal, left)| {
            *pivot = diagonal - middle - left * left / *pivot;
            Some(*pivot)
        });
        if pivots.filter(|&pivot| pivot < 0.0).count() > rank {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
