//! Whole fits, checked with plain array arithmetic that shares nothing with the solvers.

use std::num::NonZeroUsize;

use ndarray::{Array1, Array2, ArrayView1, Axis, concatenate, s};
use proptest::prelude::*;

use super::Fitting;
use crate::kernels::on_each_instruction_set;
use crate::stages::{InitialLasso, Regressors};
use crate::testing::{DEFAULT, InOrder, PAPER, SEPARATE, Study, random_matrix, seeded};
use crate::{Broadcast, Effect, Estimator, Fit, Network, Penalties, ResponseFit, Rule};

fn centred(variables: &Array2<f64>) -> Array2<f64> {
    variables - &variables.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1))
}

/// B above Γ, one response a row.
fn dense(fit: &Fit, p: usize, value: impl Fn(&Effect) -> f64) -> Array2<f64> {
    let mut matrix = Array2::zeros((fit.responses.len(), p + fit.responses.len()));
    for (k, response) in fit.responses.iter().enumerate() {
        response.covariates.iter().for_each(|effect| matrix[[k, effect.column]] = value(effect));
        response
            .neighbours
            .iter()
            .for_each(|effect| matrix[[k, p + effect.column]] = value(effect));
    }
    matrix
}

fn supports(fit: &Fit) -> Vec<[Vec<usize>; 2]> {
    let columns = |effects: &[Effect]| effects.iter().map(|effect| effect.column).collect();
    fit.responses
        .iter()
        .map(|response| [columns(&response.covariates), columns(&response.neighbours)])
        .collect()
}

/// For `‖target − design · coefficients‖² + Σ penalty(j) |coefficient_j|`.
#[track_caller]
fn assert_kkt(
    design: &Array2<f64>,
    target: ArrayView1<f64>,
    coefficients: ArrayView1<f64>,
    penalty: impl Fn(usize) -> f64,
) {
    let gradient = 2.0 * design.dot(&(&target - &coefficients.dot(design)));
    for (j, (&gradient, &b)) in gradient.iter().zip(&coefficients).enumerate() {
        let violation = if b == 0.0 {
            gradient.abs() - penalty(j)
        } else {
            (gradient - penalty(j).copysign(b)).abs()
        };
        let scale = (design.row(j).dot(&design.row(j)) * target.dot(&target)).sqrt();
        assert!(violation <= 1e-7 * scale, "column {j} violates by {violation}");
    }
}

