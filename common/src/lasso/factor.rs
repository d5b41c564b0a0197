//! Least squares on a changing subset of a [`Gram`]'s columns.

use super::Gram;
use crate::kernels::{Rows, add_scaled, dot, rotate, subtract_rows};

/// A column with less than this share of its sum of squares outside the support's span is in it.
const DEPENDENT: f64 = 1e-10;

/// An orthonormal basis of the support's span, and the solution of
///
/// ```text
/// Z_Aᵀ (y − Z_A b) = λ₁ pull₁ + λ₂ pull₂
/// ```
///
/// for all λ at once. With pulls of sign × weight that is the Lasso's solution wherever A is its
/// support, and at λ = 0 it is the least-squares refit. A change of support costs O(|A| × slots).
///
/// Rows have one value a slot, whose meaning depends on whether the slot is in the support:
///
/// | row          | in the support                       | outside it                     |
/// |--------------|--------------------------------------|--------------------------------|
/// | basis vector | minus the column's coefficient in it | inner product with the column  |
/// | solution     | the column's coefficient             | inner product with the residual|
///
/// So both halves are updated by the same vector operations.
#[derive(Clone)]
pub(crate) struct Factor {
    support: Vec<usize>,
    /// Row i involves only the first i + 1 columns of the support.
    basis: Rows<f64>,
    /// The solution is `affine[0] + λ₁ affine[1] + λ₂ affine[2]`.
    affine: Rows<f64>,
    refit_rss: f64,
    /// The least share of any column that was unexplained when it came in.
    smallest_pivot: f64,
    terms: Vec<(usize, f64)>,
}

impl Factor {
    /// With an empty support.
    pub(crate) fn new(gram: &Gram) -> Self {
        let mut affine = Rows::zeros(3, gram.size());
        affine[0][..gram.size()].copy_from_slice(gram.with_target());
        Self {
            support: Vec::new(),
            basis: Rows::zeros(0, gram.size()),
            affine,
            refit_rss: 1.0,
            smallest_pivot: 1.0,
            terms: Vec::new(),
        }
    }

    /// Least squares on the first `count` slots, less any that depend on earlier ones.
    pub(crate) fn least_squares(gram: &Gram, count: usize) -> Self {
        let mut factor = Self::new(gram);
        for slot in 0..count {
            factor.insert(gram, slot, [0.0; 2]);
        }
        factor
    }

    pub(crate) fn support(&self) -> &[usize] {
        &self.support
    }

    /// By slot: the refit's coefficient, or outside the support the product with its residual.
    pub(crate) fn refit(&self) -> &[f64] {
        &self.affine[0]
    }

    pub(crate) fn refit_rss(&self) -> f64 {
        self.refit_rss
    }

    pub(super) fn affine(&self) -> &Rows<f64> {
        &self.affine
    }

    pub(super) fn is_well_conditioned(&self) -> bool {
        self.smallest_pivot > 1e-3
    }

    pub(super) fn bytes(&self) -> usize {
        self.basis.bytes()
    }

    /// In the support, the slot's diagonal entry of (Z_AᵀZ_A)⁻¹. Outside it, the share of the
    /// column's sum of squares that the support explains.
    pub(crate) fn leverage(&self, slot: usize) -> f64 {
        (0..self.support.len()).map(|i| self.basis[i][slot].powi(2)).sum()
    }

    /// The coefficient of the support's column `member` in the projection of column `outsider`.
    pub(super) fn projection(&self, outsider: usize, member: usize) -> f64 {
        (0..self.support.len()).map(|i| -self.basis[i][outsider] * self.basis[i][member]).sum()
    }

    /// Adds a column, unless it depends on the support.
    pub(super) fn insert(&mut self, gram: &Gram, slot: usize, pulls: [f64; 2]) -> bool {
        let size = self.support.len();
        self.basis.set_count(size + 1);
        let (earlier, row) = self.basis.split_at_row(size);
        let stride = row.len();
        row.copy_from_slice(&gram.matrix()[slot]);
        for &member in &self.support {
            row[member] = 0.0;
        }
        self.terms.clear();
        self.terms.extend((0..size).map(|i| (i, earlier[i * stride + slot])));
        subtract_rows(row, earlier, &self.terms);

        let unexplained = row[slot];
        if unexplained < DEPENDENT {
            self.basis.set_count(size);
            return false;
        }
        for i in 0..size {
            earlier[i * stride + slot] = 0.0;
        }
        self.smallest_pivot = self.smallest_pivot.min(unexplained);
        let scale = unexplained.sqrt().recip();
        row[slot] = -1.0;
        row.iter_mut().for_each(|value| *value *= scale);

        self.refit_rss -= (self.affine[0][slot] * scale).powi(2);
        for (part, pull) in [0.0, pulls[0], pulls[1]].into_iter().enumerate() {
            let solution = &mut self.affine[part];
            let step = (std::mem::take(&mut solution[slot]) - pull) * scale;
            add_scaled(solution, -step, row);
        }
        self.support.push(slot);
        true
    }

    /// Drops the column at `position` of the support, which was inserted with `pulls`.
    pub(super) fn remove(&mut self, gram: &Gram, position: usize, pulls: [f64; 2]) {
        let slot = self.support.remove(position);
        let size = self.support.len();
        // Givens rotations leave the column in the last basis vector alone.
        for i in position..size {
            let (earlier, lower) = self.basis.split_at_row(i + 1);
            let upper = &mut earlier[i * lower.len()..];
            let length = (upper[slot].powi(2) + lower[slot].powi(2)).sqrt();
            let (cos, sin) = (lower[slot] / length, -upper[slot] / length);
            rotate(upper, lower, cos, sin);
        }

        let (kept, leaving) = self.basis.split_at_row(size);
        let scale = leaving[slot].recip();
        self.refit_rss += (self.affine[0][slot] * scale).powi(2);
        for (part, pull) in [0.0, pulls[0], pulls[1]].into_iter().enumerate() {
            let solution = &mut self.affine[part];
            let step = -solution[slot] * scale;
            add_scaled(solution, step, leaving);
            solution[slot] = pull - step * scale;
        }

        // The slot is outside the support again, so it holds inner products.
        leaving.fill(0.0);
        for &member in &self.support {
            leaving[member] = -gram.matrix()[slot][member];
        }
        for row in kept.chunks_exact_mut(leaving.len()) {
            row[slot] = dot(row, leaving);
        }
        self.basis.set_count(size);
    }
}
