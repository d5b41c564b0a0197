//! The Lasso from a table of all the inner products, where a design has few columns.

use pulp::{Simd, with_simd};

use super::certificate::strongest;
use super::path::{Path, Solution, most_admitted};
use super::{ActiveSet, Design, Gram, Group};
use crate::cancellation::checkpoint;
use crate::data::Products;
use crate::kernels::{Rows, Suspect, arch, extend_with_dots};

const STRIP: usize = Products::STRIP;
/// Checks cost little here, and a support far past the end of the path much. So no more columns
/// come in than would take it this far past.
const OVERSHOOT: usize = 6;

/// As [`super::solve_paths`]. With no screens to share, the targets take turns in the same memory.
pub(super) fn solve_paths<'a>(
    design: &'a Design,
    products: &'a Products,
    targets: impl IntoIterator<Item = (&'a [f64], Option<u32>)>,
    paths: &mut [impl Path],
) -> Vec<bool> {
    let gram = Gram::new(&[], []);
    let mut set = TabulatedSet {
        design,
        products,
        with_target: Vec::new(),
        rounded: Rows::zeros(2, design.scales.len().next_multiple_of(STRIP)),
        columns: Vec::new(),
        solver: ActiveSet::new(&gram, []),
        gram,
    };
    let units: Vec<_> = design.variables.units(0..design.scales.len()).collect();
    let units: Vec<&[f64]> = units.iter().map(|unit| &**unit).collect();
    let follow = |((target, own), path)| {
        set.restart(target, own, &units);
        set.follow(path)
    };
    targets.into_iter().zip(paths).map(follow).collect()
}

/// One target's working set, and its view of the table.
struct TabulatedSet<'a> {
    design: &'a Design<'a>,
    products: &'a Products,
    /// By column.
    with_target: Vec<f64>,
    /// Two rows of whole strips: those again, and the scales, which are zero for known columns.
    rounded: Rows<f32>,
    /// By slot.
    columns: Vec<u32>,
    gram: Gram<'a>,
    solver: ActiveSet,
}

impl<'a> TabulatedSet<'a> {
    /// `own` is the column that the target is, if any.
    fn restart(&mut self, target: &'a [f64], own: Option<u32>, units: &[&[f64]]) {
        self.with_target.clear();
        match own {
            Some(own) => self.with_target.extend(self.products.of(own)),
            None => extend_with_dots(&mut self.with_target, units, target),
        }
        let rounded = self.rounded[0].iter_mut().zip(&self.with_target);
        rounded.for_each(|(rounded, &exact)| *rounded = exact as f32);
        self.rounded[1][..units.len()].copy_from_slice(&self.design.scales);
        own.into_iter().for_each(|own| self.rounded[1][own as usize] = 0.0);
        self.columns.clear();
        self.gram.restart(target);
        self.solver.restart(&self.gram);
    }

    /// Whether it converged throughout.
    fn follow(&mut self, path: &mut impl Path) -> bool {
        let mut converged = true;
        while let Some(threshold) = path.threshold() {
            checkpoint();
            converged &= self.solver.solve_nearby(&self.gram, [threshold, 0.0]);
            let support = self.solver.factor().support().len();
            let Some(room) = path.gives_up_above().checked_sub(support) else { break };
            let most = most_admitted(support).min(room.saturating_add(OVERSHOOT));
            match strongest(self.violators(threshold), most) {
                Some(columns) => self.admit(&columns),
                None => path.record(Solution::of(&self.solver, &self.gram, &self.columns)),
            }
        }
        converged
    }

    fn violators(&self, threshold: f64) -> Vec<Suspect> {
        let term =
            |(slot, value): (usize, f64)| (self.products.rounded(self.columns[slot]), value as f32);
        let terms: Vec<_> = self.solver.solution().map(term).collect();
        // No product is above 1, so no partial sum is above this size.
        let size = 1.0 + terms.iter().map(|(_, value)| value.abs()).sum::<f32>();
        let margin = (terms.len() + 8) as f32 * f32::EPSILON * size;
        violators(&self.rounded, &terms, margin, threshold as f32)
    }

    fn admit(&mut self, columns: &[u32]) {
        let slots = self.columns.len();
        self.columns.extend(columns);
        columns.iter().for_each(|&column| self.rounded[1][column as usize] = 0.0);
        self.gram.extend_from(&self.columns, self.products, &self.with_target);
        let weights = columns.iter().map(|&j| (Group::First, self.design.weight(j)));
        self.solver.extend(&self.gram, slots, weights);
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
    let mut found = Vec::with_capacity(STRIP);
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
