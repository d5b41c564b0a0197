//! Numbers with every digit that it takes to read the same one back.

use std::fmt::{self, Debug, Display, Write};

/// It is written as by `{:?}`, in a third of the time.
#[derive(Clone, Copy)]
pub struct Exact<T>(pub T);

impl<T: zmij::Float + Debug + Into<f64> + Copy> Exact<T> {
    #[inline]
    pub fn write_into(self, out: &mut impl Write) -> fmt::Result {
        // Beyond this range the two differ in when they use an exponent.
        match (1e-4..1e12).contains(&self.0.into().abs()) {
            true => out.write_str(zmij::Buffer::new().format_finite(self.0)),
            false => write!(out, "{:?}", self.0),
        }
    }
}

impl<T: zmij::Float + Debug + Into<f64> + Copy> Display for Exact<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_into(f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn a_number_of_any_size_reads_back_and_has_its_usual_form(digits in -10.0..10.0_f64, power in -20..20) {
            let value = digits * 10_f64.powi(power);
            let (long, short) = (Exact(value).to_string(), Exact(value as f32).to_string());
            assert_eq!((long.parse(), short.parse()), (Ok(value), Ok(value as f32)));
            // Of two last digits that are equally near, either will do.
            let form = |text: String| text.replace(|c: char| c.is_ascii_digit(), "0");
            assert_eq!([long, short].map(form), [format!("{value:?}"), format!("{:?}", value as f32)].map(form));
        }
    }

    #[test]
    fn whole_numbers_and_the_ends_of_the_range_keep_their_form() {
        for value in [0.0, -0.0, 3.0, 1e-4, 9e-5, 1e11, 1e12, 1e16, f64::NAN, f64::INFINITY] {
            assert_eq!(Exact(value).to_string(), format!("{value:?}"));
            assert_eq!(Exact(value as f32).to_string(), format!("{:?}", value as f32));
        }
    }
}
