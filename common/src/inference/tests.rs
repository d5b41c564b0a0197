use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};
use ndarray::Array2;

use super::discovery::{p_value, q_values};
use super::*;
use crate::kernels::dot;
use crate::network::{Edge, Rule};
use crate::testing::{DEFAULT, InOrder, Study, random_matrix};

fn answers(study: &Study, questions: Questions) -> (Inference, Network) {
    let (prepared, mut fit) = (study.prepared(), study.fit(DEFAULT));
    let (network, beta) =
        (Network::symmetrise(&fit.responses, Rule::Both), beta_of(&fit, &prepared));
    let Ok(inference) = infer(&prepared, (&mut fit, &network, &beta), questions, &mut InOrder);
    (inference, network)
}

/// Every pair's (source, target, q-value), from dense matrices and with no screen.
fn all_pairs(study: &Study) -> Vec<(usize, usize, f64)> {
    let prepared = study.prepared();
    let (executor, q) = (&mut InOrder, study.y.nrows());
    let mut fitting = Fitting::new(&prepared, executor);
    let broadcast = fitting.broadcast(&beta_of(&study.fit(DEFAULT), &prepared));
    let Ok(found) = fitting.run_on("", &ScaledLasso { on: Regressors::Neighbours }, &broadcast);
    let mut gamma = Array2::zeros((q, q));
    for (k, column) in standardised(found, &broadcast).iter().enumerate() {
        column.iter().for_each(|entry| gamma[[k, entry.index as usize]] = entry.value);
    }
    let errors = Array2::from_shape_fn(study.y.dim(), |(k, i)| broadcast.residuals().unit(k)[i]);
    let left = &errors - &gamma.dot(&errors);
    let (products, n) = (left.dot(&left.t()), study.y.ncols() as f64);
    let p_of = |j, k| {
        let (jj, kk): (f64, f64) = (products[[j, j]], products[[k, k]]);
        p_value((products[[j, k]] + jj * gamma[[k, j]] + kk * gamma[[j, k]]) * (n / jj / kk).sqrt())
    };
    let mut pairs: Vec<_> = (0..q).flat_map(|k| (0..k).map(move |j| (j, k, p_of(j, k)))).collect();
    pairs.sort_by(|a, b| a.2.total_cmp(&b.2));
    let p_values: Vec<_> = pairs.iter().map(|pair| pair.2).collect();
    pairs
        .iter_mut()
        .zip(q_values(&p_values, p_values.len() as f64))
        .for_each(|(pair, q)| pair.2 = q);
    pairs.sort_by_key(|pair| (pair.0, pair.1));
    pairs
}

/// Each sample comes four times, so far more pairs pass than the first pass keeps.
fn repeated() -> Study {
    let samples: Vec<_> = (0..120).map(|i| i % 30).collect();
    let y = random_matrix(1, 150, 30).select(ndarray::Axis(1), &samples);
    Study { x: random_matrix(2, 3, 120), y }
}

#[test]
fn the_pairs_that_pass_are_those_of_testing_every_pair() {
    for (study, level) in [
        (Study::linked(1, 90, 20, 150), 0.05),
        (Study::linked(2, 40, 9, 12), 0.9),
        (repeated(), 0.5),
    ] {
        let (inference, network) =
            answers(&study, Questions { level: Some(level), ..Questions::default() });
        let (tests, all) = (inference.tests.unwrap(), all_pairs(&study));
        let expected: Vec<_> = all.iter().filter(|pair| pair.2 <= level).collect();
        assert!(expected.len() > 10 && tests.passed.len() == expected.len());
        for (test, &&(j, k, q)) in tests.passed.iter().zip(&expected) {
            assert!((test.source, test.target) == (j, k) && (test.q_value / q - 1.0).abs() < 1e-8);
        }
        for (test, edge) in tests.of_edges.iter().zip(&network.edges) {
            let exact = all.iter().find(|pair| (pair.0, pair.1) == (edge.source, edge.target));
            assert!(test.q_value >= exact.unwrap().2 * (1.0 - 1e-8));
        }
    }
}

#[test]
fn scores_are_too_wide_only_where_the_test_fails() {
    let test = |study| {
        answers(&study, Questions { level: Some(0.5), ..Questions::default() }).0.tests.unwrap()
    };
    let (sound, failed) = (test(Study::linked(1, 120, 20, 150)), test(repeated()));
    assert!(!sound.distribution.is_too_wide && (sound.distribution.spread - 1.0).abs() < 0.1);
    assert!(failed.distribution.is_too_wide && failed.passed.len() > 20 * 150);
    assert_eq!(sound.distribution.counts.iter().sum::<u64>(), sound.pairs);
}

