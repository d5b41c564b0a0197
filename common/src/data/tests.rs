//! Adjusted and incomplete data, from the input to the fit.

use std::borrow::Cow;
use std::sync::Arc;

use ndarray::{Array2, Axis, concatenate, s};
use proptest::prelude::*;

use crate::kernels::{Residual, Shortlist, Suspect, dot};
use crate::testing::{DEFAULT, PAPER, Study, seeded};
use crate::{Columns, DataError, Dataset, Estimator, Fit, Input, Prepared, Serial, Status};

fn fit(input: &Input, estimator: Estimator) -> Fit {
    let Ok(fit) = crate::fit(&Prepared::of(input).unwrap(), estimator, &mut Serial);
    fit
}

fn estimates(fit: &Fit) -> Vec<(usize, f64)> {
    let effects = fit.responses.iter().flat_map(|r| r.covariates.iter().chain(&r.neighbours));
    effects.map(|effect| (effect.column, effect.estimate)).collect()
}

#[track_caller]
fn assert_same_estimates(a: &Fit, b: &Fit) {
    let (a, b) = (estimates(a), estimates(b));
    assert!(!a.is_empty() && a.len() == b.len());
    assert!(a.iter().zip(b).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-7));
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn what_the_terms_explain_changes_only_their_own_coefficients(seed: u64, r in 1..9_usize) {
        let (study, terms) = (Study::linked(seed, 90, 40, 10), Study::linked(!seed, 90, 1, r).y);
        let mut confounded = study.clone();
        confounded.x.row_mut(3).scaled_add(2.0, &terms.row(0));
        confounded.y.row_mut(4).scaled_add(-5.0, &terms.row(r - 1));
        for estimator in [DEFAULT, PAPER] {
            let [plain, other] = [&study, &confounded].map(|study| fit(&study.input().adjusted_for(terms.view()), estimator));
            assert_same_estimates(&plain, &other);
            // Least squares leaves residuals that are orthogonal to the intercept and each term.
            let residuals = &confounded.y - other.predict(confounded.x.view(), Some(terms.view()));
            let design = concatenate![Axis(0), Array2::ones((1, 90)), terms];
            prop_assert!(residuals.dot(&design.t()).iter().all(|product| product.abs() < 1e-8));
        }
    }
}

/// An indicator of one sample takes exactly that sample out, so the degrees of freedom must agree.
#[test]
fn adjusting_for_single_samples_is_leaving_them_out() {
    let (study, terms) = (Study::linked(1, 100, 60, 12), Array2::eye(100));
    let rest: Vec<_> = (30..100).collect();
    for estimator in [DEFAULT, PAPER] {
        let adjusted = fit(&study.input().adjusted_for(terms.slice(s![..30, ..])), estimator);
        let without = fit(&study.input().of_samples(&rest), estimator);
        assert_same_estimates(&adjusted, &without);
        let variances = [adjusted, without].map(|fit| fit.responses[0].conditional_variance);
        assert!((variances[0] - variances[1]).abs() < 1e-10);
    }
}

#[test]
fn redundant_terms_use_no_degree_of_freedom_and_explained_variables_are_set_aside() {
    let mut study = Study::linked(2, 40, 5, 3);
    let sex = Array2::from_shape_fn((1, 40), |(_, i)| f64::from(i % 3 == 0));
    let terms = concatenate![Axis(0), Array2::ones((1, 40)), sex, 1.0 - &sex];
    study.x.row_mut(1).assign(&(2.0 * &sex.row(0)));
    study.y.row_mut(2).assign(&(7.0 - 3.0 * &sex.row(0)));
    let input = study.input().adjusted_for(terms.view());
    let prepared = Prepared::of(&input).unwrap();
    assert_eq!(prepared.data.n, 39);
    let redundant: Vec<_> = prepared.terms().iter().map(|term| term.redundant).collect();
    assert_eq!(redundant, [true, false, true]);
    assert_eq!(prepared.covariate_statuses()[1], Status::AdjustedAway);
    assert_eq!(prepared.response_statuses()[2], Status::AdjustedAway);
    let predicted = fit(&input, DEFAULT).predict(study.x.view(), Some(terms.view()));
    assert!((&predicted.row(2) - &study.y.row(2)).iter().all(|error| error.abs() < 1e-12));
}

#[test]
fn an_adjustment_that_leaves_too_few_samples_is_refused() {
    let (study, terms) = (Study::linked(3, 20, 5, 3), Array2::eye(20));
    let refusal = Prepared::of(&study.input().adjusted_for(terms.view())).err();
    assert_eq!(refusal, Some(DataError::TooManyTerms { samples: 20, rank: 19 }));
}

#[test]
fn a_missing_value_is_the_mean_of_the_others() {
    let mut missing = Study::linked(4, 60, 10, 6);
    let mut filled = missing.clone();
    for (missing, filled) in [(&mut missing.x, &mut filled.x), (&mut missing.y, &mut filled.y)] {
        for (mut missing, mut filled) in missing.outer_iter_mut().zip(filled.outer_iter_mut()) {
            filled[0] = missing.slice(s![1..]).mean().unwrap();
            missing[0] = f64::NAN;
        }
    }
    assert_same_estimates(&missing.fit(DEFAULT), &filled.fit(DEFAULT));
}

/// Lends no column and has no rounded copy, as a packed store would not.
struct OnDemand(Box<dyn Columns>);

impl Columns for OnDemand {
    fn samples(&self) -> usize {
        self.0.samples()
    }

    fn lengths(&self) -> &[f64] {
        self.0.lengths()
    }

    fn unit(&self, j: usize) -> Cow<'_, [f64]> {
        self.0.unit(j).into_owned().into()
    }

    fn held_out(&self, j: usize) -> Cow<'_, [f64]> {
        self.0.held_out(j).into_owned().into()
    }

    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]) {
        for (residual, shortlist) in residuals.iter().zip(shortlists) {
            for (j, scale) in scales.iter().enumerate() {
                let score = scale * self.correlation_bound(j, residual);
                if score > shortlist.floor {
                    shortlist.push(Suspect { column: j as u32, score });
                }
            }
        }
    }

    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32 {
        dot(&self.unit(j), residual.unit()).abs() as f32 + 1e-6
    }

    fn largest_excess(&self, _: &Residual) -> f32 {
        2e-6
    }
}

#[test]
fn another_store_of_x_gives_the_same_fit() {
    let study = Study::linked(5, 80, 300, 20);
    let mut prepared = study.prepared();
    let dense = Arc::into_inner(prepared.data).unwrap();
    prepared.data = Arc::new(Dataset { covariates: Box::new(OnDemand(dense.covariates)), ..dense });
    for estimator in [DEFAULT, PAPER] {
        let Ok(on_demand) = crate::fit(&prepared, estimator, &mut Serial);
        assert_same_estimates(&on_demand, &study.fit(estimator));
    }
}
