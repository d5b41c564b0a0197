//! Data that is sound as a file, and awkward as a matrix.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Sandbox, assert_mentions};
use crate::table::{Table, example, fit, fitted_example};

fn last(sandbox: &Sandbox, table: &str, column: &str, count: usize) -> Vec<String> {
    let rows = sandbox.rows(table);
    rows[rows.len() - count..].iter().map(|row| row[column].clone()).collect()
}

#[track_caller]
fn assert_finite(sandbox: &Sandbox, folder: &str) {
    for table in ["coefficients.tsv", "edges.tsv", "gamma.tsv", "responses.tsv"] {
        let text = sandbox.read(&format!("{folder}/{table}"));
        let mut numbers = text.split(['\t', '\n']).filter_map(|cell| cell.parse::<f64>().ok());
        assert!(numbers.all(f64::is_finite), "{table}:\n{text}");
    }
}

#[test]
fn constant_and_mostly_missing_variables_are_listed_and_change_nothing() {
    let (sandbox, x, y) = fitted_example();
    let sparse = |i: usize, _: &[String]| if i < 50 { i.to_string() } else { "NA".into() };
    let [x, y] = [x, y].map(|table| table.with("flat", |_, _| 0.1).with("sparse", sparse));
    assert_mentions(&fit(&sandbox, &x, &y, "out"), &["flat", "sparse"]);
    sandbox.assert_same_estimates("clean", "out", 0.0);
    for table in ["out/covariates.tsv", "out/responses.tsv"] {
        assert_eq!(last(&sandbox, table, "status", 2), ["constant", "mostly_missing"]);
    }
}

#[test]
fn a_variable_that_is_constant_within_one_fold_does_no_harm() {
    let (sandbox, x, y) = example();
    let [x, y] =
        [x.cut(60, 10), y.cut(60, 5)].map(|table| table.with("once", |i, _| u8::from(i == 7)));
    fit(&sandbox, &x, &y, "out --tune cv");
    assert_finite(&sandbox, "out");
    assert_eq!(last(&sandbox, "out/covariates.tsv", "status", 1), ["used"]);
}

#[test]
fn identical_and_mirrored_covariates_are_fitted_once() {
    let (sandbox, x, y) = fitted_example();
    let mirror = |_, row: &[String]| 2.0 - row[2].parse::<f64>().unwrap();
    fit(&sandbox, &x.with("copy", |_, row| row[1].clone()).with("mirror", mirror), &y, "out");
    sandbox.assert_same_estimates("clean", "out", 0.0);
    assert_eq!(last(&sandbox, "out/covariates.tsv", "same_as", 2), ["snp1", "snp2"]);
}

#[test]
fn identical_responses_are_an_edge() {
    let (sandbox, x, y) = example();
    assert_mentions(&fit(&sandbox, &x, &y.with("twin", |_, row| row[1].clone()), "out"), &["twin"]);
    assert_finite(&sandbox, "out");
    assert!(sandbox.entries("out/edges.tsv").contains_key(&("gene1".into(), "twin".into())));
}

#[test]
fn the_scale_of_a_column_does_not_change_what_is_selected() {
    let (sandbox, x, y) = fitted_example();
    let [x, y] = [x, y].map(|table| table.edited(|j, value| value * [1e8, 1.0, 1e-8][j % 3]));
    fit(&sandbox, &x, &y, "out");
    sandbox.assert_same_estimates("clean", "out", f64::MAX);
}

#[test]
fn a_matrix_of_any_shape_is_fitted() {
    let (sandbox, x, y) = example();
    let widened = |mut table: Table, prefix: &str, seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for j in 0..300 {
            let noise: [f64; 21] = std::array::from_fn(|_| random.random());
            table = table.with(&format!("{prefix}{j}"), |i, _| noise[i]);
        }
        table
    };
    for (out, x, y) in [
        ("wide_x", widened(x.cut(20, 60), "noise", 1), y.cut(20, 5)),
        ("wide_y", x.cut(20, 5), widened(y.cut(20, 30), "other", 2)),
        ("one_x", x.cut(200, 1), y.clone()),
        ("one_y", x.clone(), y.cut(200, 1)),
    ] {
        fit(&sandbox, &x, &y, out);
        assert_finite(&sandbox, out);
        let summary = sandbox.summary(out);
        assert_eq!([&summary["p"], &summary["q"]], [x.0[0].len() - 1, y.0[0].len() - 1]);
    }
    assert!(sandbox.entries("one_y/edges.tsv").is_empty());
    assert!(!sandbox.entries("one_x/edges.tsv").is_empty());
}

#[test]
fn nine_samples_are_too_few() {
    let (sandbox, x, y) = example();
    x.cut(9, 60).save(&sandbox, "x.tsv");
    assert_mentions(&sandbox.refuse("fit --x x.tsv --y y.tsv --out out"), &["at least 10 samples"]);
    fit(&sandbox, &x.cut(10, 60), &y, "out");
    assert_eq!(sandbox.summary("out")["n"], 10);
}
