//! The little dense algebra that ALT needs.

use std::ops::{Index, IndexMut};

/// `matrix[k]` is row k.
#[derive(Clone)]
pub(super) struct Matrix {
    width: usize,
    values: Vec<f64>,
}

impl Index<usize> for Matrix {
    type Output = [f64];

    #[inline]
    fn index(&self, k: usize) -> &[f64] {
        &self.values[k * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, k: usize) -> &mut [f64] {
        &mut self.values[k * self.width..][..self.width]
    }
}

impl Matrix {
    pub(super) fn zeros(rows: usize, width: usize) -> Self {
        Self { width, values: vec![0.0; rows * width] }
    }

    /// Replaces the lower triangle of a symmetric A by L, where LLᵀ = A. `None` unless A is
    /// positive definite.
    pub(super) fn into_cholesky(mut self) -> Option<Cholesky> {
        for k in 0..self.width {
            for s in 0..k {
                self[k][s] = (self[k][s] - dot(&self[k][..s], &self[s][..s])) / self[s][s];
            }
            let pivot = self[k][k] - dot(&self[k][..k], &self[k][..k]);
            self[k][k] = (pivot > 1e-13 * self[k][k]).then(|| pivot.sqrt())?;
        }
        Some(Cholesky(self))
    }
}

pub(super) struct Cholesky(Matrix);

impl Cholesky {
    pub(super) fn log_determinant(&self) -> f64 {
        (0..self.0.width).map(|k| 2.0 * self.0[k][k].ln()).sum()
    }

    pub(super) fn column_of_inverse(&self, k: usize) -> Vec<f64> {
        let lower = &self.0;
        let mut column = vec![0.0; lower.width];
        column[k] = 1.0;
        for s in k..lower.width {
            column[s] = (column[s] - dot(&lower[s][k..s], &column[k..s])) / lower[s][s];
        }
        for s in (0..lower.width).rev() {
            let value = column[s] / lower[s][s];
            column[s] = value;
            add_scaled(&mut column[..s], -value, &lower[s][..s]);
        }
        column
    }
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums let the compiler use vector instructions.
    let mut sums = [0.0; 8];
    let ((a_eights, a_rest), (b_eights, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    for (a, b) in a_eights.iter().zip(b_eights) {
        for i in 0..8 {
            sums[i] += a[i] * b[i];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline]
pub(super) fn add_scaled(sum: &mut [f64], scale: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += scale * value);
}

#[inline]
pub(super) fn soft_threshold(value: f64, threshold: f64) -> f64 {
    (value.abs() - threshold).max(0.0).copysign(value)
}

/// How far `pull`, the negative gradient of a smooth loss, is from the subgradient of
/// `penalty · |value|`.
pub(super) fn kkt_violation(pull: f64, value: f64, penalty: f64) -> f64 {
    if value == 0.0 {
        (pull.abs() - penalty).max(0.0)
    } else {
        (pull - penalty.copysign(value)).abs()
    }
}
