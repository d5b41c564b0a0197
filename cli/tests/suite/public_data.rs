//! Agreement with glmnet and with the NumPy reference on the public data sets.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::process::Command;

use crate::support::{Sandbox, in_project, shared_data};

/// With the data set as `x` and `y`.
fn with_data(name: &str, extension: &str) -> (Sandbox, [String; 2]) {
    let sandbox = Sandbox::new();
    let files = ["x", "y"].map(|file| format!("{file}.{extension}"));
    files.iter().for_each(|file| sandbox.link(file, shared_data(&format!("{name}/{file}"))));
    (sandbox, files)
}

fn run_reference(sandbox: &Sandbox, script: &str, arguments: &[impl AsRef<OsStr>]) {
    let output = Command::new("python3")
        .arg(in_project("reference").join(script))
        .args(arguments)
        .env("OPENBLAS_NUM_THREADS", "1")
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn assert_selects_as_the_reference(sandbox: &Sandbox, [x, y]: &[String; 2]) {
    for preset in ["default", "paper"] {
        sandbox.succeed(&format!("fit --x {x} --y {y} --out ours --preset {preset} --force"));
        run_reference(sandbox, "fit.py", &[preset, x, y, "theirs"]);
        for table in ["coefficients.tsv", "edges.tsv"] {
            let [ours, theirs] =
                ["ours", "theirs"].map(|folder| sandbox.entries(&format!("{folder}/{table}")));
            let shared = ours.keys().filter(|entry| theirs.contains_key(entry)).count();
            let either = ours.len() + theirs.len() - shared;
            let found = format!("{preset}, {table}: {shared} of {either} are shared");
            // Unlike `eprintln!`, this shows the figure when the test passes.
            io::stderr().write_all(format!("{found}\n").as_bytes()).unwrap();
            assert!(shared > 0 && shared as f64 >= 0.97 * either as f64, "{found}");
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn glioblastoma_at_fixed_penalties_gives_glmnets_answer() {
    let (sandbox, _) = with_data("gbm_top", "tsv");
    sandbox.link("glmnet", shared_data("gbm_top/glmnet"));
    sandbox.succeed(
        "fit --x x.tsv --y y.tsv --out ours --preset paper --lambda-init 60,40 --lambda 5,2",
    );
    sandbox.assert_same_estimates("ours", "glmnet", 1e-5);
}

#[test]
#[ignore = "needs the public data"]
fn top_picks_the_papers_glioblastoma_columns() {
    let (sandbox, [x, y]) = with_data("gbm", "tsv.gz");
    sandbox.link("top", shared_data("gbm_top"));
    sandbox.succeed(&format!("fit --x {x} --y {y} --out screened --top-x 500 --top-y 20"));
    sandbox.succeed("fit --x top/x.tsv --y top/y.tsv --out given");
    let [screened, given] =
        ["screened", "given"].map(|folder| sandbox.entries(&format!("{folder}/coefficients.tsv")));
    assert!(!given.is_empty() && given.keys().eq(screened.keys()));
}

#[test]
#[ignore = "needs the public data and Python"]
fn both_presets_select_as_the_reference_on_glioblastoma() {
    let (sandbox, files) = with_data("gbm", "tsv.gz");
    assert_selects_as_the_reference(&sandbox, &files);
}

#[test]
#[ignore = "needs the public data and Python"]
fn both_presets_select_as_the_reference_on_the_cell_cycle() {
    let (sandbox, files) = with_data("yeast_cell_cycle", "tsv.gz");
    assert_selects_as_the_reference(&sandbox, &files);
}

#[test]
#[ignore = "needs the public data"]
fn the_yeast_cross_gives_the_same_bytes_over_grpc_and_about_the_references_counts() {
    let (sandbox, [x, y]) = with_data("yeast_eqtl", "tsv.gz");
    sandbox.succeed(&format!("fit --x {x} --y {y} --out embedded"));
    sandbox.succeed(&format!("fit --x {x} --y {y} --out workers --workers 2"));
    sandbox.assert_same_tables("embedded", "workers");
    for (what, reference) in [("coefficients", 2569.0), ("edges", 2881.0)] {
        let found = sandbox.summary("embedded")["counts"][what].as_f64().unwrap();
        assert!((found / reference - 1.0).abs() < 0.01, "{found} {what}");
    }
    let covariates = sandbox.rows("embedded/covariates.tsv");
    assert_eq!(covariates.iter().filter(|row| row["status"] == "duplicate").count(), 2018);
}
