//! Factors that many responses share: their leading principal components.

use crate::components::Vectors;
use crate::data::variables::Variables;
use crate::order::median;

/// How many hidden factors to adjust for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hidden {
    /// This many.
    Count(usize),
    /// Those above Gavish and Donoho's threshold for noise of unknown size.
    Auto,
}

impl Hidden {
    /// Of responses that are adjusted, and so lie in a space of so many `dimensions`.
    pub(in crate::data) fn factors(
        self,
        responses: &Variables,
        dimensions: usize,
    ) -> Vec<Vec<f64>> {
        let (samples, count) = (responses.samples(), responses.count());
        let fill = |k: usize, into: &mut [f64]| into.copy_from_slice(&responses.unit(k)[..samples]);
        let wanted = |variances: &[f64]| match self {
            Self::Count(wanted) => wanted,
            Self::Auto => above_noise(&variances[..dimensions.min(count)], dimensions.max(count)),
        };
        let axes = Vectors { samples, count, fill }.exact_components(wanted).axes;
        (0..axes.ncols()).map(|factor| axes.col_as_slice(factor).to_vec()).collect()
    }
}

/// From the squares of all the singular values, and the longer side of their matrix.
fn above_noise(variances: &[f64], longer_side: usize) -> usize {
    let mut values: Vec<_> = variances.iter().map(|variance| variance.sqrt()).collect();
    let shape = values.len() as f64 / longer_side as f64;
    let threshold = (((0.56 * shape - 0.95) * shape + 1.82) * shape + 1.43) * median(&mut values);
    values.iter().filter(|&&value| value > threshold).count()
}
