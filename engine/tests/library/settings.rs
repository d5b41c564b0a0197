//! A wrong setting is named, and never spelt as one front end would.

use amcr_engine::{Filters, Method, Place, Preset, Setting, Settings, Tune, fit, respell, start};

use crate::support::*;

#[test]
fn a_wrong_setting_is_refused_by_name() {
    let base = Settings::default;
    let cv = || Settings { tune: Tune::Cv, ..base() };
    for (settings, named) in [
        (Settings { rounds: Some(0), ..base() }, Setting::Rounds),
        (Settings { stability: Some(0), ..base() }, Setting::Stability),
        (Settings { folds: Some(1), ..cv() }, Setting::Folds),
        (Settings { folds: Some(3), ..base() }, Setting::Folds),
        (Settings { lambda: Some([-1.0, 1.0]), ..base() }, Setting::Lambda),
        (Settings { lambda: Some([1.0, f64::NAN]), ..base() }, Setting::Lambda),
        (Settings { lambda: Some([1.0, 1.0]), ..cv() }, Setting::Lambda),
        (Settings { lambda_init: Some([1.0, 1.0]), ..base() }, Setting::LambdaInit),
        (Settings { method: Method::Alt, ..cv() }, Setting::Tune),
        (
            Settings { method: Method::Sep, preset: Some(Preset::Default), ..base() },
            Setting::Preset,
        ),
    ] {
        let error = assert_refused(settings.check(), &[]);
        assert!(error.settings().any(|setting| setting == named), "{error}");
    }
    for min_maf in [-0.1, 0.6, f64::NAN].map(Some) {
        assert_refused(Filters { min_maf, ..Filters::default() }.check(), &["`min_maf`"]);
    }
    assert_refused(Filters { top_y: Some(0), ..Filters::default() }.check(), &["`top_y`"]);
    assert_refused(start(dataset(study(20, 2)), defaults(), Place::threads(0)), &["`threads`"]);
}

#[test]
fn resampling_that_needs_more_samples_is_refused_in_the_callers_spelling() {
    let settings = Settings { tune: Tune::Cv, stability: Some(2), ..Settings::default() };
    let error = assert_refused(fit(dataset(study(25, 2)), &settings.check().unwrap()), &[]);
    assert_eq!(
        respell(&error.to_string(), |mention| mention.setting.name().to_uppercase()),
        "TUNE with 5 folds and STABILITY would take at least 26 samples, and there are 25"
    );
    let most_folds = Settings { folds: Some(usize::MAX), ..settings }.check().unwrap();
    assert_refused(fit(dataset(study(25, 2)), &most_folds), &["would take at least"]);
}
