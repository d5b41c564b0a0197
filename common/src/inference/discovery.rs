//! P-values, and Benjamini and Hochberg's q-values.

use std::f64::consts::SQRT_2;

use statrs::function::erf::{erfc, erfc_inv};

/// Two-sided, of a standard normal score. It is never zero, so that its logarithm can be taken.
pub(super) fn p_value(score: f64) -> f64 {
    erfc(score.abs() / SQRT_2).max(f64::MIN_POSITIVE)
}

/// The size of score that has this p-value.
pub(super) fn size_at(p_value: f64) -> f64 {
    (SQRT_2 * erfc_inv(p_value.max(f64::MIN_POSITIVE))).max(0.0)
}

/// From some of the p-values of so many `tests`, in ascending order. Any that are missing could only
/// lower a q-value, so each is an upper bound.
pub(super) fn q_values(p_values: &[f64], tests: f64) -> Vec<f64> {
    let (mut q_values, mut least) = (vec![0.0; p_values.len()], 1.0_f64);
    for (at, p_value) in p_values.iter().enumerate().rev() {
        least = least.min(p_value * (tests / (at + 1) as f64));
        q_values[at] = least;
    }
    q_values
}

/// As [`q_values`], in the order of the p-values, whatever that is.
pub(crate) fn q_values_in_any_order(p_values: &[f64], tests: f64) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let ascending: Vec<_> = order.iter().map(|&at| p_values[at]).collect();
    let mut all = vec![0.0; order.len()];
    order.into_iter().zip(q_values(&ascending, tests)).for_each(|(at, q_value)| all[at] = q_value);
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From SciPy's `norm.sf`.
    #[test]
    fn p_values_keep_their_digits_far_into_the_tail() {
        for (score, expected) in [
            (0.5, 6.170750774520e-01),
            (3.0, 2.699796063260e-03),
            (9.0, 2.257176811908e-19),
            (20.0, 5.507248237212e-89),
            (37.0, 1.145114244505e-299),
        ] {
            assert!((p_value(-score) / expected - 1.0_f64).abs() < 1e-8, "{}", p_value(score));
            assert!((size_at(expected) - score).abs() < 1e-7);
        }
        assert_eq!(p_value(50.0), f64::MIN_POSITIVE);
    }
}
