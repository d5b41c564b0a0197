//! `amcr study splits`

use std::collections::BTreeSet;

use crate::support::{Sandbox, assert_mentions, shared_data};
use crate::{json, mean, result};

const SPLITS: &str = "study splits --x x.tsv --y y.tsv";

/// Copies the header of a table, and the samples that are in one set of the first split.
fn write_set(sandbox: &Sandbox, table: &str, set: &str) {
    let splits = sandbox.rows("splits.tsv");
    let chosen = splits.iter().filter(|row| row["split"] == "1" && row["set"] == set);
    let ids: BTreeSet<_> = chosen.map(|row| row["sample"].as_str()).chain(["sample"]).collect();
    let text = sandbox.read(table);
    let lines = text.split_inclusive('\n').filter(|l| ids.contains(l.split('\t').next().unwrap()));
    sandbox.write(&format!("{set}_{table}"), lines.collect::<String>());
}

#[test]
fn a_split_is_fit_then_predict_on_the_samples_that_it_lists() {
    let sandbox = Sandbox::with_example();
    for tuning in ["", "--tune cv --folds 3"] {
        let flags = format!("--train 150 --splits 1 --write-splits splits.tsv {tuning}");
        let study = json(&sandbox, &format!("{SPLITS} {flags}"));
        for set in ["train", "test"] {
            ["x.tsv", "y.tsv"].iter().for_each(|table| write_set(&sandbox, table, set));
        }
        sandbox.succeed(&format!("fit --x train_x.tsv --y train_y.tsv --out fit --force {tuning}"));
        let predictions = format!("predicted{}.tsv", tuning.len());
        sandbox.succeed(&format!("predict --fit fit --x test_x.tsv --out {predictions}"));

        let mut squares = Vec::new();
        for (predicted, observed) in
            sandbox.rows(&predictions).iter().zip(sandbox.rows("test_y.tsv"))
        {
            for (name, value) in observed.iter().filter(|(name, _)| *name != "sample") {
                let [a, b] = [value, &predicted[name]].map(|cell| cell.parse::<f64>().unwrap());
                squares.push((a - b).powi(2));
            }
        }
        assert_eq!(squares.len(), 50 * 30);
        let ours = result(&study, "default");
        assert!((mean(&ours["test_error"]) - squares.iter().sum::<f64>() / 1500.0).abs() < 1e-9);
        let selected = sandbox.summary("fit")["counts"]["covariates_selected"].as_f64().unwrap();
        assert_eq!(mean(&ours["covariates_selected"]), selected);
        assert_eq!(mean(&result(&study, "mean")["coefficients"]), 0.0);
    }
}

#[test]
fn the_seed_decides_the_splits_and_threads_change_nothing() {
    let sandbox = Sandbox::with_example();
    let study = format!("{SPLITS} --top-x 20 --top-y 8 --splits 4 --methods alt,paper");
    let [one, three, other] = ["--threads 1", "--threads 3", "--seed 2"]
        .map(|flags| json(&sandbox, &format!("{study} {flags}"))["results"].clone());
    assert!(one == three && one != other);
    let by_split = &one[0]["test_error"]["by_split"];
    assert!(by_split[0] != by_split[1]);
    assert_mentions(&sandbox.succeed(&study), &["140 training and 60 test", "8 responses"]);
}

#[test]
fn missing_values_are_not_tested_and_adjustments_are_predicted() {
    let sandbox = Sandbox::with_example();
    let (mut y, mut batches) = (String::from("sample\ta\tb\n"), String::from("sample\tbatch\n"));
    for (i, row) in sandbox.rows("y.tsv").iter().enumerate() {
        let (id, shift) = (&row["sample"], 100.0 * (i % 2) as f64);
        let a = row["gene1"].parse::<f64>().unwrap() + shift;
        y += &format!("{id}\t{a}\t{}\n", if i % 5 == 0 { "NA" } else { &row["gene2"] });
        batches += &format!("{id}\t{}\n", i % 2);
    }
    sandbox.write("y.tsv", y);
    sandbox.write("batches.tsv", batches);
    let study = json(&sandbox, &format!("{SPLITS} --adjust batches.tsv --splits 3"));
    for method in ["mean", "default"] {
        assert!((0.5..3.0).contains(&mean(&result(&study, method)["test_error"])), "{study}");
    }
}

#[test]
fn impossible_splits_are_refused_and_no_other_file_is_replaced() {
    let sandbox = Sandbox::with_example();
    let refusal = |flags: &str| sandbox.refuse(&format!("{SPLITS} {flags}"));
    assert_mentions(&refusal("--train 200"), &["--train 10 to 199"]);
    assert_mentions(&refusal("--train 12 --tune cv"), &["--train 13 to 199"]);
    assert_mentions(&refusal("--methods alt --tune cv"), &["BIC"]);

    let input = sandbox.read("x.tsv");
    assert_mentions(&refusal("--write-splits x.tsv"), &["x.tsv", "other than splits"]);
    assert!(sandbox.read("x.tsv") == input);
}

#[test]
#[ignore = "needs the public data sets"]
fn glioblastoma_gives_the_papers_test_errors() {
    let sandbox = Sandbox::new();
    sandbox.link("gbm", shared_data("gbm"));
    let flags = "--x gbm/x.tsv.gz --y gbm/y.tsv.gz --top-x 500 --top-y 20 --train 120";
    let study = json(&sandbox, &format!("study splits {flags} --methods sep,paper"));
    let [sep, paper] = ["sep", "paper"].map(|method| mean(&result(&study, method)["test_error"]));
    // The NumPy reference's, on other splits. Each mean has a standard error of 0.011.
    assert!((sep - 1.207).abs() < 0.04 && (paper - 1.162).abs() < 0.04, "{sep}, {paper}");
    assert!(paper < sep);
}
