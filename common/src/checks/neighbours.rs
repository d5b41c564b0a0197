//! Relatives, where there are too few unlinked variants for any one pair to stand out.
//!
//! Here two samples' likeness is the cosine between them, less what the adjustment alone would give.

use faer::{Mat, MatRef};

use super::relatedness::Related;
use super::sketch::{Sketch, own_shares, product, sums_of_squares};
use crate::components::{self, Components};
use crate::data::Prepared;
use crate::order::spread;

const PAIRS: usize = 200_000;
const FEWEST_PROBES: usize = 30;

const FEWEST_UNLINKED: usize = 16;
/// The mean likeness that nearest neighbours must keep, and that in its standard errors.
const LEAST_KEPT: [f64; 2] = [0.15, 6.0];

const FEWEST_FOR_REPEATS: usize = 100;
/// Repeats are more alike than the second, and few other pairs are more alike than the first.
const GAP: [f32; 2] = [0.6, 0.9];
/// With more of the variance on two axes, X is one or two blocks of linkage.
const LARGEST_LEADING_SHARE: f64 = 0.7;

/// A sample's nearest neighbour by half of the variants is a stranger by the other half, unless it
/// is a relative. That holds only for variants with little linkage.
pub(super) fn that_stay_close(prepared: &Prepared, variants: &Sketch) -> Option<Related> {
    if variants.count() < FEWEST_UNLINKED {
        return None;
    }
    let probes = probes(prepared);
    let (first, second) = variants.values.split_at_col(variants.count() / 2);
    let [first, second] = [first, second].map(|half| likeness(prepared, half, &probes));
    let nearest = |likeness: &Mat<f32>, at: usize| {
        let others = likeness.col_as_slice(at).iter().zip(0..);
        others.max_by(|a, b| a.0.total_cmp(b.0)).map_or(0, |(_, other)| other)
    };
    let count = probes.len() as f64;
    let kept = (0..probes.len()).map(|at| f64::from(second[(nearest(&first, at), at)]));
    let kept = kept.sum::<f64>() / count;
    let deviation = f64::from(second.norm_l2()) / (count * second.nrows() as f64).sqrt();
    // Two samples are often each other's nearest, and then count once.
    let error = deviation / (count / 2.0).sqrt();
    (kept > LEAST_KEPT[0].max(LEAST_KEPT[1] * error)).then(|| {
        let whole = (first + second) * faer::Scale(0.5);
        let pairs = (0..probes.len()).map(|at| (at, nearest(&whole, at)));
        related(&whole, &probes, pairs)
    })
}

/// With a few donors every variant seems linked to the others, and X need not be genotypes. But
/// repeats leave a gap below them, and shared haplotypes do not.
pub(super) fn that_repeat(
    prepared: &Prepared,
    x: &Sketch,
    leading: &Components,
) -> Option<Related> {
    let leading_share = leading.variances.iter().take(2).sum::<f64>() / x.count() as f64;
    if x.count() < FEWEST_FOR_REPEATS || leading_share > LARGEST_LEADING_SHARE {
        return None;
    }
    let probes = probes(prepared);
    let likeness = likeness(prepared, x.values.as_ref(), &probes);
    let above = |least: f32| {
        let all = (0..probes.len()).flat_map(|at| (0..likeness.nrows()).map(move |i| (at, i)));
        all.filter(|&(at, i)| likeness[(i, at)] > least).collect::<Vec<_>>()
    };
    let [alike, repeats] = GAP.map(above);
    (repeats.len() > 2 * (alike.len() - repeats.len()))
        .then(|| related(&likeness, &probes, repeats))
}

fn probes(prepared: &Prepared) -> Vec<usize> {
    let n = prepared.removed.nrows();
    spread(n, (PAIRS / n).max(FEWEST_PROBES)).collect()
}

/// One sample a row, and one probe a column. A sample has none with itself.
fn likeness(prepared: &Prepared, values: MatRef<f32>, probes: &[usize]) -> Mat<f32> {
    let removed = &prepared.removed;
    let of_probes = Mat::from_fn(values.ncols(), probes.len(), |j, at| values[(probes[at], j)]);
    let products = product(values, of_probes.as_ref());
    let of_probes = Mat::from_fn(removed.ncols(), probes.len(), |j, at| removed[(probes[at], j)]);
    let leverages = components::product(removed.as_ref(), of_probes.as_ref());
    let lengths: Vec<_> = sums_of_squares(values).into_iter().map(f64::sqrt).collect();
    let own: Vec<_> = own_shares(prepared).into_iter().map(f64::sqrt).collect();
    Mat::from_fn(values.nrows(), probes.len(), |i, at| {
        let (length, own) = (lengths[i] * lengths[probes[at]], own[i] * own[probes[at]]);
        match i == probes[at] || length == 0.0 || own < 0.1 {
            true => 0.0,
            false => (f64::from(products[(i, at)]) / length + leverages[(i, at)] / own) as f32,
        }
    })
}

/// From the position of a probe, and another sample.
fn related(
    likeness: &Mat<f32>,
    probes: &[usize],
    pairs: impl IntoIterator<Item = (usize, usize)>,
) -> Related {
    let pair = |(at, i): (usize, usize)| {
        (probes[at].min(i), probes[at].max(i), f64::from(likeness[(i, at)]).min(1.0))
    };
    let mut pairs: Vec<_> = pairs.into_iter().map(pair).collect();
    pairs.sort_by_key(|pair| (pair.0, pair.1));
    pairs.dedup_by_key(|pair| (pair.0, pair.1));
    pairs.sort_by(|a, b| b.2.total_cmp(&a.2));
    Related { pairs, compared_all_pairs: probes.len() == likeness.nrows() }
}
