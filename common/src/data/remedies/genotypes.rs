//! Ancestry and kinship, from the standardised genotypes.

use ndarray::Array2;

use super::relatives::Relatives;
use crate::components::Vectors;
use crate::data::centring::Centre;
use crate::data::status::Status;
use crate::packed::StoredView;

/// With more samples and variants than this, a whole eigendecomposition takes longer than the fit.
const LARGEST_EXACT: usize = 2000;
const ROUNDS: usize = 20;
/// Kinship from fewer leaves false edges between the responses of siblings.
const VARIANTS_FOR_KINSHIP: usize = 200;

/// The `count` leading principal components, one a row. There are fewer if X has a lower rank.
pub fn ancestry(x: StoredView, statuses: &[Status], count: usize) -> Array2<f64> {
    let scores = standardised(x, statuses);
    let axes = match scores.samples.min(scores.count) {
        0 => return Array2::zeros((0, x.ncols())),
        1..=LARGEST_EXACT => scores.exact_components(|_| count).axes,
        _ => scores.leading_components(count + 4, ROUNDS).axes,
    };
    Array2::from_shape_fn((axes.ncols().min(count), x.ncols()), |(axis, i)| axes[(i, axis)])
}

/// The mean over the variants of the product of two samples' standard scores.
pub fn kinship(x: StoredView, statuses: &[Status]) -> Relatives {
    let scores = standardised(x, statuses);
    let mut gram = scores.gram_of_samples();
    gram *= faer::Scale(scores.samples as f64 / scores.count.max(1) as f64);
    let mut relatives = Relatives::of_matrix(gram);
    relatives.is_rough = scores.count < VARIANTS_FOR_KINSHIP;
    relatives
}

/// The variants that are used and vary, each centred and of length 1. A missing call is the mean.
fn standardised<'a>(
    x: StoredView<'a>,
    statuses: &[Status],
) -> Vectors<impl Fn(usize, &mut [f64]) + use<'a>> {
    let all: Vec<_> = (0..x.ncols()).collect();
    let used = (0..x.nrows()).filter(|&j| statuses[j] == Status::Used);
    let varying: Vec<_> = (used.map(|j| (j, Centre::of(x.row(j).view(), &all))))
        .filter(|(_, centre)| !centre.is_constant())
        .collect();
    let (samples, count) = (all.len(), varying.len());
    let fill = move |at: usize, scores: &mut [f64]| {
        let (j, centre) = varying[at];
        centre.write(x.row(j).view(), &all, 0.0, scores);
        let scale = scores.iter().map(|score| score * score).sum::<f64>().sqrt().recip();
        scores.iter_mut().for_each(|score| *score *= scale);
    };
    Vectors { samples, count, fill }
}
