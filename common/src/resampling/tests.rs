use std::collections::BTreeSet;
use std::convert::Infallible;

use ndarray::{Array2, Axis, s};

use super::{Ballot, CrossValidated, Skipped, count_ballots, cross_validate_with_skips};
use crate::data::Broadcast;
use crate::presets::Fitting;
use crate::remedies::{Relatives, Remedies};
use crate::sharding::{Solved, Stage, Task};
use crate::stages::predictive::{ChosenPoint, PENALTY_COUNT, PRESET_SHARES, penalty};
use crate::stages::{Predictive, TunePredictive};
use crate::testing::{DEFAULT, InOrder, PAPER, SEPARATE, Study, random_matrix};
use crate::{
    DataError, Estimator, Executor, Fit, Folds, HalfSamples, Input, Network, Prepared, Rule,
    Serial, cross_validate, stability,
};

fn tuned(input: &Input, estimator: Estimator) -> Fit {
    let (prepared, folds) = (Prepared::of(input).unwrap(), Folds { count: 3, seed: 1 });
    let Ok(fit) = cross_validate(input, &prepared, estimator, folds, &mut InOrder);
    fit
}

fn first(count: usize) -> Vec<usize> {
    (0..count).collect()
}

fn terms(n: usize) -> Array2<f64> {
    Array2::from_shape_fn((2, n), |(term, i)| ((i * (3 + term)) as f64).sin() + term as f64)
}

/// Nothing of a held-out sample may reach the fit: not through means, the adjustment or filling in.
#[test]
fn a_folds_errors_are_those_of_predicting_from_a_fit_that_never_saw_its_samples() {
    let (mut study, terms) = (Study::linked(1, 70, 40, 3), terms(70));
    study.y.row_mut(1).scaled_add(4.0, &terms.row(1));
    (study.x[[0, 3]], study.x[[5, 60]], study.y[[1, 8]], study.y[[2, 66]]) = [f64::NAN; 4].into();
    let input = study.input().adjusted_for(terms.view());
    let (fitted, held_out) = (input.of_samples(&first(50)), input.of_samples(&first(70)[50..]));

    let fold = Prepared::holding_out(&fitted, &held_out).unwrap();
    let (data, nothing) = (Broadcast::of_data(fold.data()), vec![Vec::new(); 3]);
    let Ok(tested) = Fitting::new(&fold, &mut InOrder).run("", &TunePredictive, &data, &nothing);

    let (alone, step) = (Prepared::of(&fitted).unwrap(), 7);
    let own = || ChosenPoint { gamma: Vec::new(), penalty: penalty(step) };
    let (data, inputs) = (Broadcast::of_data(alone.data()), [own(), own(), own()]);
    let Ok(solved) = Fitting::new(&alone, &mut InOrder).run("", &Predictive, &data, &inputs);
    assert!(solved.iter().all(|column| !column.is_empty()));
    let fit = Fit::of_baseline(&alone, solved, vec![1.0; 3], [0.0; 2], true);
    let errors = fit.predict(study.x.slice(s![.., 50..]), Some(terms.slice(s![.., 50..])))
        - study.y.slice(s![.., 50..]);

    for (k, errors) in errors.outer_iter().enumerate() {
        let expected: f64 = errors.iter().filter(|e| !e.is_nan()).map(|e| e * e).sum();
        let found = tested[(3 * k * PENALTY_COUNT + step) * PRESET_SHARES.len()];
        let found = found * alone.data.responses.lengths()[k].powi(2);
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
    }
}

#[test]
fn cross_validation_predicts_many_weak_effects_better_and_keeps_the_network() {
    let mut study = Study::linked(2, 600, 200, 8);
    for (k, mut response) in study.y.outer_iter_mut().enumerate() {
        (k..200).step_by(8).for_each(|j| response.scaled_add(0.3, &study.x.row(j)));
    }
    let training = study.input().of_samples(&first(90));
    let test_error = |fit: &Fit| {
        (fit.predict(study.x.view(), None) - &study.y).slice(s![.., 90..]).pow2().mean().unwrap()
    };
    for estimator in [DEFAULT, PAPER, SEPARATE] {
        let Ok(plain) = crate::fit(&Prepared::of(&training).unwrap(), estimator, &mut InOrder);
        let tuned = tuned(&training, estimator);
        assert!(test_error(&tuned) < test_error(&plain));
        let [plain, tuned] =
            [plain, tuned].map(|fit| Network::symmetrise(&fit.responses, Rule::Either));
        assert!(!plain.edges.is_empty());
        assert_eq!(plain, tuned);
    }
}

