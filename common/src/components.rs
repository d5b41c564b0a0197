//! Principal components, as directions among the samples.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, MatRef, Par, Side};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cancellation::checkpoint;

/// Variables that go through a product together.
pub(crate) const BLOCK: usize = 256;
/// As a share of the largest. A smaller eigenvalue is what rounding leaves of zero.
const SMALLEST_VARIANCE: f64 = 1e-12;

/// The columns of a matrix that is never held whole.
pub(crate) struct Vectors<F> {
    pub(crate) samples: usize,
    pub(crate) count: usize,
    /// Writes the column with that number.
    pub(crate) fill: F,
}

pub(crate) struct Components {
    /// The sum of squares along each, largest first.
    pub(crate) variances: Vec<f64>,
    /// One a column, of length 1.
    pub(crate) axes: Mat<f64>,
}

impl<F: Fn(usize, &mut [f64])> Vectors<F> {
    fn block(&self, first: usize, width: usize) -> Mat<f64> {
        checkpoint();
        let mut block = Mat::zeros(self.samples, width.min(self.count - first));
        (0..block.ncols()).for_each(|j| (self.fill)(first + j, block.col_as_slice_mut(j)));
        block
    }

    fn blocks(&self) -> impl Iterator<Item = Mat<f64>> {
        (0..self.count).step_by(BLOCK).map(|first| self.block(first, BLOCK))
    }

    /// XXᵀ
    pub(crate) fn gram_of_samples(&self) -> Mat<f64> {
        let mut gram = Mat::zeros(self.samples, self.samples);
        self.blocks().for_each(|block| add_lower_gram(&mut gram, block.as_ref()));
        mirrored(gram)
    }

    /// All the variances, and as many axes as `wanted` makes of them, unless the rank is lower.
    pub(crate) fn exact_components(&self, wanted: impl FnOnce(&[f64]) -> usize) -> Components {
        let whole = (self.count < self.samples).then(|| self.block(0, self.count));
        let gram = whole.as_ref().map_or_else(
            || self.gram_of_samples(),
            |whole| {
                let mut gram = Mat::zeros(self.count, self.count);
                add_lower_gram(&mut gram, whole.transpose());
                gram
            },
        );
        let Components { variances, axes } = eigen(gram.as_ref());
        let axes = axes.subcols(0, wanted(&variances).min(rank(&variances)));
        let axes = whole.map_or_else(|| axes.to_owned(), |whole| product(whole.as_ref(), axes));
        Components { variances, axes: tidied(axes) }
    }

    /// As [`leading_components`], with one pass over the columns a round.
    pub(crate) fn leading_components(&self, wanted: usize, rounds: usize) -> Components {
        leading_components(self.samples, wanted, rounds, |directions| {
            let mut sum = Mat::zeros(self.samples, directions.ncols());
            for block in self.blocks() {
                let loadings = product(block.transpose(), directions);
                matmul(&mut sum, Accum::Add, &block, &loadings, 1.0, Par::Seq);
            }
            sum
        })
    }
}

/// By subspace iteration, where `times_gram` multiplies by XXᵀ. An axis that stands out is found in
/// a few rounds. Those that do not are near ties, and come out mixed.
pub(crate) fn leading_components(
    samples: usize,
    wanted: usize,
    rounds: usize,
    times_gram: impl Fn(MatRef<f64>) -> Mat<f64>,
) -> Components {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let width = (2 * wanted).min(samples);
    let mut images = Mat::from_fn(samples, width, |_, _| random.random_range(-1.0..1.0));
    let mut directions = Mat::new();
    for _ in 0..rounds {
        checkpoint();
        directions = images.qr().compute_thin_Q();
        images = times_gram(directions.as_ref());
    }
    let Components { mut variances, axes } =
        eigen(product(directions.transpose(), images.as_ref()).as_ref());
    variances.truncate(wanted.min(rank(&variances)));
    let axes = tidied(product(images.as_ref(), axes.subcols(0, variances.len())));
    Components { variances, axes }
}

/// Of a symmetric matrix, given by its lower triangle. Negative eigenvalues are taken as zero.
pub(crate) fn eigen(matrix: MatRef<f64>) -> Components {
    let found = matrix.self_adjoint_eigen(Side::Lower).expect("a finite matrix has eigenvalues");
    let variances = found.S().column_vector().iter().rev().map(|value| value.max(0.0));
    Components { variances: variances.collect(), axes: found.U().reverse_cols().to_owned() }
}

pub(crate) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
    product
}

/// Adds the lower triangle of AAᵀ.
pub(crate) fn add_lower_gram(gram: &mut Mat<f64>, a: MatRef<f64>) {
    let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    triangular::matmul(gram, lower, Accum::Add, a, whole, a.transpose(), whole, 1.0, Par::Seq);
}

/// With its lower triangle copied to the upper.
pub(crate) fn mirrored(mut matrix: Mat<f64>) -> Mat<f64> {
    for j in 0..matrix.ncols() {
        (0..j).for_each(|i| matrix[(i, j)] = matrix[(j, i)]);
    }
    matrix
}

fn rank(variances: &[f64]) -> usize {
    variances.iter().take_while(|&&variance| variance > SMALLEST_VARIANCE * variances[0]).count()
}

/// Each gets length 1, and the sign that makes its largest entry positive.
fn tidied(mut axes: Mat<f64>) -> Mat<f64> {
    for j in 0..axes.ncols() {
        let length = axes.col(j).norm_l2();
        let axis = axes.col_as_slice_mut(j);
        let largest = axis.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let scale = length.recip().copysign(largest.unwrap_or(1.0));
        axis.iter_mut().for_each(|value| *value *= scale);
    }
    axes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_matrix;

    #[test]
    fn iteration_finds_the_axes_that_stand_out_whichever_side_is_smaller() {
        for (samples, count) in [(60, 700), (300, 90)] {
            let (factors, loadings) = (random_matrix(1, 2, samples), random_matrix(2, count, 2));
            let values = random_matrix(3, count, samples) + loadings.dot(&factors);
            let fill = |j: usize, into: &mut [f64]| {
                into.iter_mut().zip(values.row(j)).for_each(|(to, from)| *to = *from);
            };
            let vectors = Vectors { samples, count, fill };
            let (exact, found) =
                (vectors.exact_components(|_| 2), vectors.leading_components(2, 9));
            assert!((&exact.axes - &found.axes).norm_max() < 1e-6);
            assert!((exact.variances[1] / found.variances[1] - 1.0).abs() < 1e-9);
            let total = exact.variances.iter().sum::<f64>();
            assert!((total / values.mapv(|value| value * value).sum() - 1.0).abs() < 1e-12);
        }
    }
}
