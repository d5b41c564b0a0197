//! Products of several windows with one vector each, in one pass over the variants that they share.
//! No result depends on which other windows there are.

use std::cmp::Reverse;

use crate::cancellation::checkpoint;
use crate::data::Columns;
use crate::kernels::{Rows, add_combination, add_scaled, extend_with_dots};

/// So much of X stays in the fastest cache while each window takes its part.
const TILE_BYTES: usize = 24 << 10;

/// For each window's covariates, which are in ascending order, their products with its vector.
pub(crate) fn correlations(x: &dyn Columns, windows: &[(&[u32], &[f64])]) -> Vec<Vec<f64>> {
    let covariates: Vec<_> = windows.iter().map(|&(covariates, _)| covariates).collect();
    let mut all: Vec<_> = covariates.iter().map(|own| Vec::with_capacity(own.len())).collect();
    let vectors: Vec<_> = windows.iter().map(|&(_, vector)| x.pull_back(vector)).collect();
    sweep(x, &covariates, |window, _, units| {
        extend_with_dots(&mut all[window], units, &vectors[window]);
    });
    all
}

/// Adds to each sum its covariates times their coefficients.
pub(super) fn combine(x: &dyn Columns, terms: &[(Vec<u32>, Vec<f64>)], sums: &mut [&mut [f64]]) {
    let covariates: Vec<_> = terms.iter().map(|(covariates, _)| covariates.as_slice()).collect();
    let mut unadjusted: Vec<Option<Rows<f64>>> = terms.iter().map(|_| None).collect();
    sweep(x, &covariates, |window, first, units| {
        let sum = unadjusted[window].get_or_insert_with(|| Rows::zeros(1, units[0].len()));
        add_combination(&mut sum[0], units, &terms[window].1[first..]);
    });
    for (sum, unadjusted) in sums.iter_mut().zip(unadjusted) {
        unadjusted.inspect(|unadjusted| add_scaled(sum, 1.0, &x.adjust(&unadjusted[0])));
    }
}

/// Visits each window's covariates in order, some at a time: the place of the first in the window, and
/// their unadjusted values.
fn sweep(x: &dyn Columns, windows: &[&[u32]], mut visit: impl FnMut(usize, usize, &[&[f64]])) {
    let Some(&any) = windows.iter().find_map(|own| own.first()) else { return };
    let length = x.unadjusted(any as usize).len();
    let width = (TILE_BYTES / size_of::<f64>() / length).max(1).next_multiple_of(4);
    let (mut tile, mut is_filled) = (Rows::zeros(width, length), vec![false; width]);
    // Each window with what is left of it. Those that have not begun wait, the last first.
    let mut waiting: Vec<_> = windows.iter().copied().enumerate().collect();
    waiting.retain(|(_, own)| !own.is_empty());
    waiting.sort_by_key(|(_, own)| Reverse(own[0]));
    let mut open: Vec<(usize, &[u32])> = Vec::new();
    while let Some(first) = open.iter().chain(waiting.last()).map(|(_, own)| own[0]).min() {
        checkpoint();
        let place = |&j: &u32| (j - first) as usize;
        while let Some(window) = waiting.pop_if(|(_, own)| place(&own[0]) < width) {
            open.push(window);
        }
        is_filled.fill(false);
        for j in open.iter().flat_map(|(_, own)| own.iter().take_while(|j| place(j) < width)) {
            if !std::mem::replace(&mut is_filled[place(j)], true) {
                x.write_unadjusted(*j as usize, &mut tile[place(j)]);
            }
        }
        let mut units = Vec::with_capacity(width);
        open.retain_mut(|(window, own)| {
            units.clear();
            units.extend(own.iter().map(place).take_while(|&at| at < width).map(|at| &tile[at]));
            if !units.is_empty() {
                visit(*window, windows[*window].len() - own.len(), &units);
            }
            *own = &own[units.len()..];
            !own.is_empty()
        });
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn both_products_are_the_plain_ones_whatever_shares_the_pass(
            seed: u64, n in 10..3000_usize, steps in [1..9_usize, 1..40_usize],
        ) {
            let (x, y) = (random_variables(seed, n, 70), random_variables(!seed, n, 1));
            let [ours, other]: [Vec<u32>; 2] = steps.map(|step| (step as u32..70).step_by(step).collect());
            on_each_instruction_set(|| {
                let found = correlations(&x, &[(&other, y.unit(0)), (&[], y.unit(0)), (&ours, y.unit(0))]);
                assert_eq!(found[2], correlations(&x, &[(&ours, y.unit(0))])[0]);
                let plain: Vec<_> = ours.iter().map(|&j| dot(x.unit(j as usize), y.unit(0))).collect();
                assert!((0..ours.len()).all(|at| (found[2][at] - plain[at]).abs() < 1e-14));

                let mut sum = Rows::zeros(1, n);
                combine(&x, &[(ours.clone(), plain.clone())], &mut [&mut sum[0]]);
                let squares: f64 = plain.iter().map(|b| b * b).sum();
                assert!((dot(&sum[0], y.unit(0)) - squares).abs() < 1e-12);
            });
        }
    }
}