#[test]
fn cross_validation_does_not_depend_on_units() {
    let study = Study::linked(3, 60, 30, 4);
    let mut rescaled = study.clone();
    rescaled.x.row_mut(2).mapv_inplace(|value| 1e-6 * value + 3e-6);
    rescaled.y.row_mut(1).mapv_inplace(|value| -1e6 * value);
    let [plain, mut other] = [&study, &rescaled]
        .map(|study| tuned(&study.input(), DEFAULT).predict(study.x.view(), None));
    other.row_mut(1).mapv_inplace(|value| value / -1e6);
    assert!((plain - other).iter().all(|difference| difference.abs() < 1e-7));
}

#[test]
fn variables_that_are_constant_within_a_fold_give_finite_numbers() {
    let mut study = Study::linked(4, 30, 6, 4);
    for mut rare in [study.x.row_mut(1), study.y.row_mut(0)] {
        rare.fill(0.0);
        rare[11] = 1.0;
    }
    let fit = tuned(&study.input(), DEFAULT);
    assert!(fit.predict(study.x.view(), None).iter().all(|value| value.is_finite()));
    assert!(fit.responses[1..].iter().any(|response| !response.covariates.is_empty()));
}

#[test]
fn stability_is_the_share_of_halves_that_select_an_entry() {
    let mut study = Study::linked(5, 81, 30, 12);
    // Its mean over a half tells that half's size, and whether two halves share a sample.
    study
        .x
        .push(Axis(0), (0..81).map(|i| f64::from(i == 7)).collect::<ndarray::Array1<_>>().view())
        .unwrap();
    let mut fit = study.fit(DEFAULT);
    let mut network = Network::symmetrise(&fit.responses, Rule::Both);
    let (whole, mut shares_of_sample) = (fit.clone(), Vec::new());
    let halves = HalfSamples { count: 4, seed: 9 };
    let outcome = (&mut fit, &mut network, Rule::Both);
    let Ok(()) = stability(&study.input(), outcome, halves, |number, _, prepared| {
        assert_eq!(prepared.data.n, 40);
        shares_of_sample.push(prepared.covariates.moments[30].mean);
        let mut fit = whole.clone();
        if number == 1 {
            fit.responses.fill(crate::ResponseFit::default());
        }
        Ok::<_, Infallible>(fit)
    });
    assert!(shares_of_sample.chunks(2).all(|pair| (pair[0] + pair[1] - 0.025).abs() < 1e-12));
    let effects = fit.responses.iter().flat_map(|r| r.covariates.iter().chain(&r.neighbours));
    let shares: Vec<_> =
        effects.map(|e| e.stability).chain(network.edges.iter().map(|e| e.stability)).collect();
    assert!(!network.edges.is_empty() && shares.iter().all(|&share| share == Some(0.75)));
}

