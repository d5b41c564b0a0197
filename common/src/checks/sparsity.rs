//! Responses that have one value in nearly all samples.

use ndarray::ArrayView1;

use crate::cancellation::checkpoint;
use crate::data::{Input, Prepared};

/// Ten samples, but no less than a tenth of them and no more than a quarter. In hundredths, so that
/// a user can type it.
pub fn least_varying_share(samples: usize) -> f64 {
    (1000.0 / samples as f64).ceil().clamp(10.0, 25.0) / 100.0
}

/// The share of the observed values that differ from the commonest one.
pub fn varying_share(values: ArrayView1<f64>) -> f64 {
    let mut observed: Vec<_> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    observed.sort_unstable_by(f64::total_cmp);
    let commonest = observed.chunk_by(|a, b| a == b).map(<[f64]>::len).max().unwrap_or(0);
    (observed.len() - commonest) as f64 / observed.len().max(1) as f64
}

pub(super) fn sparse_responses(input: &Input, prepared: &Prepared) -> Vec<usize> {
    let least = least_varying_share(input.sample_count());
    let is_sparse = |&column: &usize| {
        checkpoint();
        let values = input.y.values.row(column);
        // Each departure makes at most two changes, so most responses are cleared without a sort.
        let neighbours = values.iter().zip(values.iter().skip(1));
        let changes = neighbours.filter(|(a, b)| (*a - *b).abs() > 0.0);
        let mut changes = changes.skip((2.0 * least * values.len() as f64) as usize);
        changes.next().is_none() && varying_share(values) < least
    };
    prepared.responses.columns.iter().copied().filter(is_sparse).collect()
}
