//! Centres and adjusts X and Y, applies the remedies, and sets aside what cannot be fitted.

use std::sync::Arc;

use faer::Mat;
use ndarray::{Array1, ArrayView2};
use serde::{Deserialize, Serialize};

use super::adjustment::{Adjustment, TermFit};
use super::centring::Split;
use super::dense::{Role, prepare_dense};
use super::input::Matrix;
use super::origin::Origin;
use super::remedies::{Hidden, Learnt, Normaliser, Remedies, Whitening};
use super::{Columns, Dataset, Genotypes, Input, Status};

/// That a fit takes, beyond those that an adjustment uses up.
pub const FEWEST_SAMPLES: usize = 10;

#[derive(Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
pub enum DataError {
    #[error("a fit needs at least {FEWEST_SAMPLES} samples, and there are {0}")]
    TooFewSamples(usize),
    #[error(
        "the adjustment uses up {rank} of the {samples} samples, and a fit needs {FEWEST_SAMPLES} more"
    )]
    TooManyTerms { samples: usize, rank: usize },
    #[error("no covariate is left that varies between the samples")]
    NoCovariates,
    #[error("no response is left that varies between the samples")]
    NoResponses,
}

/// A [`Dataset`], and the way back from it to the columns of the input.
pub struct Prepared {
    pub(crate) data: Arc<Dataset>,
    pub(crate) covariates: Origin,
    pub(crate) responses: Origin,
    pub(crate) adjustment: Adjustment,
    /// An orthonormal basis of the directions among the samples that the variables do not have.
    pub(crate) removed: Mat<f64>,
    /// With windows: the columns of X that are in them, or could be, in order of position.
    pub(crate) by_position: Vec<usize>,
    learnt: Learnt,
}

impl Prepared {
    /// Each matrix has one variable a row and one sample a column.
    pub fn new<'a>(x: ArrayView2<'a, f64>, y: ArrayView2<'a, f64>) -> Result<Self, DataError> {
        Self::of(&Input::new(x, y))
    }

    pub fn of(input: &Input) -> Result<Self, DataError> {
        Self::holding_out(input, &input.of_samples(&[]))
    }

    /// The samples of `held_out` are centred and adjusted by what those of `input` give.
    pub(crate) fn holding_out(input: &Input, held_out: &Input) -> Result<Self, DataError> {
        let split = Split { fitted: &input.samples, held_out: &held_out.samples };
        let samples = split.fitted.len();
        if samples < FEWEST_SAMPLES {
            return Err(DataError::TooFewSamples(samples));
        }
        let mut adjustment =
            input.adjust.map(|terms| Adjustment::new(terms, split)).unwrap_or_default();
        let Remedies { normalise, ancestry, hidden, relatives } = input.remedies;
        for component in ancestry.iter().flat_map(|ancestry| ancestry.outer_iter()) {
            adjustment.add_factor(component, split);
        }
        let check_room = |rank: usize| match samples < FEWEST_SAMPLES.saturating_add(rank) {
            true => Err(DataError::TooManyTerms { samples, rank }),
            false => Ok(()),
        };
        let promised = if let Some(Hidden::Count(count)) = hidden { count } else { 0 };
        check_room(adjustment.rank().saturating_add(promised))?;

        let normaliser =
            normalise.map(|how| Normaliser::new(how, input.y.values, input.y.statuses, split));
        let prepare_responses = |adjustment: &Adjustment| {
            let y = Matrix { values: input.y.values.into(), statuses: input.y.statuses };
            let role = Role::Responses(normaliser.as_ref());
            prepare_dense(y, role, (split, adjustment), input.threads)
        };
        let mut learnt = Learnt::default();
        if let Some(hidden) = hidden {
            let (responses, _) = prepare_responses(&adjustment);
            if responses.count() > 0 {
                learnt.hidden_factors = hidden.factors(&responses, samples - 1 - adjustment.rank());
            }
            for factor in &learnt.hidden_factors {
                // A held-out sample's factors could only come from its responses, so they are missing.
                let mut values = Array1::from_elem(input.y.values.ncols(), f64::NAN);
                split.fitted.iter().zip(factor).for_each(|(&i, &value)| values[i] = value);
                adjustment.add_factor(values.view(), split);
            }
            check_room(adjustment.rank())?;
        }
        let (mut responses, response_origin) = prepare_responses(&adjustment);
        let mut removed = adjustment.basis(samples);
        let whitening = relatives.filter(|_| responses.count() > 0).map(|relatives| {
            let (whitening, share) =
                Whitening::new(relatives, split.fitted, removed.as_ref(), &responses);
            whitening.apply(&mut responses);
            (learnt.related_share, removed) = (Some(share), whitening.removed.clone());
            whitening
        });
        let (covariates, covariate_origin) =
            prepare_covariates(input, split, &adjustment, whitening);
        if covariates.count() == 0 {
            return Err(DataError::NoCovariates);
        }
        if responses.count() == 0 {
            return Err(DataError::NoResponses);
        }
        let n = samples - adjustment.rank();
        let data = Dataset { covariates, responses, n, windows: None };
        let mut prepared = Self {
            data: Arc::new(data),
            covariates: covariate_origin,
            responses: response_origin,
            adjustment,
            removed,
            by_position: Vec::new(),
            learnt,
        };
        input.placement.into_iter().for_each(|placement| prepared.place(placement));
        Ok(prepared)
    }

    #[doc(hidden)]
    pub fn learnt(&self) -> &Learnt {
        &self.learnt
    }

    pub fn data(&self) -> &Arc<Dataset> {
        &self.data
    }

    /// The fewest that a fit with this adjustment takes.
    pub fn samples_needed(&self) -> usize {
        FEWEST_SAMPLES + self.adjustment.rank()
    }

    pub fn terms(&self) -> &[TermFit] {
        &self.adjustment.terms
    }

    pub fn covariate_statuses(&self) -> &[Status] {
        &self.covariates.statuses
    }

    pub fn response_statuses(&self) -> &[Status] {
        &self.responses.statuses
    }
}

fn prepare_covariates(
    input: &Input,
    split: Split,
    adjustment: &Adjustment,
    whitening: Option<Whitening>,
) -> (Box<dyn Columns>, Origin) {
    if let Some(store) = input.store_to_keep() {
        let x = (store, input.x.statuses);
        let (genotypes, origin) = Genotypes::prepare(x, split, adjustment, input.threads);
        return match whitening {
            Some(whitening) => (Box::new(genotypes.whitened(whitening, input.threads)), origin),
            None => (Box::new(genotypes), origin),
        };
    }
    let (mut covariates, origin) =
        prepare_dense(input.x, Role::Covariates, (split, adjustment), input.threads);
    whitening.inspect(|whitening| whitening.apply(&mut covariates));
    (Box::new(covariates), origin)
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
    fn a_copy_is_found_across_batches_and_threads_change_no_bit() {
        let mut x = crate::testing::random_matrix(1, 700, 1000);
        let copy = -3.0 * &x.row(5);
        x.row_mut(3).fill(1.0);
        x.row_mut(650).assign(&copy);
        let [one, three] = [1, 3].map(|threads| {
            Prepared::of(&Input::new(x.view(), x.view()).with_threads(threads)).unwrap()
        });
        for prepared in [&one, &three] {
            assert_eq!(prepared.covariate_statuses()[650], Status::SameAs(5));
            assert_eq!((prepared.data.p(), prepared.data.q()), (698, 699));
        }
        assert!((0..699).all(|k| one.data.responses.unit(k) == three.data.responses.unit(k)));
        assert_eq!(one.data.covariates.unit(697), one.data.responses.unit(698));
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