/// Says of the first response that it did not converge, in the tasks whose names start so.
struct FailingIn(&'static str);

impl Executor for FailingIn {
    type Error = Infallible;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Infallible> {
        let Ok(mut solved) = Serial.run(task);
        solved.unconverged.extend(task.name.starts_with(self.0).then_some(0));
        Ok(solved)
    }
}

fn unconverged(fit: &Fit) -> Vec<usize> {
    (0..fit.responses.len()).filter(|&k| fit.responses[k].unconverged).collect()
}

#[test]
fn a_failed_check_inside_a_fold_or_a_half_sample_marks_its_response() {
    let mut study = Study::linked(6, 60, 10, 4);
    study.y.row_mut(0).fill(1.0);
    let (input, prepared, folds) = (study.input(), study.prepared(), Folds { count: 3, seed: 1 });
    for (failing, expected) in
        [("fold 2, step 1a", vec![1]), ("fold 3, held-out", vec![1]), ("none", vec![])]
    {
        let Ok(fit) = cross_validate(&input, &prepared, DEFAULT, folds, &mut FailingIn(failing));
        assert_eq!(unconverged(&fit), expected, "{failing}");
    }

    let mut fit = study.fit(DEFAULT);
    let mut network = Network::symmetrise(&fit.responses, Rule::Both);
    let (whole, halves) = ((&mut fit, &mut network, Rule::Both), HalfSamples { count: 3, seed: 1 });
    let Ok(()) = stability(&input, whole, halves, |number, _, half| {
        crate::fit(half, DEFAULT, &mut FailingIn(if number == 2 { "step 1b" } else { "none" }))
    });
    assert_eq!(unconverged(&fit), [1]);
}

#[test]
fn halves_that_are_too_small_are_named_and_give_no_stability() {
    let study = Study::linked(7, 19, 3, 2);
    let mut fit =
        study.fit(Estimator::Separate { initial_penalties: crate::Penalties::new(0.1, 0.1) });
    let mut network = Network::symmetrise(&fit.responses, Rule::Both);
    let (whole, halves) = ((&mut fit, &mut network, Rule::Both), HalfSamples { count: 2, seed: 1 });
    let Ok(skipped) = count_ballots(&study.input(), whole, halves, |_, _, half, whole| {
        crate::fit(half, DEFAULT, &mut Serial).map(|theirs| Ballot::of(whole, half, &theirs))
    });
    let too_small =
        |part: &str| Skipped { part: part.to_owned(), cause: DataError::TooFewSamples(9) };
    assert_eq!(skipped, ["half-sample 1", "half-sample 2"].map(too_small));
    assert_eq!(fit.responses[0].covariates[0].stability, None);
}

#[test]
fn a_fold_in_which_no_covariate_varies_is_named() {
    let mut study = Study::linked(8, 30, 1, 2);
    study.x.indexed_iter_mut().for_each(|((_, i), value)| *value = f64::from(i == 4));
    let folds = Folds { count: 3, seed: 1 };
    let Ok(CrossValidated { skipped, .. }) =
        cross_validate_with_skips(&study.input(), &study.prepared(), DEFAULT, folds, &mut Serial);
    assert!(matches!(skipped[..], [Skipped { cause: DataError::NoCovariates, .. }]), "{skipped:?}");
}

#[test]
fn half_samples_keep_relatives_together() {
    let (study, donor) = (Study::linked(5, 90, 20, 3), |sample: &usize| sample % 30);
    let relatives = Relatives::of_groups((0..90).map(|sample| donor(&sample)).collect());
    let input = study
        .input()
        .with_remedies(Remedies { relatives: Some(&relatives), ..Remedies::default() });
    let mut fit = study.fit(DEFAULT);
    let (mut network, whole) = (Network::symmetrise(&fit.responses, Rule::Both), fit.clone());
    let mut drawn = Vec::new();
    let halves = HalfSamples { count: 4, seed: 1 };
    let Ok(()) = stability(&input, (&mut fit, &mut network, Rule::Both), halves, |_, half, _| {
        drawn.push(half.samples.iter().map(donor).collect::<BTreeSet<_>>());
        assert_eq!(half.samples.len(), 45);
        Ok::<_, Infallible>(whole.clone())
    });
    assert!(drawn.iter().all(|donors| donors.len() == 15));
    assert!(drawn[0].is_disjoint(&drawn[1]) && drawn[0] != drawn[2]);
}

/// With a donor's copy among the fitted samples, a response could be predicted by rote.
#[test]
fn folds_keep_relatives_together() {
    let donors = Study::linked(6, 40, 300, 4);
    let twice: Vec<_> = (0..80).map(|sample| sample % 40).collect();
    let (x, y) =
        (donors.x.select(Axis(1), &twice), random_matrix(7, 4, 40).select(Axis(1), &twice));
    let relatives = Relatives::of_groups(twice);
    let [apart, together] = [None, Some(&relatives)].map(|relatives| {
        let input = Input::new(x.view(), y.view())
            .with_remedies(Remedies { relatives, ..Remedies::default() });
        tuned(&input, DEFAULT).tuning.widening.unwrap().error
    });
    assert!(apart < 0.7 && together > 0.95, "{apart} and {together}");
}
