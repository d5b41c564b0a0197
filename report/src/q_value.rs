//! Q-values as they are written. `page.js` writes those of the search in the same way.

use std::fmt::{self, Display};

/// Smaller ones have lost digits, or have underflowed to zero.
const LEAST_SHOWN: f64 = 1e-300;

/// To two significant digits.
#[derive(Clone, Copy)]
pub(crate) struct QValue {
    pub(crate) value: f64,
    pub(crate) is_upper_bound: bool,
}

impl QValue {
    pub(crate) fn exact(value: f64) -> Self {
        Self { value, is_upper_bound: false }
    }

    /// The q-value of a pair is exact only up to the level of its test.
    pub(crate) fn of_pair(value: f64, level: f64) -> Self {
        Self { value, is_upper_bound: value > level }
    }

    /// An upper bound is written as a negative number.
    pub(crate) fn in_json(self) -> String {
        let sign = if self.is_upper_bound { "-" } else { "" };
        format!("{sign}{:?}", self.rounded())
    }

    /// A bound is rounded up, so that it is still one.
    fn rounded(self) -> f64 {
        if self.value < LEAST_SHOWN {
            return 0.0;
        }
        let two_digits = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
        let nearest = two_digits(self.value);
        if self.is_upper_bound && nearest < self.value {
            return two_digits(nearest + 10_f64.powf(self.value.log10().floor() - 1.0)).min(1.0);
        }
        nearest.min(1.0)
    }
}

impl Display for QValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_upper_bound {
            f.write_str("≤\u{a0}")?;
        }
        match self.rounded() {
            0.0 => write!(f, "<\u{a0}{LEAST_SHOWN:e}"),
            value @ ..0.001 => write!(f, "{value:.1e}"),
            value @ ..0.01 => write!(f, "{value:.4}"),
            value @ ..0.1 => write!(f, "{value:.3}"),
            value => write!(f, "{value:.2}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_marked_and_never_rounded_down() {
        let values = [0.0, 1.234e-200, 0.00123, 0.05, 0.0501, 0.0991, 0.3, 0.991, 1.0];
        let q_values = values.map(|value| QValue::of_pair(value, 0.05));
        assert_eq!(
            q_values.map(|q| q.to_string().replace('\u{a0}', "")).join(" "),
            "<1e-300 1.2e-200 0.0012 0.050 ≤0.051 ≤0.10 ≤0.30 ≤1.00 ≤1.00"
        );
        assert_eq!(
            q_values.map(QValue::in_json).join(" "),
            "0.0 1.2e-200 0.0012 0.05 -0.051 -0.1 -0.3 -1.0 -1.0"
        );
    }
}
