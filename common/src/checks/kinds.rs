//! Tells genotypes from other variables, by their values alone.

use ndarray::ArrayView1;

use crate::data::{Input, Prepared};
use crate::order::spread;
use crate::packed::StoredView;

const VARIABLES: usize = 200;
const SAMPLES: usize = 500;

/// The share of these variables that are calls or dosages.
pub(super) fn genotype_share(values: StoredView, rows: &[usize]) -> f64 {
    share(values, rows, |observed| {
        let called = observed.iter().filter(|value| (*value - value.round()).abs() <= 0.1).count();
        observed.iter().all(|value| (-1.0..=2.0).contains(value)) && 2 * called >= observed.len()
    })
}

/// Traits that are present or absent look like haploid calls, but there are few of them.
pub(super) fn responses_are_genotypes(input: &Input, prepared: &Prepared) -> bool {
    let (y, rows) = (StoredView::from(input.y.values), &prepared.responses.columns);
    let spans_two = |observed: &[f64]| {
        observed.iter().any(|value| (value - observed[0]).abs() > 1.0)
            || observed.iter().any(|&value| value > 1.0)
    };
    genotype_share(y, rows) >= 0.9
        && (share(y, rows, spans_two) >= 0.25 || y.nrows() > input.x.values.nrows())
}

/// The share of a sample of these variables whose observed values pass the test.
pub(super) fn share(values: StoredView, rows: &[usize], test: impl Fn(&[f64]) -> bool) -> f64 {
    let observed = |values: ArrayView1<f64>| {
        let some = spread(values.len(), SAMPLES).map(|i| values[i]);
        some.filter(|value| !value.is_nan()).collect::<Vec<_>>()
    };
    let tried = spread(rows.len(), VARIABLES);
    let passed = tried.clone().filter(|&at| test(&observed(values.row(rows[at]).view()))).count();
    passed as f64 / tried.count() as f64
}
