//! What chance alone would give.

use statrs::function::beta::beta_reg;

/// Roughly how often one check may fire on sound data.
pub(super) const FALSE_ALARMS: f64 = 2e-4;

/// The share of a normal vector's sum of squares that `explaining` given directions exceed with this
/// probability, in a space of so many `dimensions`. For one direction it is a squared correlation.
pub(super) fn share_by_chance(probability: f64, explaining: usize, dimensions: usize) -> f64 {
    let (left, taken) = ((dimensions - explaining) as f64 / 2.0, explaining as f64 / 2.0);
    // The inverses in statrs lose their accuracy this far into the tail.
    let (mut below, mut above) = (0.0_f64, 1.0);
    for _ in 0..40 {
        let share = below.midpoint(above);
        *if beta_reg(left, taken, 1.0 - share) > probability { &mut below } else { &mut above } =
            share;
    }
    above
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From SciPy's `beta.isf`.
    #[test]
    fn shares_are_accurate_far_into_the_tail() {
        for (probability, explaining, dimensions, expected) in [
            (0.5, 1, 9, 0.058710801),
            (1e-12, 1, 39, 0.7417228),
            (1e-14, 1, 19999, 0.0029906977),
            (1e-06, 20, 200, 0.29303777),
        ] {
            let found = share_by_chance(probability, explaining, dimensions);
            assert!((found / expected - 1.0_f64).abs() < 1e-5, "{found} is not {expected}");
        }
    }
}
