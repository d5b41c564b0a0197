//! A sample of the prepared variables, small enough to multiply by itself.

use faer::linalg::matmul::matmul;
use faer::{Accum, Col, Mat, MatRef, Par, unzip, zip};

use crate::cancellation::checkpoint;
use crate::components::{Components, leading_components};
use crate::data::{Columns, Prepared};
use crate::order::spread;

/// A sketch has about this many values, within the bounds on its variables.
const VALUES: usize = 6_000_000;
const COVARIATES: [usize; 2] = [400, 2000];
const RESPONSES: [usize; 2] = [200, 1000];
/// That of a variant with a minor allele frequency of 0.04. Rarer ones say little of kinship.
const LARGEST_KURTOSIS: f64 = 13.0;
/// Variants that correlate more are linked, and only the first is kept.
const LINKED: f64 = 0.45;
/// Enough to tell which variants are linked.
const SAMPLES_FOR_LINKAGE: usize = 300;
const AXES: usize = 4;
const ROUNDS: usize = 5;

pub(super) struct Sketch {
    /// One variable a column, of length 1.
    pub(super) values: Mat<f32>,
    /// Where each is among the prepared variables.
    pub(super) variables: Vec<usize>,
    /// The share of the variants that were left out as linked to another.
    pub(super) linked_share: f64,
}

/// The two leading principal components.
#[derive(Clone)]
pub struct Axes {
    pub scores: [Vec<f64>; 2],
    /// Of the variance.
    pub shares: [f64; 2],
}

impl Sketch {
    pub(super) fn of_responses(prepared: &Prepared) -> Self {
        let y = &prepared.data.responses;
        Self::of(y, spread(y.count(), size(y, RESPONSES)).collect())
    }

    pub(super) fn of_covariates(prepared: &Prepared) -> Self {
        let x = &*prepared.data.covariates;
        Self::of(x, spread(x.count(), size(x, RESPONSES)).collect())
    }

    /// Common variants that are not linked to each other.
    pub(super) fn of_variants(prepared: &Prepared) -> Self {
        let x = &*prepared.data.covariates;
        let wanted = size(x, COVARIATES);
        let common_among = |count: usize| {
            let tried = spread(x.count(), count).zip(x.units(spread(x.count(), count)));
            let common = tried.filter(|(_, unit)| kurtosis(unit, x.samples()) < LARGEST_KURTOSIS);
            common.map(|(j, _)| j).collect::<Vec<_>>()
        };
        let mut common = common_among(wanted);
        if 4 * common.len() < 3 * wanted && wanted < x.count() {
            common = common_among(wanted * wanted / common.len().max(wanted / 10));
            common = spread(common.len(), wanted).map(|at| common[at]).collect();
        }
        let sketch = Self::of(x, unlinked(x, &common));
        Self { linked_share: 1.0 - sketch.count() as f64 / common.len().max(1) as f64, ..sketch }
    }

    fn of(source: &dyn Columns, variables: Vec<usize>) -> Self {
        checkpoint();
        let mut values = Mat::zeros(source.samples(), variables.len());
        for (column, unit) in source.units(variables.iter().copied()).enumerate() {
            let narrowed = values.col_as_slice_mut(column).iter_mut();
            narrowed.zip(&*unit).for_each(|(to, &from)| *to = from as f32);
        }
        Self { values, variables, linked_share: 0.0 }
    }

    pub(super) fn count(&self) -> usize {
        self.variables.len()
    }

    pub(super) fn components(&self) -> Components {
        components(self.values.as_ref())
    }
}

/// For each sample, over the variables.
pub(super) fn sums_of_squares(values: MatRef<f32>) -> Vec<f64> {
    let mut sums = Col::<f32>::zeros(values.nrows());
    for column in values.col_iter() {
        zip!(&mut sums, column).for_each(|unzip!(sum, value)| *sum += value * value);
    }
    sums.iter().map(|&sum| f64::from(sum)).collect()
}

