//! `--fdr`, `--modules` and `--precision`.

use crate::support::{Sandbox, assert_mentions};

const FIT: &str = "fit --x x.tsv --y y.tsv";
const ALL: &str = "--fdr 0.1 --modules --precision";
const NEW_TABLES: [&str; 5] =
    ["edge_tests", "modules", "module_scores", "module_covariates", "precision"];

fn new_tables(sandbox: &Sandbox, folder: &str) -> [String; 5] {
    NEW_TABLES.map(|table| sandbox.read(&format!("{folder}/{table}.tsv")))
}

#[test]
fn they_change_no_estimate_and_agree_with_each_other() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(&format!("{FIT} --out plain"));
    assert_mentions(
        &sandbox.succeed(&format!("{FIT} {ALL} --out all")),
        &["The test passes", "modules"],
    );
    sandbox.assert_same_estimates("plain", "all", 0.0);

    let passes = |row: &&std::collections::BTreeMap<String, String>| {
        row["q_value"].parse::<f64>().unwrap() <= 0.1
    };
    let (edges, tests) = (sandbox.rows("all/edges.tsv"), sandbox.rows("all/edge_tests.tsv"));
    let of_edges: Vec<_> =
        edges.iter().filter(passes).map(|row| (&row["source"], &row["p_value"])).collect();
    let selected = tests.iter().filter(|row| row["selected"] == "1");
    assert!(
        of_edges.len() > 5 && selected.map(|row| (&row["source"], &row["p_value"])).eq(of_edges)
    );
    assert_eq!(tests.iter().filter(passes).count(), tests.len());
    let responses = sandbox.rows("all/responses.tsv").len();
    assert_eq!(sandbox.rows("all/precision.tsv").len(), responses + edges.len());
    assert_mentions(&sandbox.read("all/network.graphml"), &["module", "q_value"]);

    sandbox.succeed(&format!("{FIT} --force --out all"));
    assert!(NEW_TABLES.iter().all(|table| !sandbox.path(&format!("all/{table}.tsv")).exists()));
}

#[test]
fn they_give_the_same_bytes_on_workers_after_remedies_and_under_cross_validation() {
    let sandbox = Sandbox::with_example();
    let fit = format!("{FIT} {ALL} --top-y 40 --normalise rank --ancestry 1 --related genotypes");
    sandbox.succeed(&format!("{fit} --threads 1 --out alone"));
    sandbox.succeed(&format!("{fit} --workers 2 --out shared"));
    sandbox.succeed(&format!("{fit} --tune cv --folds 2 --out tuned"));
    let [alone, shared, tuned] =
        ["alone", "shared", "tuned"].map(|folder| new_tables(&sandbox, folder));
    assert!(alone[0].lines().count() > 5 && alone[1].lines().count() > 5);
    assert!(alone == shared && alone == tuned);
}

#[test]
fn a_level_or_a_method_that_means_nothing_is_refused() {
    let sandbox = Sandbox::with_example();
    for (wrong, reason) in [
        ("--fdr 0", "above 0 and below 1"),
        ("--fdr 1", "above 0 and below 1"),
        ("--fdr -0.1", "above 0 and below 1"),
        ("--fdr NaN", "above 0 and below 1"),
        ("--modules=0", "a resolution above 0"),
        ("--modules=inf", "a resolution above 0"),
        ("--fdr 0.1 --method sep", "means nothing after --method sep"),
        ("--modules --method alt", "means nothing after --method alt"),
    ] {
        assert_mentions(&sandbox.refuse(&format!("{FIT} --out out {wrong}")), &[reason]);
    }
}
