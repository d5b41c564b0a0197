//! Products of several windows with one vector each, in one pass over the variants that they share.

use crate::cancellation::checkpoint;
use crate::data::Columns;
use crate::kernels::{add_scaled, dot};

/// So much of X stays in the cache while each window takes its part.
const TILE_BYTES: usize = 128 << 10;

/// For each window's covariates, which are in ascending order, their products with its vector.
pub(crate) fn correlations(x: &dyn Columns, windows: &[(&[u32], &[f64])]) -> Vec<Vec<f64>> {
    let covariates: Vec<_> = windows.iter().map(|&(covariates, _)| covariates).collect();
    let mut all: Vec<_> = covariates.iter().map(|own| Vec::with_capacity(own.len())).collect();
    sweep(x, &covariates, |window, _, unit| all[window].push(dot(unit, windows[window].1)));
    all
}

/// Adds to each sum its covariates times their coefficients.
pub(super) fn combine(x: &dyn Columns, terms: &[(Vec<u32>, Vec<f64>)], sums: &mut [&mut [f64]]) {
    let covariates: Vec<_> = terms.iter().map(|(covariates, _)| covariates.as_slice()).collect();
    sweep(x, &covariates, |window, at, unit| add_scaled(sums[window], terms[window].1[at], unit));
}

/// Visits each window's covariates in order, with their place in it and their direction.
fn sweep(x: &dyn Columns, windows: &[&[u32]], mut visit: impl FnMut(usize, usize, &[f64])) {
    let width = (TILE_BYTES / size_of::<f64>() / x.samples()).max(1);
    let (mut next, mut tile) = (vec![0; windows.len()], Vec::new());
    while let Some(&first) = windows.iter().zip(&next).filter_map(|(own, &at)| own.get(at)).min() {
        checkpoint();
        tile.clear();
        tile.resize(width, None);
        for (window, (covariates, at)) in windows.iter().zip(&mut next).enumerate() {
            while let Some(&j) = covariates.get(*at)
                && let Some(unit) = tile.get_mut((j - first) as usize)
            {
                visit(window, *at, unit.get_or_insert_with(|| x.unit(j as usize)));
                *at += 1;
            }
        }
    }
}
