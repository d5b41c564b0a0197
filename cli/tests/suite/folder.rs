//! What a fit may do to a folder that is not empty.

use std::fs;

use crate::support::{Sandbox, assert_mentions, in_project};

const FIT: &str = "fit --x x.tsv --y y.tsv --out out";

fn fitted() -> Sandbox {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(FIT);
    sandbox
}

#[test]
fn the_same_job_again_leaves_the_results_as_they_are() {
    let sandbox = fitted();
    let before = sandbox.read("out/summary.json");
    sandbox.succeed(&format!("{FIT} --threads 1"));
    assert_eq!(sandbox.read("out/summary.json"), before);
}

#[test]
fn another_job_replaces_results_only_with_force() {
    let sandbox = fitted();
    let before = sandbox.read("out/coefficients.tsv");
    let error = sandbox.refuse(&format!("{FIT} --preset paper"));
    assert_mentions(&error, &["other settings", "--force"]);
    assert_mentions(&sandbox.refuse("fit --x y.tsv --y x.tsv --out out"), &["other inputs"]);
    assert_eq!(sandbox.read("out/coefficients.tsv"), before);

    sandbox.write("out/notes.txt", "mine");
    sandbox.succeed(&format!("{FIT} --preset paper --force"));
    assert_ne!(sandbox.read("out/coefficients.tsv"), before);
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
}

#[test]
fn a_lost_table_is_written_again() {
    let sandbox = fitted();
    let edges = sandbox.read("out/edges.tsv");
    fs::remove_file(sandbox.path("out/edges.tsv")).unwrap();
    sandbox.succeed(FIT);
    assert_eq!(sandbox.read("out/edges.tsv"), edges);
}

#[test]
fn an_input_is_never_replaced_and_a_strangers_file_only_with_force() {
    let sandbox = Sandbox::with_example();
    let x = sandbox.read("x.tsv");
    sandbox.write("covariates.tsv", &x);
    let error = sandbox.refuse("fit --x covariates.tsv --y y.tsv --out . --force");
    assert_mentions(&error, &["would replace this input"]);
    assert_mentions(&sandbox.refuse("fit --x x.tsv --y y.tsv --out ."), &["covariates.tsv"]);
    assert_eq!(sandbox.read("covariates.tsv"), x);
}

#[test]
fn results_of_a_newer_format_are_not_misread() {
    let sandbox = fitted();
    let mut summary = sandbox.summary("out");
    summary["format_version"] = 2.into();
    sandbox.write("out/summary.json", summary.to_string());
    for command in [FIT, "predict --fit out --x x.tsv --out p.tsv"] {
        assert_mentions(&sandbox.refuse(command), &["newer version"]);
    }
}

#[test]
fn unreadable_input_leaves_no_folder() {
    let sandbox = Sandbox::with_example();
    let mut lines: Vec<_> = sandbox.read("y.tsv").lines().map(str::to_owned).collect();
    lines[40] = format!("{}\tfailed", lines[40].rsplit_once('\t').unwrap().0);
    sandbox.write("y.tsv", lines.join("\n"));
    assert_mentions(&sandbox.refuse(FIT), &["y.tsv", "line 41", "failed"]);
    assert!(!sandbox.path("out").exists());
}

/// The folder was written by the first version of its format, and must never be regenerated.
#[test]
fn results_of_format_1_still_predict_and_are_still_the_same_job() {
    let (sandbox, stored) = (Sandbox::new(), in_project("cli/tests/suite/stored"));
    for file in ["x.tsv", "y.tsv", "adjust.tsv", "predicted.tsv"] {
        sandbox.link(file, stored.join(file));
    }
    fs::create_dir(sandbox.path("out")).unwrap();
    for file in fs::read_dir(stored.join("format-1")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), sandbox.path("out").join(file.file_name())).unwrap();
    }
    sandbox.succeed("predict --fit out --x x.tsv --adjust adjust.tsv --out again.tsv");
    assert_eq!(sandbox.read("again.tsv"), sandbox.read("predicted.tsv"));
    sandbox.succeed(&format!("{FIT} --adjust adjust.tsv"));
}