#[test]
fn one_response_has_no_pairs_and_no_modules() {
    let questions = Questions { level: Some(0.1), modules: Some((1.0, 1)), precision: true };
    let (inference, _) = answers(&Study::linked(1, 30, 5, 1), questions);
    assert_eq!((inference.tests.unwrap().pairs, inference.modules), (0, Some(Vec::new())));
    assert_eq!(inference.precision.unwrap().entries.len(), 1);
}

#[test]
fn planted_modules_are_found_with_their_scores_and_the_one_covariate_that_moves_one() {
    let (x, factors, noise) =
        (random_matrix(1, 40, 200), random_matrix(2, 4, 200), random_matrix(3, 60, 200));
    let y = Array2::from_shape_fn((60, 200), |(k, i)| {
        let hotspot = if k % 4 == 2 { x[[39, i]] } else { 0.0 };
        factors[[k % 4, i]] + noise[[k, i]] + hotspot + x[[k % 7, i]] / 2.0
    });
    let questions = Questions { modules: Some((1.0, 1)), ..Questions::default() };
    let modules = answers(&Study { x, y }, questions).0.modules.unwrap();
    assert_eq!(modules.len(), 4);
    for module in modules {
        let planted = module.members[0].response % 4;
        assert!(
            module.members.len() == 15
                && module.members.iter().all(|one| one.response % 4 == planted)
        );
        assert!(module.members.iter().all(|one| one.centrality > 0.5));
        let with_factor =
            factors.row(planted).iter().zip(&module.scores).map(|(a, b)| a * b).sum::<f64>();
        assert!(with_factor / 200.0 > if planted == 2 { 0.55 } else { 0.8 });
        let drivers: Vec<_> = module.drivers.iter().map(|driver| driver.covariate).collect();
        assert_eq!(drivers, if planted == 2 { vec![39] } else { Vec::new() });
    }
}

fn precision_on(study: &Study, pairs: &[(usize, usize)]) -> Precision {
    let edge = |&(source, target): &(usize, usize)| Edge {
        source,
        target,
        partial_correlation: 0.0,
        stability: None,
    };
    let network = Network { edges: pairs.iter().map(edge).collect(), sign_conflicts: 0 };
    let (mut fit, beta) =
        (Study::linked(1, 20, 2, 1).fit(DEFAULT), vec![Column::new(); study.y.nrows()]);
    let questions = Questions { precision: true, ..Questions::default() };
    let Ok(inference) =
        infer(&study.prepared(), (&mut fit, &network, &beta), questions, &mut InOrder);
    inference.precision.unwrap()
}

/// It has more responses than samples, in rings that bridges join, and a tail and a lone response.
#[test]
fn the_inverse_of_omega_matches_the_covariance_on_the_diagonal_and_the_edges() {
    let study = Study::linked(1, 30, 5, 50);
    let mut pairs: Vec<_> =
        (0..48).map(|k| (k, k + 1)).chain([(0, 39), (3, 20), (3, 30), (41, 44)]).collect();
    pairs.sort_unstable();
    let precision = precision_on(&study, &pairs);
    assert_eq!(precision.entries.len(), 50 + pairs.len());
    let mut omega = Mat::zeros(50, 50);
    precision.entries.iter().for_each(|&(j, k, value)| omega[(k, j)] = value);
    let (inverse, prepared) = (omega.llt(Side::Lower).unwrap().inverse(), study.prepared());
    let y = &prepared.data.responses;
    for (j, k) in pairs.into_iter().chain((0..50).map(|k| (k, k))) {
        let covariance = dot(y.unit(j), y.unit(k)) * y.lengths()[j] * y.lengths()[k] / 30.0;
        assert!((inverse[(j, k)] - covariance).abs() < 1e-8);
    }
}

#[test]
fn a_component_with_no_estimate_is_left_out_and_the_others_stay() {
    let q = LARGEST_CYCLIC_PART + 9;
    let mut study = Study { x: random_matrix(1, 1, 12), y: random_matrix(2, q, 12) };
    for (copy, original) in [(1, 0), (4, 3)] {
        let values = study.y.row(original).to_owned();
        study.y.row_mut(copy).assign(&values);
    }
    let mut pairs = vec![(0, 1), (2, 3), (2, 4), (3, 4), (5, 6), (8, q - 1)];
    pairs.extend((8..q - 1).map(|k| (k, k + 1)));
    pairs.sort_unstable();
    let precision = precision_on(&study, &pairs);
    assert!(precision.entries.iter().map(|entry| (entry.0, entry.1)).eq([
        (5, 5),
        (5, 6),
        (6, 6),
        (7, 7)
    ]));
    let left_out = precision.left_out.iter().map(|part| (part.responses.len(), part.cause));
    assert!(left_out.eq([
        (2, Obstacle::Singular),
        (3, Obstacle::Singular),
        (q - 8, Obstacle::TooLarge(q - 8))
    ]));
}
