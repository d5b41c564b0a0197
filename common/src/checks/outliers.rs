//! Samples that are far from all others, or empty.

use ndarray::Array1;

use super::chance::FALSE_ALARMS;
use super::sketch::{Sketch, sums_of_squares};
use crate::components::Components;
use crate::data::{Input, Prepared};
use crate::order::{median, spread};
use crate::packed::StoredView;

/// With fewer, a distant sample is only an extreme value.
const FEWEST_VARIABLES: usize = 10;
/// With fewer, two copies of one uncommon haplotype are enough to make a sample distant.
const FEWEST_LOCI: usize = 100;
/// In squared distances of the typical sample from the centre.
const LEAST_RATIO: f64 = 3.0;
const VARIABLES_FOR_EMPTINESS: usize = 300;
/// Of the values that the typical sample has.
const EMPTY_BELOW: f64 = 0.1;

/// A sample's squared distance is a sum of chi-squares weighted by the variances of the principal
/// components, whose tail Laurent and Massart (2000) bound.
pub(super) fn distant_samples(
    sketch: &Sketch,
    components: &Components,
    own_shares: &[f64],
) -> Vec<usize> {
    if sketch.count() < if sketch.linked_share > 0.5 { FEWEST_LOCI } else { FEWEST_VARIABLES } {
        return Vec::new();
    }
    // An axis that is one sample's own must not excuse that sample.
    let is_shared = |axis: usize| components.axes.col(axis).norm_max().powi(2) < 0.5;
    let (mut shared, mut total) = (Vec::new(), sketch.count() as f64);
    for (axis, &variance) in components.variances.iter().enumerate() {
        if is_shared(axis) { shared.push(variance) } else { total -= variance }
    }
    let weights: Vec<_> = shared.iter().map(|variance| variance / total.max(*variance)).collect();
    let (Some(largest), Some(smallest)) = (weights.first(), weights.last()) else {
        return Vec::new();
    };
    let rest = (1.0 - weights.iter().sum::<f64>()).max(0.0);
    let squares = weights.iter().map(|weight| weight * weight).sum::<f64>() + smallest * rest;
    let rarity = (own_shares.len() as f64 / FALSE_ALARMS).ln();
    let bound = LEAST_RATIO.max(1.0 + 2.0 * (squares * rarity).sqrt() + 2.0 * largest * rarity);

    let distances = sums_of_squares(sketch.values.as_ref()).into_iter().zip(own_shares);
    let distances: Vec<_> = distances.map(|(sum, own)| sum / own.max(0.01)).collect();
    // The mean of the others, which the bound is in units of, with no one counted beyond the bound.
    let limit = bound * median(&mut distances.clone());
    let typical = distances.iter().map(|d| d.min(limit)).sum::<f64>() / distances.len() as f64;
    (0..distances.len()).filter(|&i| distances[i] > bound * typical).collect()
}

/// Those with hardly a value but zero, in X or in Y, where most samples have many.
pub(super) fn empty_samples(input: &Input, prepared: &Prepared) -> Vec<usize> {
    let filled = |values: StoredView, rows: &[usize]| {
        let mut counts = Array1::<f64>::zeros(values.ncols());
        for row in spread(rows.len(), VARIABLES_FOR_EMPTINESS).map(|at| values.row(rows[at])) {
            counts.zip_mut_with(&row, |count, value| *count += f64::from(value.abs() > 0.0));
        }
        let mut ordered = counts.to_vec();
        let low = *ordered.select_nth_unstable_by(counts.len() / 10, f64::total_cmp).1;
        (counts, low, median(&mut ordered))
    };
    let (x, y) = (&prepared.covariates.columns, &prepared.responses.columns);
    let sides = [filled(input.x.values, x), filled(input.y.values.into(), y)];
    let is_empty = |&i: &usize| {
        // With few variables, or linked ones, counts differ widely by chance.
        sides.iter().any(|(counts, low, typical)| {
            *typical >= FEWEST_VARIABLES as f64
                && counts[i] < EMPTY_BELOW * typical
                && *low > 0.7 * typical
        })
    };
    (0..input.sample_count()).filter(is_empty).collect()
}
