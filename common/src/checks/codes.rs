//! Numbers that stand for missing values.

use ndarray::ArrayView1;

use crate::cancellation::checkpoint;
use crate::data::Input;
use crate::packed::StoredView;
use crate::wording::Setting;

const CODES: [f64; 4] = [-9.0, -99.0, -999.0, -9999.0];
/// In standard deviations of the other values, below the least of them.
const APART: f64 = 2.0;

pub struct MissingCode {
    /// X, Y or the adjustment.
    pub input: Setting,
    pub variable: usize,
    pub code: f64,
    pub samples: Vec<usize>,
}

pub(super) fn examine(input: &Input) -> Vec<MissingCode> {
    let mut found = Vec::new();
    let mut search = |input: Setting, values: StoredView| {
        for variable in (0..values.nrows()).filter(|&j| values.may_be_negative(j)) {
            checkpoint();
            let values = values.row(variable);
            // With no early exit, this runs on vectors.
            if values.fold(false, |is_low, &value| is_low | (value <= CODES[0])) {
                let apart = CODES.into_iter().filter(|&code| stands_apart(code, values.view()));
                found.extend(apart.map(|code| {
                    let samples = (0..values.len()).filter(|&i| values[i] == code).collect();
                    MissingCode { input, variable, code, samples }
                }));
            }
        }
    };
    search(Setting::X, input.x.values);
    search(Setting::Y, input.y.values.into());
    input.adjust.into_iter().for_each(|terms| search(Setting::Adjust, terms.into()));
    found
}

fn stands_apart(code: f64, values: ArrayView1<f64>) -> bool {
    if !values.iter().any(|&value| value == code) {
        return false;
    }
    let others =
        || values.iter().copied().filter(|value| !value.is_nan() && !CODES.contains(value));
    let count = others().count() as f64;
    let mean = others().sum::<f64>() / count;
    let deviation = (others().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
    others().reduce(f64::min).is_some_and(|least| least >= 0.0 || least - code > APART * deviation)
}
