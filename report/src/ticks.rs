//! The labelled places along an axis.

use amcr_common::wording::grouped;

use crate::numbers::{Pixels, Rounded};

pub(crate) struct Tick {
    pub(crate) at: Pixels,
    pub(crate) label: String,
}

/// In full up to ten million.
pub(crate) fn label(value: f64) -> String {
    if value.is_infinite() {
        return "∞".to_owned();
    }
    if (1e3..1e7).contains(&value) {
        return grouped(value.round() as usize);
    }
    without_trailing_zeros(value)
}

/// With its sign, and with an exponent from 100,000, so that it fits beside the title of its axis.
pub(crate) fn narrow_label(value: f64) -> String {
    let (sign, size) = (if value < 0.0 { "−" } else { "" }, value.abs());
    let digits = if size < 1e5 { label(size) } else { without_trailing_zeros(size) };
    format!("{sign}{digits}")
}

/// Round numbers up to `end`, no more than `most` of them.
pub(crate) fn round_counts(end: usize, most: usize) -> impl Iterator<Item = usize> {
    let mut gaps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let gap = gaps.find(|gap| end / gap <= most).unwrap_or(end);
    (gap..=end).step_by(gap)
}

/// 1, 2 or 5 times a power of ten, and no less than `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn without_trailing_zeros(value: f64) -> String {
    let text = Rounded(value).to_string();
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits = match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.'),
        false => digits,
    };
    format!("{digits}{exponent}")
}
