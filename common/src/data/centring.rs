//! Centres one variable at a time, and fills in what is missing with its mean.

use ndarray::ArrayView1;

/// The samples to fit, and those held out to test the fit. Only the first decide anything.
#[derive(Clone, Copy)]
pub(super) struct Split<'a> {
    pub(super) fitted: &'a [usize],
    pub(super) held_out: &'a [usize],
}

#[derive(Clone, Copy)]
pub(super) struct Centre {
    pub(super) mean: f64,
    /// The largest distance from the first value.
    pub(super) spread: f64,
}

impl Centre {
    pub(super) fn of(values: ArrayView1<f64>, samples: &[usize]) -> Self {
        let mut observed = samples.iter().map(|&i| values[i]).filter(|value| !value.is_nan());
        // Summing distances keeps the digits of a variable whose mean is far larger than its spread.
        let first = observed.next().unwrap_or(0.0);
        let (mut count, mut sum, mut spread) = (1, 0.0, 0.0);
        for distance in observed.map(|value| value - first) {
            count += 1;
            sum += distance;
            if distance.abs() > spread {
                spread = distance.abs();
            }
        }
        Self { mean: first + sum / f64::from(count), spread }
    }

    /// Differences in the last digits are left by arithmetic, as in 0.1 + 0.2 beside 0.3.
    pub(super) fn is_constant(self) -> bool {
        self.spread <= (1e-14 * self.mean.abs()).max(1e-100)
    }

    /// Writes the samples' distances from the mean, in spreads, and `missing` where there is none.
    pub(super) fn write(
        self,
        values: ArrayView1<f64>,
        samples: &[usize],
        missing: f64,
        centred: &mut [f64],
    ) {
        let per_spread = self.spread.recip();
        for (centred, &i) in centred.iter_mut().zip(samples) {
            let value = values[i];
            *centred = if value.is_nan() { missing } else { (value - self.mean) * per_spread };
        }
    }
}
