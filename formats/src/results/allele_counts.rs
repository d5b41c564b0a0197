//! How common a variant's alleles are among the fitted samples.

use ndarray::ArrayView1;

use crate::input::Coding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlleleCounts {
    /// Of the counted allele.
    pub(super) frequency: f64,
    /// Those that carry the minor allele: with dosages, more than half a copy.
    pub(super) minor_samples: usize,
    /// To the nearest whole copy.
    pub(super) minor_copies: usize,
}

impl AlleleCounts {
    /// `None` if every value is missing.
    pub fn of(values: ArrayView1<f64>, coding: Coding) -> Option<Self> {
        let called = || values.iter().filter(|value| !value.is_nan());
        let (minor, both) = coding.minor_copies(values);
        let frequency = called().map(|value| value - coding.none).sum::<f64>() / both;
        let without = if frequency <= 0.5 { coding.none } else { coding.all };
        (both > 0.0).then(|| Self {
            frequency,
            minor_samples: called().filter(|&value| (value - without).abs() > 0.5).count(),
            minor_copies: minor.round() as usize,
        })
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn the_minor_allele_may_be_the_other_one_and_missing_calls_do_not_count() {
        let counts = |values: ndarray::Array1<f64>, none, all| {
            let counts = AlleleCounts::of(values.view(), Coding { none, all })?;
            Some((counts.frequency, counts.minor_samples, counts.minor_copies))
        };
        assert_eq!(counts(array![0., 0., 2., 1., f64::NAN], 0., 2.), Some((0.375, 2, 3)));
        assert_eq!(counts(array![2., 2., 2., 1.], 0., 2.), Some((0.875, 1, 1)));
        assert_eq!(counts(array![1., 1., 1., 2.], 1., 2.), Some((0.25, 1, 1)));
        assert_eq!(counts(array![f64::NAN], 0., 2.), None);
    }
}
