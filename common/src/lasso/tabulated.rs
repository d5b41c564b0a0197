//! The KKT conditions from a table of all the inner products, where a design has few columns.

use pulp::{Simd, with_simd};

use super::Design;
use super::certificate::{Verdict, admit_strongest};
use crate::data::Products;
use crate::kernels::{Rows, Suspect, arch, dot};

const STRIP: usize = Products::STRIP;

/// One target's view of the table.
pub(super) struct Tabulated<'a> {
    pub(super) products: &'a Products,
    /// By column.
    pub(super) with_target: Vec<f64>,
    /// Two rows of whole strips: those again, and the scales, which are zero for known columns.
    rounded: Rows<f32>,
}

impl<'a> Tabulated<'a> {
    /// `own` is the column that the target is, if any.
    pub(super) fn new(
        design: &Design,
        products: &'a Products,
        target: &[f64],
        own: Option<u32>,
    ) -> Self {
        let count = design.scales.len();
        let with_target = match own {
            Some(own) => products.of(own).to_vec(),
            None => (0..count).map(|j| dot(&design.variables.unit(j), target)).collect(),
        };
        let mut rounded = Rows::zeros(2, count.next_multiple_of(STRIP));
        rounded[0].iter_mut().zip(&with_target).for_each(|(own, &exact)| *own = exact as f32);
        rounded[1][..count].copy_from_slice(&design.scales);
        let mut tabulated = Self { products, with_target, rounded };
        tabulated.forget(own.as_slice());
        tabulated
    }

    /// For columns that are in the working set.
    pub(super) fn forget(&mut self, columns: &[u32]) {
        columns.iter().for_each(|&column| self.rounded[1][column as usize] = 0.0);
    }

    /// Of the solution with these `(column, coefficient)`. At most `most` columns are admitted.
    pub(super) fn check(
        &self,
        solution: impl Iterator<Item = (u32, f64)>,
        threshold: f64,
        most: usize,
    ) -> Verdict {
        let terms: Vec<_> =
            solution.map(|(column, value)| (self.products.rounded(column), value as f32)).collect();
        // No product is above 1, so no partial sum is above this size.
        let size = 1.0 + terms.iter().map(|(_, value)| value.abs()).sum::<f32>();
        let margin = (terms.len() + 8) as f32 * f32::EPSILON * size;
        let violators = violators(&self.rounded, &terms, margin, threshold as f32);
        admit_strongest(violators, most).unwrap_or(Verdict::Optimal)
    }
}

#[with_simd(violators = arch())]
#[inline(always)]
fn violators_with<'a, S: Simd>(
    _simd: S,
    rounded: &'a Rows<f32>,
    terms: &'a [(&'a [f32], f32)],
    margin: f32,
    threshold: f32,
) -> Vec<Suspect> {
    let mut found = Vec::new();
    let [with_target, scales] = [0, 1].map(|row| rounded[row].as_chunks::<STRIP>().0);
    for (strip, (mut scores, scales)) in with_target.iter().copied().zip(scales).enumerate() {
        for &(products, coefficient) in terms {
            let products = &products.as_chunks::<STRIP>().0[strip];
            for i in 0..STRIP {
                scores[i] -= coefficient * products[i];
            }
        }
        let mut above = 0_u64;
        for i in 0..STRIP {
            scores[i] = (scores[i].abs() + margin) * scales[i];
            above |= u64::from(scores[i] > threshold) << i;
        }
        while above != 0 {
            let i = above.trailing_zeros() as usize;
            above &= above - 1;
            found.push(Suspect { column: (strip * STRIP + i) as u32, score: scores[i] });
        }
    }
    found
}
