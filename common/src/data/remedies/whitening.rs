//! Makes related samples independent.
//!
//! Every response has the covariance Σ = hK + (1 − h)I, up to its own scale. Multiplying X and Y by
//! Σ^(−1/2), and projecting off the adjustment multiplied likewise, leaves the same aMCR problem. The
//! root is the symmetric one, so each value still belongs mostly to its own sample.

use std::sync::Arc;

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, MatRef, Par, Side};
use serde::{Deserialize, Serialize};

use super::relatives::Relatives;
use crate::cancellation::checkpoint;
use crate::components::{BLOCK, Components, add_lower_gram, mirrored, product};
use crate::data::variables::Variables;
use crate::kernels::transposed_product;

/// Some variance is always a sample's own, or Σ could be singular.
const LARGEST_SHARE: f64 = 0.99;
const SHARE_TOLERANCE: f64 = 1e-5;

#[derive(Serialize, Deserialize)]
pub(in crate::data) struct Whitening {
    /// An orthonormal basis of what the whitened intercept and adjustment span.
    #[serde(with = "by_columns")]
    pub(in crate::data) removed: Mat<f64>,
    root: Root,
}

/// Σ^(−1/2)
#[derive(Serialize, Deserialize)]
enum Root {
    Dense(#[serde(with = "by_columns")] Mat<f64>),
    /// It scales each family's mean by that family's factor, and the departures from it by `within`.
    ByFamily {
        families: Vec<(Vec<usize>, f64)>,
        within: f64,
    },
}

/// The eigenvectors of K.
enum Spectrum {
    Dense(Arc<Components>),
    /// A family's mean has its size as the eigenvalue, and the contrasts within it have 0.
    Families(Vec<Vec<usize>>),
}

impl Whitening {
    /// With the share h. `removed` is an orthonormal basis of the intercept and the adjustment, among `samples`.
    pub(in crate::data) fn new(
        relatives: &Relatives,
        samples: &[usize],
        removed: MatRef<f64>,
        responses: &Variables,
    ) -> (Self, f64) {
        let spectrum = (relatives.spectrum(samples))
            .map_or_else(|| Spectrum::Families(relatives.families(samples)), Spectrum::Dense);
        let (mut eigenvalues, terms) = (spectrum.eigenvalues(), spectrum.rotated(removed));
        // K is scaled to a mean variance of 1 in what the adjustment leaves.
        let left = |(i, value): (usize, &f64)| value * (1.0 - terms.row(i).squared_norm_l2());
        let left = eigenvalues.iter().enumerate().map(left).sum::<f64>();
        let says_nothing = left <= 1e-9 * eigenvalues.iter().sum::<f64>();
        let scale = if says_nothing { 0.0 } else { (terms.nrows() - terms.ncols()) as f64 / left };
        eigenvalues.iter_mut().for_each(|value| *value *= scale);

        let rotated: Vec<_> = (0..responses.count())
            .step_by(BLOCK)
            .map(|first| spectrum.rotated(responses.block(first, BLOCK)))
            .collect();
        let deviance = |share| restricted_deviance(share, &eigenvalues, terms.as_ref(), &rotated);
        let share = if says_nothing { 0.0 } else { minimum(deviance) };
        drop(rotated);

        let factor = |eigenvalue: f64| (share * eigenvalue + 1.0 - share).sqrt().recip();
        let root = match spectrum {
            Spectrum::Dense(spectrum) => {
                let n = samples.len();
                let halves: Vec<_> =
                    eigenvalues.iter().map(|&value| factor(value).sqrt()).collect();
                let mut root = Mat::zeros(n, n);
                for first in (0..n).step_by(BLOCK) {
                    checkpoint();
                    let entry = |i, j| spectrum.axes[(i, first + j)] * halves[first + j];
                    add_lower_gram(
                        &mut root,
                        Mat::from_fn(n, BLOCK.min(n - first), entry).as_ref(),
                    );
                }
                Root::Dense(mirrored(root))
            }
            Spectrum::Families(families) => {
                let with_factor = |family: Vec<usize>| {
                    let between = factor(scale * family.len() as f64);
                    (family, between)
                };
                let families = families.into_iter().map(with_factor).collect();
                Root::ByFamily { families, within: factor(0.0) }
            }
        };
        (Self { removed: root.times(removed.to_owned()).qr().compute_thin_Q(), root }, share)
    }

    /// Held-out samples keep their values, since they are only predicted.
    pub(in crate::data) fn apply(&self, variables: &mut Variables) {
        for first in (0..variables.count()).step_by(BLOCK) {
            checkpoint();
            let block = self.of(variables.block(first, BLOCK));
            (0..block.ncols()).for_each(|j| variables.replace(first + j, block.col_as_slice(j)));
        }
    }

    /// Workers call this and the next, so both use only our own kernels.
    pub(in crate::data) fn of(&self, columns: MatRef<f64>) -> Mat<f64> {
        self.projected(self.root.times(columns.to_owned()))
    }

    pub(in crate::data) fn transposed_of(&self, columns: MatRef<f64>) -> Mat<f64> {
        self.root.times(self.projected(columns.to_owned()))
    }

