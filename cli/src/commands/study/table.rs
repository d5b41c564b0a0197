//! Scores as aligned text and as JSON.

use amcr_study::{Mean, Named, Scores};
use serde_json::{Map, Value, json};

/// The scores of one of a fit's results.
pub(super) struct Part<'a, T> {
    key: &'static str,
    pub(super) title: &'static str,
    pub(super) scores: &'a Named<T>,
}

/// Those that the fit has.
pub(super) fn parts<T>(scores: &Scores<T>) -> Vec<Part<'_, T>> {
    let all = [
        ("coefficients", "Coefficients", &scores.coefficients),
        ("network", "Network", &scores.network),
        ("edge_tests", "Edge tests", &scores.edge_tests),
        ("precision", "Precision matrix", &scores.precision),
    ];
    let parts = all.into_iter().map(|(key, title, scores)| Part { key, title, scores });
    parts.filter(|part| !part.scores.is_empty()).collect()
}

/// The first `labels` columns are aligned on the left, and the figures after them on the right.
pub(super) fn aligned(rows: &[Vec<String>], labels: usize) -> String {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cell = |(at, text): (usize, &String)| match width(at) {
            width if at < labels => format!("{text:<width$}"),
            width => format!("{text:>width$}"),
        };
        row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Enough for four significant digits, or three below 1.
fn decimals(value: f64) -> usize {
    match value.abs() {
        size @ 1.0.. => (3.0 - size.log10().floor()) as usize,
        0.0 => 3,
        size => (2.0 - size.log10().floor()) as usize,
    }
}

fn with_decimals(value: f64, decimals: usize) -> String {
    if value.is_nan() { "NA".to_owned() } else { format!("{value:.decimals$}") }
}

pub(super) fn figure(value: f64) -> String {
    with_decimals(value, decimals(value))
}

/// "18.62 (0.30)"
pub(super) fn mean_figure(&Mean { mean, standard_error }: &Mean) -> String {
    format!("{} ({})", figure(mean), with_decimals(standard_error, decimals(mean)))
}

pub(super) fn mean_json(mean: &Mean) -> Value {
    json!({ "mean": mean.mean, "standard_error": mean.standard_error })
}

pub(super) fn by_name<T>(scores: &Named<T>, json: fn(&T) -> Value) -> Map<String, Value> {
    scores.iter().map(|(name, score)| ((*name).to_owned(), json(score))).collect()
}

/// `object`, followed by the scores. NaN becomes null.
pub(super) fn with_scores<T>(
    mut object: Value,
    scores: &Scores<T>,
    json: fn(&T) -> Value,
) -> Value {
    for Part { key, scores, .. } in parts(scores) {
        object[key] = by_name(scores, json).into();
    }
    object
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_leading_digits_at_any_size() {
        assert_eq!(
            [12345.6, 18.624, 1.0, 0.6714, 0.000_012_34, 0.0, f64::NAN].map(figure),
            ["12346", "18.62", "1.000", "0.671", "0.0000123", "0.000", "NA"]
        );
    }
}