impl Axes {
    pub(super) fn of(sketch: &Sketch, components: &Components) -> Option<Self> {
        (components.variances.len() >= 2).then(|| Self {
            scores: [0, 1].map(|axis| components.axes.col_as_slice(axis).to_vec()),
            shares: [0, 1].map(|axis| components.variances[axis] / sketch.count() as f64),
        })
    }
}

/// The leading few.
pub(super) fn components(values: MatRef<f32>) -> Components {
    leading_components(values.nrows(), AXES, ROUNDS, |directions| {
        let images = product(values, loadings(values, directions).as_ref());
        Mat::from_fn(images.nrows(), images.ncols(), |i, j| f64::from(images[(i, j)]))
    })
}

/// Of each variable, one a row, on each direction.
pub(super) fn loadings(values: MatRef<f32>, directions: MatRef<f64>) -> Mat<f32> {
    let narrow = Mat::from_fn(values.nrows(), directions.ncols(), |i, j| directions[(i, j)] as f32);
    product(values.transpose(), narrow.as_ref())
}

pub(super) fn product(left: MatRef<f32>, right: MatRef<f32>) -> Mat<f32> {
    checkpoint();
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
    product
}

/// Of a direction among so many samples. That of normal values is 3.
pub(super) fn kurtosis(unit: &[f64], samples: usize) -> f64 {
    samples as f64 * peak_and_fourth_powers(unit).1
}

/// The largest square, and the sum of the fourth powers.
pub(super) fn peak_and_fourth_powers(unit: &[f64]) -> (f64, f64) {
    // Directions are padded to eights, and eight running values let the loop use vectors.
    let (mut peaks, mut sums) = ([0.0; 8], [0.0; 8]);
    for values in unit.as_chunks::<8>().0 {
        for lane in 0..8 {
            let square = values[lane] * values[lane];
            peaks[lane] = if square > peaks[lane] { square } else { peaks[lane] };
            sums[lane] += square * square;
        }
    }
    (peaks.into_iter().fold(0.0, f64::max), sums.into_iter().sum())
}

/// For each sample, the share of its variance that the adjustment leaves it: 1 less its leverage.
pub(super) fn own_shares(prepared: &Prepared) -> Vec<f64> {
    prepared.removed.row_iter().map(|row| (1.0 - row.squared_norm_l2()).max(0.0)).collect()
}

fn size(variables: &dyn Columns, [fewest, most]: [usize; 2]) -> usize {
    (VALUES / variables.samples()).clamp(fewest, most)
}

/// All pairs are compared, since a table need not be in the order of the genome.
fn unlinked(x: &dyn Columns, variants: &[usize]) -> Vec<usize> {
    let samples: Vec<_> = spread(x.samples(), SAMPLES_FOR_LINKAGE).collect();
    let mut values = Mat::<f32>::zeros(samples.len(), variants.len());
    for (column, unit) in x.units(variants.iter().copied()).enumerate() {
        let length = samples.iter().map(|&i| unit[i] * unit[i]).sum::<f64>().sqrt().max(1e-30);
        let narrowed = values.col_as_slice_mut(column).iter_mut();
        narrowed.zip(&samples).for_each(|(to, &i)| *to = (unit[i] / length) as f32);
    }
    // In a small study, chance alone would pass for linkage.
    let linked = LINKED.max(4.5 / (samples.len() as f64).sqrt()).min(0.9) as f32;
    let mut kept = Vec::new();
    for first in (0..variants.len()).step_by(128) {
        let width = 128.min(variants.len() - first);
        let correlations =
            product(values.subcols(0, first + width).transpose(), values.subcols(first, width));
        for column in 0..width {
            let with_earlier = correlations.col_as_slice(column);
            if kept.iter().all(|&earlier: &usize| with_earlier[earlier].abs() < linked) {
                kept.push(first + column);
            }
        }
    }
    kept.into_iter().map(|at| variants[at]).collect()
}