    fn projected(&self, mut columns: Mat<f64>) -> Mat<f64> {
        let loadings = transposed_product(&self.removed, &columns);
        for j in 0..columns.ncols() {
            for (axis, loading) in loadings.col_as_slice(j).iter().enumerate() {
                let pairs =
                    columns.col_as_slice_mut(j).iter_mut().zip(self.removed.col_as_slice(axis));
                pairs.for_each(|(value, along)| *value -= loading * along);
            }
        }
        columns
    }

    /// For one that came from another process.
    pub(in crate::data) fn is_for(&self, samples: usize) -> bool {
        self.removed.nrows() == samples
            && match &self.root {
                Root::Dense(root) => root.shape() == (samples, samples),
                Root::ByFamily { families, .. } => {
                    families.iter().flat_map(|(family, _)| family).all(|&i| i < samples)
                }
            }
    }
}

mod by_columns {
    use faer::Mat;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(matrix: &Mat<f64>, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq((0..matrix.ncols()).map(|j| matrix.col_as_slice(j)))
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Mat<f64>, D::Error> {
        let columns = Vec::<Vec<f64>>::deserialize(from)?;
        let rows = columns.first().map_or(0, Vec::len);
        if columns.iter().any(|column| column.len() != rows) {
            return Err(D::Error::custom("the columns differ in length"));
        }
        Ok(Mat::from_fn(rows, columns.len(), |i, j| columns[j][i]))
    }
}

impl Root {
    fn times(&self, mut columns: Mat<f64>) -> Mat<f64> {
        let (families, within) = match self {
            // It is symmetric.
            Self::Dense(root) => return transposed_product(root, &columns),
            Self::ByFamily { families, within } => (families, within),
        };
        for j in 0..columns.ncols() {
            let values = columns.col_as_slice_mut(j);
            for (family, between) in families {
                let mean = family.iter().map(|&i| values[i]).sum::<f64>() / family.len() as f64;
                family
                    .iter()
                    .for_each(|&i| values[i] = within * (values[i] - mean) + between * mean);
            }
        }
        columns
    }
}

impl Spectrum {
    fn eigenvalues(&self) -> Vec<f64> {
        match self {
            Self::Dense(spectrum) => spectrum.variances.clone(),
            Self::Families(families) => {
                let mut values = vec![0.0; families.iter().map(Vec::len).sum()];
                families.iter().for_each(|family| values[family[0]] = family.len() as f64);
                values
            }
        }
    }

    /// The coordinates of each column along the eigenvectors.
    fn rotated(&self, columns: MatRef<f64>) -> Mat<f64> {
        checkpoint();
        let families = match self {
            Self::Dense(spectrum) => return product(spectrum.axes.transpose(), columns),
            Self::Families(families) => families,
        };
        let mut rotated = columns.to_owned();
        for j in 0..rotated.ncols() {
            let values = rotated.col_as_slice_mut(j);
            for family in families {
                // Helmert's contrasts: each member against the mean of those before it.
                let mut sum = values[family[0]];
                for (before, &i) in family.iter().enumerate().skip(1) {
                    let (value, before) = (values[i], before as f64);
                    values[i] = (sum - before * value) / (before * (before + 1.0)).sqrt();
                    sum += value;
                }
                values[family[0]] = sum / (family.len() as f64).sqrt();
            }
        }
        rotated
    }
}

/// −2 times the mean restricted log-likelihood of the responses, each at its best scale.
fn restricted_deviance(
    share: f64,
    eigenvalues: &[f64],
    terms: MatRef<f64>,
    responses: &[Mat<f64>],
) -> f64 {
    let weights: Vec<_> = eigenvalues.iter().map(|k| (share * k + 1.0 - share).recip()).collect();
    let weighted = Mat::from_fn(terms.nrows(), terms.ncols(), |i, j| terms[(i, j)] * weights[i]);
    let Ok(factor) = product(weighted.transpose(), terms).llt(Side::Lower) else {
        return f64::INFINITY;
    };
    let (mut sum_of_logs, mut count) = (0.0, 0.0);
    for block in responses {
        checkpoint();
        let mut explained = product(weighted.transpose(), block.as_ref());
        solve_lower_triangular_in_place(factor.L(), explained.as_mut(), Par::Seq);
        for k in 0..block.ncols() {
            let squares = block.col_as_slice(k).iter().zip(&weights).map(|(y, w)| w * y * y);
            sum_of_logs += (squares.sum::<f64>() - explained.col(k).squared_norm_l2()).ln();
            count += 1.0;
        }
    }
    let of_terms: f64 = factor.L().diagonal().column_vector().iter().map(|l| 2.0 * l.ln()).sum();
    let of_samples: f64 = weights.iter().map(|weight| -weight.ln()).sum();
    (terms.nrows() - terms.ncols()) as f64 * sum_of_logs / count + of_samples + of_terms
}

/// By golden sections.
fn minimum(deviance: impl Fn(f64) -> f64) -> f64 {
    let golden = (5_f64.sqrt() - 1.0) / 2.0;
    let between = |from: f64, to: f64| from + golden * (to - from);
    // `best` lies at the golden section nearer to `near`.
    let (mut far, mut near) = (0.0, LARGEST_SHARE);
    let mut best = between(far, near);
    let mut least = deviance(best);
    while (near - far).abs() > SHARE_TOLERANCE {
        let trial = between(near, far);
        let value = deviance(trial);
        if value < least {
            (near, best, least) = (best, trial, value);
        } else {
            (far, near) = (near, trial);
        }
    }
    best
}