#[track_caller]
fn assert_sound(fit: &Fit) {
    for response in &fit.responses {
        let effects = response.covariates.iter().chain(&response.neighbours);
        let values = effects.flat_map(|effect| {
            [effect.estimate, effect.refit.unwrap_or_default().0, effect.std_error().unwrap_or(0.0)]
        });
        assert!(
            values
                .chain([response.intercept, response.r2, response.conditional_variance])
                .all(f64::is_finite)
        );
        assert!(!response.unconverged);
    }
    let network = Network::symmetrise(&fit.responses, Rule::Either);
    assert!(network.edges.iter().all(|edge| edge.partial_correlation.abs() <= 1.0));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn both_steps_meet_the_kkt_conditions_over_all_columns(
        seed: u64, n in 12..80_usize, p in 1..600_usize, q in 1..40_usize, lambdas in [0.5..12.0, 0.5..12.0, 0.01..3.0, 0.01..3.0],
    ) {
        let study = Study::linked(seed, n, p, q);
        let (x, y) = (centred(&study.x), centred(&study.y));
        let initial_penalties = Penalties::new(lambdas[0], lambdas[1]);
        let penalties = Penalties::new(lambdas[2], lambdas[3]);
        let initial = dense(&study.fit(Estimator::Separate { initial_penalties }), p, |effect| effect.estimate);
        let fit = study.fit(Estimator::Paper { initial_penalties, penalties });
        assert_sound(&fit);
        let (adaptive, residuals) = (dense(&fit, p, |effect| effect.estimate), &y - &initial.slice(s![.., ..p]).dot(&x));
        let z = concatenate![Axis(0), x, residuals];
        for k in 0..q {
            assert_kkt(&x, y.row(k), initial.slice(s![k, ..p]), |_| lambdas[0]);
            assert_kkt(&residuals, residuals.row(k), initial.slice(s![k, p..]), |s| if s == k { f64::INFINITY } else { lambdas[1] });
            assert_kkt(&z, y.row(k), adaptive.row(k), |j| lambdas[if j < p { 2 } else { 3 }] / initial[[k, j]].abs());
        }
    }

    /// A capped path gives up on a point before it is solved, when that is plainly too large.
    #[test]
    fn a_capped_path_ends_where_solving_every_point_would(seed: u64, n in 10..90_usize, p in 20..300_usize) {
        let prepared = Study::linked(seed, n, p, 16).prepared();
        let path: Vec<_> = (0..14).map(|i| 60.0 * 0.7_f64.powi(i)).collect();
        let sizes = |path: &[f64], capped| {
            let stage = InitialLasso { on: Regressors::Covariates, path: path.to_vec(), capped };
            let data = Broadcast::of_data(prepared.data());
            let Ok(answer) = Fitting::new(&prepared, &mut InOrder).run_on("", &stage, &data);
            answer.iter().map(Vec::len).collect::<Vec<_>>()
        };
        let whole: Vec<_> = (1..=path.len()).map(|end| sizes(&path[..end], false)).collect();
        for (k, capped) in sizes(&path, true).into_iter().enumerate() {
            let within = whole.iter().map(|sizes| sizes[k]).take_while(|&size| size <= n / 4);
            prop_assert_eq!(capped, within.last().unwrap_or(0));
        }
    }

    #[test]
    fn the_default_selection_does_not_depend_on_units(
        seed: u64, n in 30..120_usize, p in 1..200_usize, q in 1..40_usize,
        units in prop::collection::vec((-8.0..8.0_f64, any::<bool>(), -100.0..100.0_f64), 240),
    ) {
        let study = Study::linked(seed, n, p, q);
        let mut rescaled = study.clone();
        let factor = |j: usize| 10_f64.powf(units[j].0) * if units[j].1 { 1.0 } else { -1.0 };
        for (j, mut variable) in rescaled.x.outer_iter_mut().chain(rescaled.y.outer_iter_mut()).enumerate() {
            variable.mapv_inplace(|value| (value + units[j].2) * factor(j));
        }
        let (plain, other) = (study.fit(DEFAULT), rescaled.fit(DEFAULT));
        prop_assert_eq!(supports(&plain), supports(&other));
        let other = dense(&other, p, |effect| effect.estimate);
        for ((k, j), value) in dense(&plain, p, |effect| effect.estimate).indexed_iter() {
            prop_assert!((other[[k, j]] * factor(j) / factor(p + k) - value).abs() < 1e-6);
        }
    }

    #[test]
    fn degenerate_data_gives_finite_numbers(seed: u64, n in 10..40_usize, p in 1..60_usize, lambda in prop::sample::select(vec![0.0, 1e-9, 1.0, f64::INFINITY])) {
        let mut study = Study::linked(seed, n, p, 8);
        let (first, sum) = (study.y.row(0).to_owned(), &study.y.row(0) + &study.y.row(1));
        study.y.row_mut(2).assign(&first);
        study.y.row_mut(3).assign(&sum);
        study.y.row_mut(4).assign(&study.x.row(0));
        study.y.row_mut(5).fill(7.0);
        study.y.row_mut(6).mapv_inplace(|value| value * 1e40);
        study.y.row_mut(7).mapv_inplace(|value| value * 1e-40);
        let given = Penalties::new(lambda, lambda);
        for estimator in [
            DEFAULT, PAPER, SEPARATE,
            Estimator::Default { penalties: given, rounds: NonZeroUsize::new(3).unwrap() },
            Estimator::Paper { initial_penalties: given, penalties: given },
        ] {
            assert_sound(&study.fit(estimator));
        }
    }
}

