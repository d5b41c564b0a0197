//! The little dense algebra that ALT needs.

use std::ops::{Index, IndexMut};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{
    LltRegularization, cholesky_in_place, cholesky_in_place_scratch,
};
use faer::linalg::cholesky::llt::solve::solve_in_place;
use faer::linalg::cholesky::llt::update::rank_r_update_clobber;
use faer::{ColMut, MatMut, MatRef, Par, Spec};

/// As a share of its diagonal entry. A smaller pivot is what rounding leaves of zero.
const SMALLEST_PIVOT: f64 = 1e-13;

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

    /// Factors a symmetric A, given by its lower triangle, in its own memory. `None` unless A is
    /// positive definite by more than rounding.
    pub(super) fn into_cholesky(mut self) -> Option<Cholesky> {
        let size = self.width;
        let diagonal: Vec<f64> = (0..size).map(|k| self[k][k]).collect();
        // faer is fastest on columns, so the triangle is mirrored and the rows are read as those.
        for k in 0..size {
            (0..k).for_each(|s| self[s][k] = self[k][s]);
        }
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Spec::default()));
        cholesky_in_place(
            MatMut::from_column_major_slice_mut(&mut self.values, size, size),
            LltRegularization::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Spec::default(),
        )
        .ok()?;
        let is_definite = (0..size).all(|k| self[k][k].powi(2) > SMALLEST_PIVOT * diagonal[k]);
        is_definite.then_some(Cholesky { columns: self })
    }
}

/// L, where LLᵀ = A. It works on one thread, so that no digit depends on how many there are.
pub(super) struct Cholesky {
    /// `columns[k][k..]` is column k of L.
    columns: Matrix,
}

impl Cholesky {
    pub(super) fn log_determinant(&self) -> f64 {
        (0..self.columns.width).map(|k| 2.0 * self.columns[k][k].ln()).sum()
    }

    /// A⁻¹b
    pub(super) fn solve(&self, mut b: Vec<f64>) -> Vec<f64> {
        let size = self.columns.width;
        solve_in_place(
            MatRef::from_column_major_slice(&self.columns.values, size, size),
            MatMut::from_column_major_slice_mut(&mut b, size, 1),
            Par::Seq,
            MemStack::new(&mut []),
        );
        b
    }

    /// Becomes the factor of A with row and column k replaced by those of the identity, so that
    /// the other unknowns are solved for as if k were not there. `None` if a number overflows.
    pub(super) fn decouple(&mut self, k: usize) -> Option<()> {
        let size = self.columns.width;
        let mut lower = MatMut::from_column_major_slice_mut(&mut self.columns.values, size, size);
        // The later columns take over what column k gave to A.
        let (_, _, before, later) = lower.as_mut().split_at_mut(k + 1, k + 1);
        let mut weight = [1.0];
        let weight = ColMut::from_slice_mut(&mut weight).as_diagonal_mut();
        rank_r_update_clobber(later, before.subcols_mut(k, 1), weight).ok()?;
        lower.as_mut().row_mut(k).fill(0.0);
        lower.as_mut().col_mut(k).fill(0.0);
        lower[(k, k)] = 1.0;
        Some(())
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

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(k: usize, s: usize) -> f64 {
        1.0 / (1 + k.abs_diff(s)) as f64
    }

    #[test]
    fn decoupled_unknowns_stay_zero_and_the_others_solve_their_own_equations() {
        // Large enough for faer to work in blocks.
        let (size, dropped) = (300, [150, 0, 299, 149, 151]);
        let mut factor = Matrix::lower(size, entry).into_cholesky().unwrap();
        dropped.iter().for_each(|&k| factor.decouple(k).unwrap());
        let solution = factor.solve((0..size).map(|k| f64::from(!dropped.contains(&k))).collect());
        for k in 0..size {
            let product: f64 = (0..size).map(|s| entry(k, s) * solution[s]).sum();
            assert!(if dropped.contains(&k) {
                solution[k] == 0.0
            } else {
                (product - 1.0).abs() < 1e-12
            });
        }
    }

    #[test]
    fn a_matrix_that_is_singular_but_for_rounding_has_no_factor() {
        for off_diagonal in [2.0, 1.0, 1.0 - 1e-15, f64::NAN] {
            let matrix = Matrix::lower(2, |k, s| if k == s { 1.0 } else { off_diagonal });
            assert!(matrix.into_cholesky().is_none(), "{off_diagonal}");
        }
    }
}
