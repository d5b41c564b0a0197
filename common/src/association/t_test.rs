//! The t-test of a correlation, and one p-value from many.

use std::f64::consts::PI;

// The system's own differ between its versions, and workers must agree.
use libm::{atan2, cos, expm1, log1p, tan};
use statrs::function::beta::beta_reg;

/// Of the pieces on which the logarithm of a p-value is interpolated, in normal scores.
const PIECE: f64 = 0.5;
/// They end before a p-value could fall below the least normal number.
const PIECES: usize = 74;
const NODES: usize = 10;
/// A correlation of 1 is taken as this far from it, which is rounding error.
const LEAST_UNEXPLAINED: f64 = 1e-15;

/// A study takes billions of these, and the incomplete beta function is slow. So it is interpolated,
/// to some ten digits, in √(−df log(1 − ρ²)): nearly a normal score, in which it is smooth.
pub(crate) struct TTest {
    df: f64,
    /// Chebyshev's coefficients.
    pieces: Vec<[f64; NODES]>,
}

impl TTest {
    /// `n` is the sample size left after adjustment.
    pub(crate) fn new(n: usize) -> Self {
        let mut test = Self { df: n as f64 - 2.0, pieces: Vec::new() };
        let angle = |node: usize| PI * (node as f64 + 0.5) / NODES as f64;
        // With few samples, 1 − ρ² itself would vanish first.
        let reached = test.score(1.0).min(PIECE * PIECES as f64);
        for piece in 0..(reached / PIECE) as usize {
            let values: [f64; NODES] = std::array::from_fn(|node| {
                test.exact(PIECE * (piece as f64 + 0.5 + 0.5 * cos(angle(node)))).ln()
            });
            test.pieces.push(std::array::from_fn(|order| {
                let term = |node: usize| values[node] * cos(order as f64 * angle(node));
                (0..NODES).map(term).sum::<f64>() * 2.0 / NODES as f64
            }));
        }
        test
    }

    fn score(&self, correlation: f64) -> f64 {
        (-self.df * log1p(-correlation.powi(2).min(1.0 - LEAST_UNEXPLAINED))).sqrt()
    }

    fn exact(&self, score: f64) -> f64 {
        let exponent = -score * score / self.df;
        match score < 1.0 {
            true => 1.0 - beta_reg(0.5, self.df / 2.0, -expm1(exponent)),
            false => beta_reg(self.df / 2.0, 0.5, exponent.exp()),
        }
    }

    /// Two-sided. It is never zero, so that its logarithm can be taken.
    pub(crate) fn p_value(&self, correlation: f64) -> f64 {
        let score = self.score(correlation);
        let piece = (score / PIECE) as usize;
        let Some([constant, rest @ ..]) = self.pieces.get(piece) else {
            return self.exact(score).max(f64::MIN_POSITIVE);
        };
        let at = 2.0 * (score / PIECE - piece as f64) - 1.0;
        let (last, before) = (rest.iter().rev())
            .fold((0.0, 0.0), |(last, before), c| (2.0 * at * last + (c - before), last));
        (at * last - before + constant / 2.0).exp().min(1.0)
    }

    /// Of the slope between unit vectors.
    pub(crate) fn std_error(&self, correlation: f64) -> f64 {
        ((1.0 - correlation.powi(2)).max(LEAST_UNEXPLAINED) / self.df).sqrt()
    }

    /// A size of correlation just below the least that has this p-value.
    pub(crate) fn correlation_at(&self, p_value: f64) -> f64 {
        let (mut below, mut above) = (0.0, 1.0);
        for _ in 0..30 {
            let middle = f64::midpoint(below, above);
            *(if self.p_value(middle) > p_value { &mut below } else { &mut above }) = middle;
        }
        below
    }
}

/// Liu and Xie's (2020), which holds whatever the dependence. Each p-value comes with its weight.
pub(crate) fn cauchy_combination(p_values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut sum, mut weights) = (0.0, 0.0);
    for (p_value, weight) in p_values {
        // The upper cap keeps a p-value near 1 from cancelling a signal, and the lower the sum finite.
        sum += weight / tan(PI * p_value.clamp(1e-300, 0.99));
        weights += weight;
    }
    (atan2(1.0, sum / weights) / PI).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From SciPy's `t.sf`.
    #[test]
    fn p_values_keep_their_digits_at_any_sample_size_and_far_into_the_tail() {
        for (n, correlation, expected) in [
            (10, 0.05, 8.90898027588e-01),
            (10, 0.9, 3.87156250000e-04),
            (10, 0.999999, 4.37499475070e-24),
            (305, 0.0001, 9.98612276861e-01),
            (305, -0.1, 8.12241599688e-02),
            (305, 0.6, 3.28457681150e-31),
            (305, 0.99, 8.73851013117e-260),
            (400_000, 0.001, 5.27090444684e-01),
            (400_000, 0.004, 1.14119643908e-02),
            (400_000, 0.055, 1.64110140070e-265),
        ] {
            let found = TTest::new(n).p_value(correlation);
            assert!((found / expected - 1.0_f64).abs() < 1e-8, "{n} {correlation}: {found:e}");
        }
    }

    #[test]
    fn no_correlation_and_a_perfect_one_have_p_values() {
        for n in [10, 300, 400_000] {
            let test = TTest::new(n);
            assert!(test.p_value(0.0) > 1.0 - 1e-9 && test.p_value(0.0) <= 1.0);
            assert!((f64::MIN_POSITIVE..1e-50).contains(&test.p_value(-1.0 - 1e-15)), "{n}");
            assert!((1e-5..1.0001e-5).contains(&test.p_value(test.correlation_at(1e-5))));
        }
    }

    #[test]
    fn equal_p_values_combine_to_themselves_and_a_small_one_is_shared_out() {
        for p_value in [0.9, 0.3, 1e-8, 1e-250] {
            let combined = cauchy_combination([(p_value, 1.0), (p_value, 3.0)].into_iter());
            assert!((combined / p_value - 1.0).abs() < 1e-12);
        }
        let combined = cauchy_combination([(1e-20, 1.0), (1.0, 99.0)].into_iter());
        assert!((combined / 1e-18 - 1.0).abs() < 1e-9);
    }
}
