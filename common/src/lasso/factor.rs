//! Least squares on a changing subset of a [`Gram`]'s columns.

use pulp::{Simd, with_simd};

use super::Gram;
use crate::kernels::{
    Rows, add_scaled_with, arch, dot_with, multiply, rotate, scale, subtract_rows,
};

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
    /// One row: 1 in the slots outside the support, and 0 in it.
    outside: Rows<f64>,
    /// Row i involves only the first i + 1 columns of the support. Any further rows are spare.
    basis: Rows<f64>,
    /// The solution is `affine[0] + λ₁ affine[1] + λ₂ affine[2]`.
    affine: Rows<f64>,
    refit_rss: f64,
    /// The least share of any column that was unexplained when it came in.
    smallest_pivot: f64,
}

impl Factor {
    /// With an empty support.
    pub(crate) fn new(gram: &Gram) -> Self {
        let mut factor = Self {
            support: Vec::new(),
            outside: Rows::default(),
            basis: Rows::default(),
            affine: Rows::default(),
            refit_rss: 1.0,
            smallest_pivot: 1.0,
        };
        factor.extend(gram, 0);
        factor
    }

    /// Least squares on the first `count` slots, less any that depend on earlier ones.
    pub(crate) fn least_squares(gram: &Gram, count: usize) -> Self {
        let mut factor = Self::new(gram);
        factor.basis.set_count(count);
        for slot in 0..count {
            factor.insert(gram, slot, [0.0; 2]);
        }
        factor
    }

    /// Takes in the slots from `known` on, which the Gram matrix has gained.
    pub(super) fn extend(&mut self, gram: &Gram, known: usize) {
        let (size, slots) = (self.support.len(), gram.size());
        self.outside.reshape(1, slots);
        self.outside[0][known..slots].fill(1.0);
        self.affine.reshape(3, slots);
        self.affine[0][known..slots].copy_from_slice(&gram.with_target()[known..]);
        self.basis.reshape(size + (slots - known).min(16), slots);
        if size > 0 {
            correlate_new_slots(self, gram, known);
        }
    }

    /// Becomes a copy of another factor of the same Gram matrix, without allocating.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.support.clone_from(&other.support);
        self.outside.copy_rows(&other.outside, 1);
        self.basis.copy_rows(&other.basis, other.support.len());
        self.affine.copy_rows(&other.affine, 3);
        (self.refit_rss, self.smallest_pivot) = (other.refit_rss, other.smallest_pivot);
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
        insert(self, gram, slot, pulls)
    }

    /// Drops the column at `position` of the support, which was inserted with `pulls`.
    pub(super) fn remove(&mut self, gram: &Gram, position: usize, pulls: [f64; 2]) {
        remove(self, gram, position, pulls);
    }
}

#[with_simd(insert = arch())]
#[inline(always)]
fn insert_with<'a, S: Simd>(
    simd: S,
    factor: &'a mut Factor,
    gram: &'a Gram<'a>,
    slot: usize,
    pulls: [f64; 2],
) -> bool {
    let Factor { support, outside, basis, affine, refit_rss, smallest_pivot } = factor;
    basis.ensure_count(support.len() + 1);
    let (earlier, row) = basis.split_at_row(support.len());
    let stride = row.len();
    multiply(simd, row, &gram.matrix()[slot], &outside[0]);
    let mut rest = &*earlier;
    let rows = std::iter::from_fn(move || rest.split_off(..stride));
    subtract_rows(simd, row, rows.map(|row| (row, row[slot])));

    let unexplained = row[slot];
    if unexplained < DEPENDENT {
        return false;
    }
    for i in 0..support.len() {
        earlier[i * stride + slot] = 0.0;
    }
    *smallest_pivot = smallest_pivot.min(unexplained);
    let per_length = unexplained.sqrt().recip();
    scale(simd, row, per_length);

    *refit_rss -= (affine[0][slot] * per_length).powi(2);
    for (part, pull) in [(0, 0.0), (1, pulls[0]), (2, pulls[1])] {
        let solution = &mut affine[part];
        let step = (solution[slot] - pull) * per_length;
        add_scaled_with(simd, solution, -step, row);
        solution[slot] = step * per_length;
    }
    (row[slot], outside[0][slot]) = (-per_length, 0.0);
    support.push(slot);
    true
}

#[with_simd(remove = arch())]
#[inline(always)]
fn remove_with<'a, S: Simd>(
    simd: S,
    factor: &'a mut Factor,
    gram: &'a Gram<'a>,
    position: usize,
    pulls: [f64; 2],
) {
    let Factor { support, outside, basis, affine, refit_rss, .. } = factor;
    let slot = support.remove(position);
    let size = support.len();
    // Givens rotations leave the column in the last basis vector alone.
    let mut carried = basis[position][slot];
    let mut squares = carried * carried;
    for i in position..size {
        let (earlier, lower) = basis.split_at_row(i + 1);
        squares += lower[slot] * lower[slot];
        let length = squares.sqrt();
        let (cos, sin) = (lower[slot] / length, -carried / length);
        rotate(simd, &mut earlier[i * lower.len()..], lower, cos, sin);
        carried = length;
    }

    let (kept, leaving) = basis.split_at_row(size);
    let per_length = carried.recip();
    *refit_rss += (affine[0][slot] * per_length).powi(2);
    for (part, pull) in [(0, 0.0), (1, pulls[0]), (2, pulls[1])] {
        let solution = &mut affine[part];
        let step = -solution[slot] * per_length;
        add_scaled_with(simd, solution, step, leaving);
        solution[slot] = pull - step * per_length;
    }

    // The slot is outside the support again, so it holds inner products.
    outside[0][slot] = 1.0;
    let products = &gram.matrix()[slot];
    for ((within, product), outside) in leaving.iter_mut().zip(products).zip(&outside[0]) {
        *within = product * (outside - 1.0);
    }
    let stride = leaving.len();
    for i in 0..size {
        let row = &mut kept[i * stride..][..stride];
        row[slot] = dot_with(simd, row, leaving);
    }
}

/// Each row is a combination of the support's columns, and the new slots get its inner products.
#[with_simd(correlate_new_slots = arch())]
#[inline(always)]
fn correlate_new_slots_with<'a, S: Simd>(
    simd: S,
    factor: &'a mut Factor,
    gram: &'a Gram<'a>,
    known: usize,
) {
    let Factor { support, basis, affine, .. } = factor;
    // Whole vectors, from the last boundary before the new slots.
    let (size, start) = (support.len(), known - known % 8);
    let tails: Vec<_> = support.iter().map(|&member| &gram.matrix()[member][start..]).collect();
    let mut products = Rows::zeros(1, gram.size() - start);
    for i in 0..size + 3 {
        let (row, members) = if i < size {
            (&mut basis[i], &support[..=i])
        } else {
            (&mut affine[i - size], &**support)
        };
        products[0].copy_from_slice(&row[start..]);
        let terms = tails.iter().zip(members).map(|(&tail, &member)| (tail, row[member]));
        subtract_rows(simd, &mut products[0], terms);
        row[known..].copy_from_slice(&products[0][known - start..]);
    }
}
