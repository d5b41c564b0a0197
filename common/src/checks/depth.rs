//! Read counts, in samples of uneven depth.

use super::kinds::share;
use super::sketch::Sketch;
use crate::data::remedies::depths;
use crate::data::{Input, Prepared};

/// Whole numbers that stay below this are scores or genotypes.
const SMALLEST_LARGE_COUNT: f64 = 10.0;
/// Of the logarithms of the depths. Amounts that are not whole have mostly been scaled already, and are
/// taken for counts only if their depths spread more than this.
const UNSCALED_SPREAD: f64 = 0.25;
const FEWEST_RESPONSES: usize = 4;
/// Fisher's z, for the correlation between the sums of two halves of the responses.
const AGREEMENT: f64 = 4.5;

pub(super) struct Counts {
    pub(super) depths: Vec<f64>,
    pub(super) is_uneven: bool,
}

/// `None` unless Y holds counts.
pub(super) fn examine(input: &Input, prepared: &Prepared, y: &Sketch) -> Option<Counts> {
    let (values, columns) = (input.y.values, &prepared.responses.columns);
    let is_normalised = input.remedies.normalise.is_some_and(|how| how.takes_counts());
    let rows: Vec<_> = y.variables.iter().map(|&k| values.row(columns[k])).collect();
    // Programs that share a read among transcripts leave fractions in some genes.
    let is_whole = |observed: &[f64]| {
        let counted = observed.iter().filter(|&&value| value > 0.0);
        2 * counted.clone().filter(|value| value.fract() == 0.0).count() > counted.count()
    };
    let is_large = |observed: &[f64]| observed.iter().any(|&value| value >= SMALLEST_LARGE_COUNT);
    let are_amounts =
        share(values.into(), columns, is_large) >= 0.1 && !values.iter().any(|&value| value < 0.0);
    if !is_normalised && !are_amounts {
        return None;
    }
    let depths = depths(&rows, &input.samples);
    let mean_square =
        depths.iter().map(|depth| depth.ln().powi(2)).sum::<f64>() / depths.len() as f64;
    let is_uneven = !is_normalised && rise_and_fall_together(y, prepared.data.n);
    let holds_counts = is_normalised
        || share(values.into(), columns, is_whole) >= 0.3
        || is_uneven && mean_square.sqrt() > UNSCALED_SPREAD;
    holds_counts.then_some(Counts { depths, is_uneven })
}

fn rise_and_fall_together(y: &Sketch, n: usize) -> bool {
    let [odd, even] = [0, 1].map(|first| {
        let mut sums = vec![0.0; y.values.nrows()];
        for column in (first..y.count()).step_by(2) {
            let values = y.values.col_as_slice(column);
            sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += f64::from(value));
        }
        sums
    });
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let correlation = dot(&odd, &even) / (dot(&odd, &odd) * dot(&even, &even)).sqrt();
    y.count() >= FEWEST_RESPONSES && correlation > (AGREEMENT / ((n - 3) as f64).sqrt()).tanh()
}
