//! Adjusters whose numbers are labels.

use faer::Mat;
use ndarray::ArrayView1;

use super::chance::{FALSE_ALARMS, share_by_chance};
use super::sketch::{Sketch, kurtosis, loadings};
use crate::components::{Vectors, product};
use crate::data::{FEWEST_SAMPLES, Input, Prepared};

const MOST_LEVELS: usize = 30;
const SAMPLES_A_LEVEL: usize = 3;
/// In a large study a slight bend is significant, and harmless. The levels must explain this much
/// more of a response than chance would.
const LEAST_SHARE: f64 = 0.05;
/// Beyond it, one outlying sample could speak for its level.
const LARGEST_KURTOSIS: f64 = 6.0;

pub struct Categories {
    pub term: usize,
    pub levels: usize,
    /// The most that they explain of one response, beyond the slope.
    pub largest_share: f64,
}

pub(super) fn examine(input: &Input, prepared: &Prepared, y: &Sketch) -> Vec<Categories> {
    let Some(terms) = input.adjust else { return Vec::new() };
    let examine = |(term, values): (usize, ArrayView1<f64>)| {
        let levels = levels(values)?;
        let contrasts = contrasts(values, &levels, prepared);
        let (explaining, dimensions) = (contrasts.ncols(), prepared.data.n - 1);
        if explaining == 0 || explaining + FEWEST_SAMPLES > dimensions {
            return None;
        }
        let threshold = share_by_chance(FALSE_ALARMS / y.count() as f64, explaining, dimensions)
            .max(LEAST_SHARE + explaining as f64 / dimensions as f64);
        let loadings = loadings(y.values.as_ref(), contrasts.as_ref());
        let responses = &prepared.data.responses;
        let shares: Vec<_> = (loadings.row_iter().zip(&y.variables))
            .map(|(loadings, &k)| (f64::from(loadings.squared_norm_l2()), responses.unit(k)))
            .filter(|(share, unit)| {
                *share > threshold && kurtosis(unit, values.len()) < LARGEST_KURTOSIS
            })
            .map(|(share, _)| share)
            .collect();
        let largest_share = shares.into_iter().reduce(f64::max)?;
        Some(Categories { term, levels: levels.len(), largest_share })
    };
    terms.outer_iter().enumerate().filter_map(examine).collect()
}

/// If they are a few whole numbers, and more than two.
fn levels(values: ArrayView1<f64>) -> Option<Vec<f64>> {
    let most = MOST_LEVELS.min(values.len() / SAMPLES_A_LEVEL);
    let mut levels = Vec::new();
    for &value in values.iter().filter(|value| !value.is_nan()) {
        if !levels.contains(&value) {
            (value.fract() == 0.0 && levels.len() < most).then(|| levels.push(value))?;
        }
    }
    (levels.len() > 2).then_some(levels)
}

/// An orthonormal basis of what the levels would add to the adjustment.
fn contrasts(values: ArrayView1<f64>, levels: &[f64], prepared: &Prepared) -> Mat<f64> {
    let (samples, count, removed) = (values.len(), levels.len(), prepared.removed.as_ref());
    let indicators = Mat::from_fn(samples, count, |i, level| f64::from(values[i] == levels[level]));
    let taken = product(removed, product(removed.transpose(), indicators.as_ref()).as_ref());
    let left = indicators - taken;
    let fill = |level: usize, into: &mut [f64]| into.copy_from_slice(left.col_as_slice(level));
    let above_rounding = |variances: &[f64]| variances.iter().filter(|&&sum| sum > 1e-6).count();
    Vectors { samples, count, fill }.exact_components(above_rounding).axes
}
