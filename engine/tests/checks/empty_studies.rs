//! No covariate moves any response in these, and no response depends on another.

use amcr_engine::ndarray::{Array2, Axis};
use amcr_engine::{Array, Remedies};
use rand::RngExt;
use rand_distr::{Poisson, StudentT};

use crate::studies::{Draw, Study, findings, fix, numbers, words};

/// The fit is misled and says so; with `fix` it applies `remedy`, and is neither.
#[track_caller]
fn assert_caught_and_cured(code: &str, remedy: &str, draw: impl Fn(&mut Draw) -> Study) {
    for seed in 1..=3 {
        let study = draw(&mut Draw::new(seed));
        let (misled, cured) = (study.fit(Remedies::default()).unwrap(), study.fit(fix()).unwrap());
        let check = misled.checks().iter().find(|check| check.code == code).expect("it is silent");
        assert!(check.message.contains(remedy) && misled.warnings().contains(&check.message));
        assert!(cured.fixes().iter().any(|fix| fix.contains(remedy)), "{:?}", cured.fixes());
        assert_eq!(cured.checks(), []);
        let (before, after) = (findings(&misled), findings(&cured));
        assert!(before >= 10 && after <= 4, "{before} findings, and then {after}");
    }
}

fn visits(draw: &mut Draw) -> Study {
    let donors: Vec<_> = (0..120).map(|sample| sample % 40).collect();
    let y = draw.normal(40, 100).select(Axis(0), &donors) + 0.6 * draw.normal(120, 100);
    Study::new(draw.genotypes(40, 400).select(Axis(0), &donors), y)
}

#[test]
fn repeated_donors() {
    assert_caught_and_cured("related_samples", "`related: genotypes`", visits);
    assert_eq!(visits(&mut Draw::new(1)).codes(), ["related_samples"]);
}

#[test]
fn a_list_of_donors_cures_repeats_unless_it_is_wrong() {
    let mut study = visits(&mut Draw::new(1));
    let donors = |of: fn(usize) -> usize| {
        Some(Array::of_variables([("donor", words((0..120).map(|i| format!("d{}", of(i)))))]))
    };
    study.related = donors(|sample| sample % 40);
    let outcome = study.fit(Remedies::default()).unwrap();
    assert!(outcome.checks().is_empty() && findings(&outcome) <= 4);
    study.related = donors(|sample| sample / 3);
    assert!(study.check("related_samples").message.contains("does not join them"));
}

#[test]
fn three_populations() {
    assert_caught_and_cured("population_structure", "`ancestry: 2`", |draw| {
        let (shifts, means) = (draw.normal(3, 500), draw.normal(3, 100));
        let frequency = |i: usize, j| (0.5 + 0.22 * shifts[[i % 3, j]]).clamp(0.02, 0.98);
        let x = Array2::from_shape_fn((180, 500), |(i, j)| draw.genotype(frequency(i, j)));
        let y = draw.normal(180, 100)
            + Array2::from_shape_fn((180, 100), |(i, k)| 0.7 * means[[i % 3, k]]);
        Study::new(x, y)
    });
}

#[test]
fn counts_at_uneven_depth() {
    assert_caught_and_cured("counts", "`normalise: counts", |draw| {
        let (depths, noise) = (draw.normal(100, 1), draw.normal(100, 120));
        let y = Array2::from_shape_fn((100, 120), |(i, k)| {
            let mean = (4.0 + (k % 4) as f64 + 0.5 * depths[[i, 0]] + 0.25 * noise[[i, k]]).exp();
            draw.0.sample(Poisson::new(mean).unwrap())
        });
        Study::new(draw.genotypes(100, 60), y)
    });
}

#[test]
fn skewed_responses() {
    assert_caught_and_cured("skewed_responses", "`normalise: rank`", |draw| {
        Study::new(draw.genotypes(100, 60), (1.5 * draw.normal(100, 200)).exp())
    });
}

#[test]
fn responses_that_are_nearly_always_zero() {
    assert_caught_and_cured("sparse_responses", "`min_expressed: 0.1`", |draw| {
        let mut y = 6.0 + draw.normal(120, 160);
        y.indexed_iter_mut()
            .for_each(|((_, k), v)| *v *= f64::from(k % 2 == 0 || draw.0.random_bool(0.02)));
        Study::new(draw.genotypes(120, 60), y)
    });
}

#[test]
fn dosages_that_one_sample_carries() {
    assert_caught_and_cured("rare_covariates", "`min_mac: 10`", |draw| {
        let mut x = draw.genotypes(150, 300);
        x.indexed_iter_mut()
            .filter(|((_, j), _)| *j < 150)
            .for_each(|((i, j), v)| *v = 0.01 * f64::from(i == j));
        let y =
            Array2::from_shape_simple_fn((150, 150), || draw.0.sample(StudentT::new(3.0).unwrap()));
        Study::new(x, y)
    });
}

#[test]
fn numbered_plates() {
    assert_caught_and_cured("numeric_categories", "`categorical: plate`", |draw| {
        let (effects, plate) = (draw.normal(1, 80), |i: usize| i % 4);
        let shift = |(i, k): (usize, usize)| [2.0, -2.0, -2.0, 2.0][plate(i)] * effects[[0, k]];
        let y = draw.normal(120, 80) + Array2::from_shape_fn((120, 80), shift);
        Study::new(draw.genotypes(120, 60), y)
            .adjusted_for("plate", numbers((0..120).map(|i| plate(i) as f64)))
    });
}
