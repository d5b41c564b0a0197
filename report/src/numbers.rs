//! Numbers as they are written.

use std::fmt::{self, Display, Write};

use askama::{FastWritable, NO_VALUES, Values};

/// To three significant digits.
pub(crate) struct Rounded(pub(crate) f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(value) = *self;
        match value.abs() {
            0.0 => f.write_char('0'),
            size @ 0.001..1e5 => {
                let decimals = [100.0, 10.0, 1.0, 0.1, 0.01].iter().filter(|&&at| size < at);
                write!(f, "{value:.*}", decimals.count())
            }
            _ => write!(f, "{value:.2e}"),
        }
    }
}

/// How the search's index holds a value that has no units.
pub(crate) fn hundredths(value: f64) -> i64 {
    (100.0 * value).round() as i64
}

/// −log₁₀ of a p-value.
pub(crate) fn evidence(p_value: f64) -> f64 {
    -p_value.clamp(f64::MIN_POSITIVE, 1.0).log10()
}

/// A coordinate, to a tenth of a pixel. Several times faster to write than a float.
pub(crate) struct Pixels(pub(crate) f32);

impl Display for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Ok(self.write_into(f, NO_VALUES)?)
    }
}

impl FastWritable for Pixels {
    fn write_into(&self, out: &mut dyn Write, values: &dyn Values) -> askama::Result<()> {
        let tenths = (self.0 * 10.0).round() as i32;
        if tenths < 0 {
            out.write_char('-')?;
        }
        (tenths.abs() / 10).write_into(out, values)?;
        out.write_char('.')?;
        (tenths.abs() % 10).write_into(out, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_in_any_units() {
        assert_eq!(
            [0.0, -0.012_345, 1.0, 12.34, 4321.9, 1.234e-8, -5e9].map(|x| Rounded(x).to_string()),
            ["0", "-0.0123", "1.00", "12.3", "4322", "1.23e-8", "-5.00e9"]
        );
        assert_eq!([-0.26, 12.0].map(|x| Pixels(x).to_string()), ["-0.3", "12.0"]);
    }
}