#[test]
fn every_instruction_set_selects_the_same() {
    let study = Study::linked(1, 90, 150, 50);
    for estimator in [DEFAULT, PAPER] {
        let expected = supports(&study.fit(estimator));
        assert!(expected.iter().flatten().flatten().count() > 50);
        on_each_instruction_set(|| assert_eq!(supports(&study.fit(estimator)), expected));
    }
}

#[test]
fn a_constant_response_is_its_mean_and_changes_nothing_else() {
    let study = Study::linked(2, 80, 30, 10);
    let y = concatenate![Axis(0), study.y, Array2::from_elem((1, 80), 2.5)];
    let mut expected = study.fit(DEFAULT);
    expected.responses.push(ResponseFit { intercept: 2.5, ..ResponseFit::default() });
    assert_eq!(Study { y, ..study }.fit(DEFAULT), expected);
}

#[test]
fn identical_responses_are_an_edge() {
    let mut study = Study::linked(3, 80, 30, 10);
    let copy = study.y.row(2).to_owned();
    study.y.row_mut(7).assign(&copy);
    for estimator in [DEFAULT, PAPER, SEPARATE] {
        let network = Network::symmetrise(&study.fit(estimator).responses, Rule::Both);
        let edge = network.edges.iter().find(|edge| (edge.source, edge.target) == (2, 7));
        assert!(edge.unwrap().partial_correlation > 0.8);
    }
}

#[test]
fn the_refit_and_the_summaries_of_a_response_are_those_of_simple_regression() {
    let study = Study::linked(4, 60, 1, 1);
    let (x, y): (Array1<f64>, Array1<f64>) =
        (centred(&study.x).row(0).to_owned(), centred(&study.y).row(0).to_owned());
    let rss = |slope: f64| (&y - slope * &x).pow2().sum();
    let slope = x.dot(&y) / x.dot(&x);
    let variance = rss(slope) / 58.0;

    let response = &study.fit(DEFAULT).responses[0];
    let Effect { estimate, refit: Some((refit, std_error)), .. } = response.covariates[0] else {
        panic!("no refit")
    };
    for (found, expected) in [
        (refit, slope),
        (std_error, (variance / x.dot(&x)).sqrt()),
        (response.conditional_variance, variance),
        (response.r2, 1.0 - rss(estimate) / rss(0.0)),
        (response.intercept, study.y.mean().unwrap() - estimate * study.x.mean().unwrap()),
    ] {
        assert!((found - expected).abs() < 1e-12, "{found} is not {expected}");
    }
}

/// The first two responses share an effect of covariate 0, and the second has one of covariate 1
/// besides. Their noises differ by `apart` standard deviations.
fn twins(seed: u64, apart: f64) -> Study {
    let (x, noise) = (random_matrix(seed, 20, 200), random_matrix(!seed, 6, 200));
    let mut y = noise.clone();
    y.row_mut(0).scaled_add(1.0, &x.row(0));
    let copy = &y.row(0) + &x.row(1) + apart * &noise.row(1);
    y.row_mut(1).assign(&copy);
    Study { x, y }
}

#[test]
fn a_near_copy_gives_no_standard_error_for_a_shared_effect_and_a_sound_one_for_its_own() {
    for estimator in [DEFAULT, PAPER, SEPARATE] {
        let (mut given, mut covered) = (0, 0);
        for seed in 0..40 {
            let effect = |fit: &Fit, k: usize, j| {
                *fit.responses[k].covariates.iter().find(|effect| effect.column == j).unwrap()
            };
            let (near, far) = (twins(seed, 0.1).fit(estimator), twins(seed, 1.5).fit(estimator));
            for k in 0..2 {
                assert_eq!(effect(&near, k, 0).std_error(), None);
                assert!(effect(&far, k, 0).std_error().is_some());
            }
            let own = effect(&near, 1, 1);
            // Often its twin falsely takes this covariate up, and then it is withheld too.
            if let Some(error) = own.std_error() {
                given += 1;
                covered += usize::from((own.refit.unwrap().0 - 1.0).abs() < 1.96 * error);
            }
        }
        assert!(given >= 5 && covered * 10 >= given * 8, "{estimator:?}: {covered} of {given}");
    }
}
