//! The ALT baseline, on simulated data.

use std::num::NonZeroU32;

use amcr_common::{Fit, Penalties, Prepared};
use amcr_study::alt::{AltError, fit};
use amcr_study::{Model, Simulation};
use ndarray::{Array2, Axis};

type Data = (Array2<f64>, Array2<f64>);

fn simulated(model: &str, size: [u32; 3]) -> Data {
    Simulation::new(model.parse::<Model>().unwrap().sized(size.map(NonZeroU32::new)), 1).matrices()
}

fn fitted((x, y): &Data, penalties: Option<[f64; 2]>) -> Result<Fit, AltError> {
    let penalties = penalties.map(|[a, b]| Penalties::new(a, b).unwrap());
    fit(&Prepared::new(x.view(), y.view()).unwrap(), penalties)
}

/// By Gauss–Jordan elimination, and with its log determinant.
fn inverse(mut matrix: Array2<f64>) -> (Array2<f64>, f64) {
    let (mut inverse, mut log_determinant) = (Array2::eye(matrix.nrows()), 0.0);
    for k in 0..matrix.nrows() {
        let pivot = matrix[[k, k]];
        assert!(pivot > 0.0, "not positive definite");
        log_determinant += pivot.ln();
        let rows = (&matrix.row(k) / pivot, &inverse.row(k) / pivot);
        for s in 0..matrix.nrows() {
            let factor = matrix[[s, k]] - f64::from(s == k);
            matrix.row_mut(s).scaled_add(-factor, &rows.0);
            inverse.row_mut(s).scaled_add(-factor, &rows.1);
        }
    }
    (inverse, log_determinant)
}

/// Checks the KKT conditions of the objective as it is stated, in the data's own units and with
/// none of the solver's code. Returns the BIC.
#[track_caller]
fn check_optimal((x, y): &Data, fit: &Fit) -> f64 {
    let (n, p, q) = (x.ncols() as f64, x.nrows(), y.nrows());
    let (mut beta, mut omega) = (Array2::zeros((q, p)), Array2::zeros((q, q)));
    for (k, response) in fit.responses.iter().enumerate() {
        assert!(!response.unconverged);
        omega[[k, k]] = response.conditional_variance.recip();
        for effect in &response.covariates {
            beta[[k, effect.column]] = effect.estimate;
        }
        for effect in &response.neighbours {
            omega[[k, effect.column]] = -effect.estimate / response.conditional_variance;
        }
    }
    let centred = |m: &Array2<f64>| m - &m.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1));
    let residuals = centred(y) - beta.dot(&centred(x));
    let s = residuals.dot(&residuals.t()) / n;
    let (w, log_determinant) = inverse(omega.clone());
    let [lambda_1, lambda_2] = fit.tuning.penalties.unwrap();
    let holds = |pull: f64, value: f64, lambda: f64| match value {
        0.0 => pull.abs() < lambda + 1e-6,
        _ => (pull - lambda * value.signum()).abs() < 1e-6,
    };
    for (at, &pull) in (omega.dot(&residuals).dot(&x.t()) * 2.0 / n).indexed_iter() {
        assert!(holds(pull, beta[at], lambda_1), "B at {at:?}: {pull}");
    }
    for (at, &pull) in (w - &s).indexed_iter() {
        let lambda = if at.0 == at.1 { 0.0 } else { lambda_2 };
        assert!(holds(pull, omega[at], lambda), "Ω at {at:?}: {pull}");
    }
    let [coefficients, edges] = counts(fit);
    n * ((s * omega).sum() - log_determinant) + (coefficients + edges) as f64 * n.ln()
}

fn counts(fit: &Fit) -> [usize; 2] {
    let responses = || fit.responses.iter();
    [
        responses().map(|response| response.covariates.len()).sum(),
        responses().map(|response| response.neighbours.len()).sum::<usize>() / 2,
    ]
}

#[test]
fn fixed_penalties_meet_the_kkt_conditions() {
    let mut mixed_units = simulated("3", [0; 3]);
    mixed_units.0.row_mut(2).mapv_inplace(|value| 30.0 * value + 5.0);
    mixed_units.1.row_mut(4).mapv_inplace(|value| 0.2 * value - 100.0);
    let mut repeated_response = simulated("3", [0; 3]);
    let first = repeated_response.1.row(0).to_owned();
    repeated_response.1.row_mut(1).assign(&first);
    let mut centred_samples = simulated("3", [0; 3]);
    centred_samples.1 -= &(0.98 * centred_samples.1.mean_axis(Axis(0)).unwrap());
    for (data, penalties) in [
        (simulated("2", [0; 3]), [0.1, 0.1]),
        (simulated("3", [0; 3]), [0.0, 0.0]),
        (simulated("chain", [100, 20, 30]), [0.2, 0.05]),
        (simulated("1", [40, 10, 60]), [0.3, 0.2]),
        (simulated("1", [60, 100, 10]), [0.35, 0.1]),
        (mixed_units, [0.1, 0.05]),
        (repeated_response, [0.1, 0.1]),
        (centred_samples, [0.1, 1e-4]),
    ] {
        let fit = fitted(&data, Some(penalties)).unwrap();
        assert!(counts(&fit).iter().all(|&count| count > 5), "too little to check");
        check_optimal(&data, &fit);
    }
}

#[test]
fn an_infinite_penalty_selects_nothing() {
    let data = simulated("3", [0; 3]);
    for part in 0..2 {
        let mut penalties = [0.1; 2];
        penalties[part] = f64::INFINITY;
        let fit = fitted(&data, Some(penalties)).unwrap();
        check_optimal(&data, &fit);
        assert!(counts(&fit)[part] == 0 && counts(&fit)[1 - part] > 0);
    }
}

#[test]
fn tuned_penalties_have_less_bic_than_those_around_them() {
    let data = simulated("3", [0; 3]);
    let tuned = fitted(&data, None).unwrap();
    let (bic, [a, b]) = (check_optimal(&data, &tuned), tuned.tuning.penalties.unwrap());
    let step = 10_f64.powf(1.0 / 8.0);
    for i in -4..=4 {
        for j in -4..=4 {
            let other = fitted(&data, Some([a * step.powi(i), b * step.powi(j)])).unwrap();
            assert!(bic < check_optimal(&data, &other) + 1e-3, "{i} and {j} steps away is better");
        }
    }
}

#[test]
fn tuning_copes_with_few_samples_one_response_and_an_exact_fit() {
    let mut exact = simulated("3", [0; 3]);
    exact.1.row_mut(0).assign(&exact.0.row(0));
    for data in [simulated("1", [20, 60, 40]), simulated("2", [100, 10, 1]), exact] {
        check_optimal(&data, &fitted(&data, None).unwrap());
    }
}

#[test]
fn penalties_that_leave_no_minimum_are_refused() {
    let refusal = |size, penalties| fitted(&simulated("1", size), Some(penalties)).err();
    assert_eq!(refusal([20, 60, 5], [0.01, 0.1]), Some(AltError::Saturated));
    assert_eq!(refusal([20, 5, 40], [1.0, 0.0]), Some(AltError::Singular));
}

#[test]
fn too_many_responses_are_refused() {
    let refusal = fitted(&simulated("1", [10, 3, 5001]), None).err();
    assert_eq!(refusal, Some(AltError::TooManyResponses(5001)));
}
