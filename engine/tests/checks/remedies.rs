//! The remedies as a caller sees them. reference/compare_remedies.py checks their arithmetic.

use amcr_engine::ndarray::{Array2, s};
use amcr_engine::{
    Array, ErrorKind, Hidden, NewSamples, Normalise, Outcome, Remedies, Settings, Tune,
};

use crate::studies::{Draw, Study, fix, numbers, words};

fn study() -> Study {
    Draw::new(1).study(60, 30, 12)
}

fn statuses(outcome: &Outcome, table: &str) -> Vec<String> {
    outcome.table(table).unwrap().text("status").unwrap()[..3].to_vec()
}

#[test]
fn a_variable_at_a_filters_threshold_stays() {
    let mut study = study();
    for i in 0..60 {
        // Five copies of the allele that is not counted; 4.9 of the one that is; and five in dosages.
        let dosages = [2.0 - f64::from(i < 5), 0.7 * f64::from(i < 7), 0.1 * f64::from(i < 50)];
        study.x.slice_mut(s![i, ..3]).iter_mut().zip(dosages).for_each(|(to, from)| *to = from);
        for (k, differing) in [(0, 12), (1, 11)] {
            study.y[[i, k]] = if i < differing { i as f64 } else { 99.0 };
        }
    }
    let filters = Remedies { min_mac: Some(5), min_expressed: Some(0.2), ..Remedies::default() };
    let outcome = study.fit(filters).unwrap();
    assert_eq!(statuses(&outcome, "covariates"), ["used", "rare", "used"]);
    assert_eq!(statuses(&outcome, "responses"), ["used", "rare", "used"]);
}

#[test]
fn categorical_numbers_are_fitted_and_predicted_as_words_are() {
    let [as_numbers, as_words] = [
        (numbers((0..60).map(|i| f64::from(i % 3))), vec!["run".to_owned(), " day".to_owned()]),
        (words((0..60).map(|i| format!("b{}", i % 3))), Vec::new()),
    ]
    .map(|(batches, categorical)| {
        let study = study().adjusted_for("run, day", batches);
        let outcome = study.fit(Remedies { categorical, ..Remedies::default() }).unwrap();
        assert!(outcome.warnings().iter().all(|warning| !warning.contains("quantit")));
        let new = NewSamples::new(study.x).adjusted_for(Array::of_variables(study.adjusters));
        (
            outcome.table("coefficients").unwrap(),
            outcome.model().unwrap().predict(new).unwrap().values,
        )
    });
    assert!(as_numbers.0.rows() >= 8);
    assert_eq!(as_numbers, as_words);
}

#[test]
fn a_fit_with_every_remedy_predicts_new_samples_in_its_own_units() {
    let mut draw = Draw::new(1);
    let Study { x, y, .. } = draw.study(300, 60, 40);
    let y = y + draw.normal(300, 1).dot(&draw.normal(1, 40)) / 2.0;
    let remedies = Remedies {
        normalise: Some(Normalise::Rank),
        ancestry: Some(2),
        hidden: Some(Hidden::Auto),
        related_by_genotypes: true,
        ..Remedies::default()
    };
    let study = Study::new(x.slice(s![..200, ..]).to_owned(), y.slice(s![..200, ..]).exp());
    let settings = Settings { remedies, tune: Tune::Cv, stability: Some(2), ..Settings::default() };
    let outcome = study.fit_with(settings).unwrap();
    let factors = outcome.table("factors").unwrap();
    assert!(factors.columns().map(|(name, _)| name).eq([
        "sample",
        "ancestry1",
        "ancestry2",
        "hidden1"
    ]));

    let new = NewSamples::new(x.slice(s![200.., ..]).to_owned());
    let predictions = outcome.model().unwrap().predict(new).unwrap();
    assert_eq!(predictions.units, Some("normal scores"));
    assert!(
        predictions.warnings.iter().any(|warning| warning.contains("ancestry and hidden factors"))
    );
    let axis = amcr_engine::ndarray::Axis(0);
    let scores = (&y - y.mean_axis(axis).unwrap()) / y.std_axis(axis, 0.0);
    let error = (predictions.values - scores.slice(s![200.., ..])).pow2().mean().unwrap();
    assert!(error < 0.75, "{error}");
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let none = Remedies::default;
    let named = |name: &str| Remedies { categorical: vec![name.to_owned()], ..none() };
    let aged = study().adjusted_for("age", numbers((0..60).map(f64::from)));
    let continuous = Study::new(Draw::new(2).normal(60, 5), study().y);
    let one_variant = Array2::from_shape_fn((60, 9), |(i, _)| (i % 3) as f64);
    let in_two_groups = Study {
        related: Some(Array::of_variables([("family", words((0..60).map(|i| ["a", "b"][i % 2])))])),
        ..study()
    };
    for (study, remedies, cause) in [
        (&study(), Remedies { min_mac: Some(0), ..none() }, "`min_mac` is 0"),
        (
            &study(),
            Remedies { min_mac: Some(61), ..none() },
            "`min_mac` sets aside every covariate",
        ),
        (&continuous, Remedies { min_mac: Some(3), ..none() }, "`min_mac` is for genotypes"),
        (&study(), Remedies { min_expressed: Some(f64::NAN), ..none() }, "a share from 0 to 1"),
        (
            &study(),
            Remedies { normalise: Some(Normalise::Counts), ..none() },
            "takes counts, and 'y1'",
        ),
        (
            &study(),
            Remedies { ancestry: Some(usize::MAX), ..none() },
            "too many factors for 60 samples",
        ),
        (
            &study(),
            Remedies { hidden: Some(Hidden::Count(12)), ..none() },
            "factors for 12 responses",
        ),
        (
            &Study::new(one_variant, study().y),
            Remedies { ancestry: Some(2), ..none() },
            "only 1 principal",
        ),
        (&aged, named("sex"), "'sex', which is no adjuster"),
        (&aged, named("age"), "uses up 59 of the 60 samples"),
        (&in_two_groups, Remedies { related_by_genotypes: true, ..none() }, "are given too"),
    ] {
        let error = study.fit(remedies).unwrap_err();
        assert!(error.kind() == ErrorKind::Refused && error.to_string().contains(cause), "{error}");
    }
    let error =
        in_two_groups.fit_with(Settings { tune: Tune::Cv, ..Settings::default() }).unwrap_err();
    assert!(error.to_string().contains("at least 5 families"), "{error}");
}

#[test]
fn a_fix_that_cannot_be_applied_leaves_its_check_standing() {
    let Study { x, y, .. } = study();
    let study = Study::new(x, Array2::from_shape_fn(y.dim(), |(i, k)| f64::from(i / 2 == k)));
    let outcome = study.fit(fix()).unwrap();
    assert!(outcome.fixes().is_empty() && outcome.checks()[0].code == "sparse_responses");
    assert!(outcome.warnings().iter().any(|warning| warning.contains("sets aside every response")));
    let error = study.fit(Remedies { strict: true, ..fix() }).unwrap_err();
    assert!(error.to_string().contains("sparse_responses"), "{error}");
}
