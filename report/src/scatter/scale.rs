//! Where each sample lies along one side of a plot, from 0 to 1, and the ticks of that side.

use amcr_common::wording::grouped;

use crate::ticks::{narrow_label, round_step};

/// Between the ticks of one side.
const MOST_STEPS: f64 = 6.0;
/// Values that are all smaller than this are drawn as zeros: steps between them would underflow.
const NEGLIGIBLE: f64 = 1e-300;
/// The share of a logarithmic side that parts the row of zeros from the least other value.
const GAP_ABOVE_ZEROS: f64 = 0.12;

pub(crate) enum Scale<'a> {
    Order {
        samples: usize,
    },
    Linear {
        values: &'a [f64],
        range: Range,
    },
    /// The range is of decimal logarithms, and starts at the share `floor` of the side.
    Logarithmic {
        values: &'a [f64],
        range: Range,
        floor: f64,
    },
}

impl<'a> Scale<'a> {
    /// The samples one after another, counted from 1.
    pub(crate) fn order(samples: usize) -> Self {
        Self::Order { samples }
    }

    /// It holds the values, zero and `reach`.
    pub(crate) fn linear(values: &'a [f64], reach: f64) -> Self {
        let range = Range::around(values.iter().copied().chain([0.0, reach]));
        let is_flat = range.half_width() < NEGLIGIBLE;
        Self::Linear { values, range: if is_flat { Range { low: -1.0, high: 1.0 } } else { range } }
    }

    /// It holds the values, a half and two. Zeros have a row of their own, below the rest.
    pub(crate) fn logarithmic(values: &'a [f64]) -> Self {
        let range = Range::around(values.iter().chain(&[0.5, 2.0]).map(|value| value.log10()));
        let floor = if values.contains(&0.0) { GAP_ABOVE_ZEROS } else { 0.0 };
        Self::Logarithmic { values, range, floor }
    }

    /// `None` if the sample has no value that the scale can hold.
    pub(super) fn place_of(&self, sample: usize) -> Option<f64> {
        let value = match self {
            Self::Order { .. } => (sample + 1) as f64,
            Self::Linear { values, .. } | Self::Logarithmic { values, .. } => {
                *values.get(sample)?
            }
        };
        Some(self.share(value)).filter(|share| share.is_finite())
    }

    /// The place and the label of each.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let values = match *self {
            Self::Order { samples } => {
                let range = Range { low: 1.0, high: samples as f64 };
                // Fewer than elsewhere, since these labels are wide.
                let numbers = range.multiples_of(round_step(range.high / 5.0).max(1.0));
                return numbers.map(|at| (self.share(at), grouped(at as usize))).collect();
            }
            Self::Linear { range, .. } => range.multiples_of(range.round_step()).collect(),
            Self::Logarithmic { range, floor, .. } => {
                let mut values = logarithmic_ticks(range);
                values.extend((floor > 0.0).then_some(0.0));
                values
            }
        };
        values.into_iter().map(|value| (self.share(value), narrow_label(value))).collect()
    }

    fn share(&self, value: f64) -> f64 {
        match *self {
            Self::Order { samples } => (value - 0.5) / samples as f64,
            Self::Linear { range, .. } => range.share(value),
            Self::Logarithmic { .. } if value == 0.0 => 0.0,
            Self::Logarithmic { range, floor, .. } => {
                floor + (1.0 - floor) * range.share(value.log10())
            }
        }
    }
}

/// Its arithmetic is on halves, since the difference of two finite numbers can overflow.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    low: f64,
    high: f64,
}

impl Range {
    /// Of those that are finite, which some must be.
    fn around(values: impl Iterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values.filter(|value| value.is_finite()).fold(empty, |range, value| Self {
            low: range.low.min(value),
            high: range.high.max(value),
        })
    }

    fn half_width(self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    fn share(self, value: f64) -> f64 {
        (value / 2.0 - self.low / 2.0) / self.half_width()
    }

    fn round_step(self) -> f64 {
        round_step(self.half_width() / (MOST_STEPS / 2.0))
    }

    fn multiples_of(self, step: f64) -> impl Iterator<Item = f64> {
        let (first, last) = ((self.low / step).ceil() as i64, (self.high / step).floor() as i64);
        (first..=last).map(move |multiple| multiple as f64 * step)
    }
}

/// Powers of ten, and their doubles and fivefolds where there is room.
fn logarithmic_ticks(range: Range) -> Vec<f64> {
    if range.high - range.low > 3.0 {
        let exponents = range.multiples_of(range.round_step().max(1.0));
        return exponents.map(|exponent| 10_f64.powf(exponent)).collect();
    }
    let values = (-3..=3).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    values.filter(|value| (range.low..=range.high).contains(&value.log10())).collect()
}
