//! What users stored with a release still works. README.md says where the files come from.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use amcr_engine::Outcome;
use serde_json::Value;
use support::{Sandbox, assert_mentions, in_project};

const FIT: &str = "fit --x x.tsv --y y.tsv --stability 4";

fn with_files_of(release: &str) -> Sandbox {
    let (sandbox, stored) =
        (Sandbox::with_example(), in_project("cli/tests/released").join(release));
    fs::create_dir(sandbox.path("results")).unwrap();
    for file in fs::read_dir(stored.join("results")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), sandbox.path("results").join(file.file_name())).unwrap();
    }
    for name in ["job.key", "predictions.tsv"] {
        fs::copy(stored.join(name), sandbox.path(name)).unwrap();
    }
    sandbox
}

#[test]
fn stored_results_predict_what_they_did() {
    let sandbox = with_files_of("5fee3c3");
    sandbox.succeed("predict --fit results --x x.tsv --out again.tsv");
    assert!(sandbox.read("again.tsv").starts_with(&sandbox.read("predictions.tsv")));
}

#[test]
fn stored_results_are_still_the_same_job_with_the_same_estimates() {
    let sandbox = with_files_of("5fee3c3");
    let log = sandbox.exit_with(0, &format!("{FIT} --out results")).stderr;
    assert_mentions(&String::from_utf8_lossy(&log), &["already holds the results of this job"]);
    sandbox.succeed(&format!("{FIT} --out today"));
    // Another kind of processor may round differently.
    sandbox.assert_same_estimates("results", "today", 1e-9);
    sandbox.assert_same_entries("results/edges.tsv", "today/edges.tsv", 1e-9);
}

#[test]
fn stored_results_open_whole_in_the_library() {
    let sandbox = with_files_of("5fee3c3");
    let outcome = Outcome::open(sandbox.path("results")).unwrap();
    assert_eq!(outcome.table_names().count(), 5);
    for name in outcome.table_names() {
        let (table, text) =
            (outcome.table(name).unwrap(), sandbox.read(&format!("results/{name}.tsv")));
        assert_eq!(table.rows(), text.lines().count() - 1);
        assert!(table.columns().map(|(name, _)| name).eq(text.lines().next().unwrap().split('\t')));
    }
    assert_eq!(outcome.counts().edges, outcome.table("edges").unwrap().rows());
}

#[test]
fn a_stored_key_admits_a_worker() {
    let sandbox = with_files_of("5fee3c3");
    let flags = "--listen 127.0.0.1:0 --key job.key --linger 0 --wait 60 --log-format json";
    let mut command = sandbox.command(&format!("{FIT} --out today {flags}"));
    let mut fit = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(fit.stderr.take().unwrap()).lines().map(Result::unwrap);
    let address = |line: String| {
        Some(serde_json::from_str::<Value>(&line).ok()?["address"].as_str()?.to_owned())
    };
    let address = log.find_map(address).unwrap();
    let draining = std::thread::spawn(move || log.count());
    sandbox.succeed(&format!("worker --connect {address} --key job.key"));
    assert!(fit.wait().unwrap().success() && draining.join().is_ok());
    sandbox.assert_same_estimates("results", "today", 1e-9);
}
