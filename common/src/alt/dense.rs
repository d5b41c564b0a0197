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

    /// A square with only its lower triangle filled.
    pub(super) fn lower(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut matrix = Self::zeros(size, size);
        for k in 0..size {
            matrix[k][..=k].iter_mut().enumerate().for_each(|(s, value)| *value = entry(k, s));
        }
        matrix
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
        Some(Cholesky { size: self.width, lower: self })
    }
}

pub(super) struct Cholesky {
    /// The rows and columns of `lower` that are in use.
    size: usize,
    lower: Matrix,
}

impl Cholesky {
    pub(super) fn log_determinant(&self) -> f64 {
        (0..self.size).map(|k| 2.0 * self.lower[k][k].ln()).sum()
    }

    /// A⁻¹b
    pub(super) fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let lower = &self.lower;
        for s in 0..self.size {
            b[s] = (b[s] - dot(&lower[s][..s], &b[..s])) / lower[s][s];
        }
        for s in (0..self.size).rev() {
            let value = b[s] / lower[s][s];
            b[s] = value;
            add_scaled(&mut b[..s], -value, &lower[s][..s]);
        }
        b
    }

    /// Becomes the factor of A without row and column k.
    pub(super) fn remove(&mut self, k: usize) {
        let Matrix { width, values } = &mut self.lower;
        values.copy_within((k + 1) * *width..self.size * *width, k * *width);
        self.size -= 1;
        // Each row that moved up now ends one column too late. Rotations clear that column.
        for s in k..self.size {
            let (a, b) = (self.lower[s][s], self.lower[s][s + 1]);
            let (cos, sin) = (a / a.hypot(b), b / a.hypot(b));
            for row in s..self.size {
                let pair = &mut self.lower[row][s..s + 2];
                (pair[0], pair[1]) = (cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]);
            }
        }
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
