//! Centres X and Y, and sets aside what cannot be fitted.

use std::sync::Arc;

use ndarray::{ArrayView1, ArrayView2};

use super::duplicates::Duplicates;
use super::{Dataset, Variables};

const FEWEST_SAMPLES: usize = 10;

/// What became of a column of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Used,
    Constant,
    /// It repeats this earlier column. A covariate is then set aside; a response is still fitted.
    SameAs(usize),
    /// More than half of its values are missing.
    MostlyMissing,
    /// Its minor allele is rarer than was asked for.
    Rare,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DataError {
    #[error("a fit needs at least {FEWEST_SAMPLES} samples, and there are {0}")]
    TooFewSamples(usize),
    #[error("no covariate varies between the samples")]
    NoCovariates,
    #[error("no response varies between the samples")]
    NoResponses,
}

/// A [`Dataset`], and the way back from it to the columns of the input.
pub struct Prepared {
    pub(crate) data: Arc<Dataset>,
    pub(crate) covariates: Origin,
    pub(crate) responses: Origin,
}

pub(crate) struct Origin {
    /// For each variable of the dataset, its column in the input.
    pub(crate) columns: Vec<usize>,
    /// For each column of the input.
    pub(crate) means: Vec<f64>,
    statuses: Vec<Status>,
}

impl Prepared {
    /// Each matrix has one variable a row and one sample a column, and only finite values.
    pub fn new(x: ArrayView2<f64>, y: ArrayView2<f64>) -> Result<Self, DataError> {
        let n = x.ncols();
        assert_eq!(n, y.ncols(), "the samples are matched before this");
        if n < FEWEST_SAMPLES {
            return Err(DataError::TooFewSamples(n));
        }
        let (covariates, covariate_origin) = centre(x, Repeats::SetAside);
        let (responses, response_origin) = centre(y, Repeats::Keep);
        if covariates.count() == 0 {
            return Err(DataError::NoCovariates);
        }
        if responses.count() == 0 {
            return Err(DataError::NoResponses);
        }
        Ok(Self {
            data: Arc::new(Dataset { covariates, responses, n }),
            covariates: covariate_origin,
            responses: response_origin,
        })
    }

    pub fn data(&self) -> &Arc<Dataset> {
        &self.data
    }

    pub fn covariate_statuses(&self) -> &[Status] {
        &self.covariates.statuses
    }

    pub fn response_statuses(&self) -> &[Status] {
        &self.responses.statuses
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Repeats {
    SetAside,
    Keep,
}

fn centre(input: ArrayView2<f64>, repeats: Repeats) -> (Variables, Origin) {
    let mut variables = Variables::with_capacity(input.ncols(), input.nrows());
    let mut duplicates = Duplicates::new(input.ncols());
    let mut origin = Origin { columns: Vec::new(), means: Vec::new(), statuses: Vec::new() };
    for (column, values) in input.outer_iter().enumerate() {
        let (mean, spread) = mean_and_spread(values);
        origin.means.push(mean);
        // Differences in the last digits are left by arithmetic, as in 0.1 + 0.2 beside 0.3.
        if spread <= (1e-14 * mean.abs()).max(1e-100) {
            origin.statuses.push(Status::Constant);
            continue;
        }
        variables.push(spread, |centred| {
            for (centred, value) in centred.iter_mut().zip(values) {
                *centred = (value - mean) / spread;
            }
        });
        let original = duplicates.original_of_last(&variables);
        origin.statuses.push(original.map_or(Status::Used, |j| Status::SameAs(origin.columns[j])));
        if original.is_some() && repeats == Repeats::SetAside {
            variables.pop();
        } else {
            origin.columns.push(column);
        }
    }
    (variables, origin)
}

/// The spread is the largest distance from the first value.
fn mean_and_spread(values: ArrayView1<f64>) -> (f64, f64) {
    // Summing distances keeps the digits of a variable whose mean is far larger than its spread.
    let first = values[0];
    let (sum, spread) = values.fold((0.0, 0.0_f64), |(sum, spread), value| {
        (sum + (value - first), spread.max((value - first).abs()))
    });
    (first + sum / values.len() as f64, spread)
}

#[cfg(test)]
mod tests {
    use ndarray::{Array1, Array2, Axis, array, stack};

    use super::*;

    fn marker() -> Array1<f64> {
        array![0., 1., 2., 1., 0., 0., 2., 1., 1., 0.]
    }

    fn rows(rows: &[Array1<f64>]) -> Array2<f64> {
        stack(Axis(0), &rows.iter().map(|row| row.view()).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn copies_mirrors_and_rescalings_of_a_covariate_are_fitted_once() {
        let mut linked = marker();
        linked[0] = 1.0;
        let x = rows(&[
            Array1::from_elem(10, 3.0),
            marker(),
            marker(),
            2.0 - marker(),
            1e8 * marker(),
            linked,
        ]);
        let prepared = Prepared::new(x.view(), rows(&[marker()]).view()).unwrap();
        let same = Status::SameAs(1);
        assert_eq!(
            prepared.covariate_statuses(),
            [Status::Constant, Status::Used, same, same, same, Status::Used]
        );
        assert_eq!(prepared.covariates.columns, [1, 5]);
    }

    #[test]
    fn a_repeated_response_is_noted_and_kept() {
        let y = rows(&[marker(), marker()]);
        let prepared = Prepared::new(y.view(), y.view()).unwrap();
        assert_eq!(prepared.response_statuses(), [Status::Used, Status::SameAs(0)]);
        assert_eq!(prepared.data.q(), 2);
    }

    #[test]
    fn rounding_error_is_not_variation_but_small_units_are() {
        let mut noisy = Array1::from_elem(10, 0.3);
        noisy[4] = 0.1 + 0.2;
        let x = rows(&[noisy, 1e-30 * marker()]);
        let prepared = Prepared::new(x.view(), x.view()).unwrap();
        assert_eq!(prepared.covariate_statuses(), [Status::Constant, Status::Used]);
    }

    #[test]
    fn data_that_cannot_be_fitted_is_refused() {
        let (good, constant, few) = (rows(&[marker()]), Array2::ones((2, 10)), Array2::eye(9));
        let refusal = |x: &Array2<f64>, y: &Array2<f64>| Prepared::new(x.view(), y.view()).err();
        assert_eq!(refusal(&few, &few), Some(DataError::TooFewSamples(9)));
        assert_eq!(refusal(&constant, &good), Some(DataError::NoCovariates));
        assert_eq!(refusal(&good, &constant), Some(DataError::NoResponses));
    }
}
