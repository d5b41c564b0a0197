//! An outcome is the same in memory and in its folder.

use std::fs;

use amcr_engine::{Array, Dataset, NewSamples, Outcome, Place, Settings, fit, start};
use tempfile::TempDir;

use crate::support::*;

#[test]
fn a_folder_written_afterwards_is_the_one_that_the_job_would_write() {
    let (folder, data) = (TempDir::new().unwrap(), dataset(study(50, 12)));
    let [later, direct, copy] = ["later", "direct", "copy"].map(|name| folder.path().join(name));
    let outcome = fit(data.clone(), &defaults()).unwrap();
    outcome.write(&later).unwrap();
    start(data, defaults(), Place::default().writing_to(&direct)).unwrap().wait().unwrap();
    let opened = Outcome::open(&later).unwrap();
    opened.write(&copy).unwrap();

    assert_same_tables(&outcome, &opened);
    assert_eq!(outcome.counts(), opened.counts());
    assert_eq!(opened.seconds().last().unwrap().0, "total");
    for name in ["coefficients.tsv", "edges.tsv", "network.graphml", "report.html"] {
        let [later, direct, copy] =
            [&later, &direct, &copy].map(|path| fs::read(path.join(name)).unwrap());
        assert!(later == direct && later == copy, "{name}");
    }
}

#[test]
fn another_jobs_results_are_replaced_only_on_request_and_never_mistaken_for_ones_own() {
    let (folder, data) = (TempDir::new().unwrap(), dataset(study(50, 12)));
    fit(data.clone(), &defaults()).unwrap().write(folder.path()).unwrap();
    let first = Outcome::open(folder.path()).unwrap();
    let other =
        fit(data, &Settings { rounds: Some(1), ..Settings::default() }.check().unwrap()).unwrap();
    assert_refused(other.write(folder.path()), &["other settings", "`force`"]);
    assert_refused(first.table("hotspots"), &["no table 'hotspots'", "coefficients"]);
    other.overwrite(folder.path()).unwrap();
    assert_refused(first.table("edges"), &["another fit has replaced"]);
}

#[test]
fn names_come_back_as_they_were_given() {
    let names = ["=1+1", "a\tb", "say \"hi\"", "NA", "'quoted", "`seed`", "é", "-x"];
    let (x, y) = study(60, names.len());
    let data = Dataset::from_arrays(Array::new(x), Array::new(y).with_names(names)).unwrap();
    let table = fit(data, &defaults()).unwrap().table("responses").unwrap();
    assert_eq!(table.text("response").unwrap(), names);
}

#[test]
fn a_model_predicts_from_an_array_by_name_whether_or_not_it_was_stored() {
    let ((x, y), folder) = (study(200, 5), TempDir::new().unwrap());
    let outcome = fit(dataset((x.clone(), y.clone())), &defaults()).unwrap();
    outcome.write(folder.path()).unwrap();
    let backwards = x.slice(amcr_engine::ndarray::s![.., ..;-1]).to_owned();
    let backwards = Array::new(backwards).with_names((1..=10).rev().map(|j| format!("x{j}")));
    let fresh = outcome.model().unwrap().predict(NewSamples::new(x)).unwrap();
    let stored = Outcome::open(folder.path()).unwrap().model().unwrap();
    assert_eq!(fresh.values, stored.predict(NewSamples::new(backwards)).unwrap().values);
    // The noise has a variance of 0.45, and a response one of 1.8.
    assert!((&fresh.values - &y).pow2().mean().unwrap() < 0.6);
    assert_refused(fresh.write(folder.path().join("no/such")), &["does not exist"]);
    assert_refused(
        stored.predict(NewSamples::new(noise(1, 4, 2))),
        &["2 variables without names", "the fit had 10"],
    );
}
