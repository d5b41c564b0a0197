//! What a fit could not do is said.

use amcr_engine::ndarray::Array2;
use amcr_engine::{Dataset, Filters, Settings, Sources, Tune, fit};

use crate::support::*;

#[test]
fn a_fold_or_half_sample_in_which_nothing_varies_is_named() {
    let mut x = Array2::zeros((40, 1));
    x[[0, 0]] = 1.0;
    for (settings, part) in [
        (Settings { tune: Tune::Cv, ..Settings::default() }, "varies between the samples: fold "),
        (
            Settings { stability: Some(2), ..Settings::default() },
            "varies between the samples: half-sample ",
        ),
    ] {
        let outcome =
            fit(dataset((x.clone(), noise(1, 40, 3))), &settings.check().unwrap()).unwrap();
        let [warning] = outcome.warnings() else { panic!("{outcome:?}") };
        assert!(
            warning.starts_with("1 part of the samples") && warning.contains(part),
            "{warning}"
        );
    }
}

#[test]
fn sound_data_give_no_warning_however_they_are_resampled() {
    let (x, y) = study(80, 12);
    let data = Dataset::read(Sources::new(x, y).adjusted_for(noise(5, 80, 2)), &Filters::default());
    let settings = Settings { tune: Tune::Cv, stability: Some(2), ..Settings::default() };
    assert_eq!(fit(data.unwrap(), &settings.check().unwrap()).unwrap().warnings(), [""; 0]);
}

#[test]
fn near_copies_get_no_standard_errors_and_are_named() {
    let (x, mut y) = study(100, 6);
    let copy = &y.column(0) + 0.01 * &noise(9, 100, 1).column(0);
    y.column_mut(5).assign(&copy);
    let outcome = fit(dataset((x, y)), &defaults()).unwrap();
    let table = outcome.table("coefficients").unwrap();
    for (response, error) in
        table.text("response").unwrap().iter().zip(table.numbers("std_error").unwrap())
    {
        assert_eq!(error.is_none(), ["y1", "y6"].contains(&response.as_str()), "{response}");
    }
    let [warning] = outcome.warnings() else { panic!("{outcome:?}") };
    assert!(warning.contains("nearly copy") && warning.ends_with(": y1, y6"), "{warning}");
}
