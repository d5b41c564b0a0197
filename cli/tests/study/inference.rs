//! Scores of the tests for edges and of the precision matrix.

use serde_json::json;

use crate::support::{Sandbox, assert_mentions};
use crate::{json, mean, result};

const SCORE: &str = "score --fit fit --truth data";

/// Its true edges join y1 to each of y2 to y5.
fn fitted_hub() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model hubs --p 10 --q 5 --out data");
    sandbox.succeed("fit --x data/x.tsv --y data/y.tsv --out fit");
    sandbox
}

#[test]
fn the_pairs_that_pass_add_to_the_scores_and_change_no_other() {
    let sandbox = fitted_hub();
    let (text, mut expected) = (sandbox.succeed(SCORE), json(&sandbox, SCORE));
    let keys: Vec<_> = expected.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["format_version", "coefficients", "network"]);

    sandbox.write("fit/edge_tests.tsv", "source\ttarget\ny1\ty2\ny4\ty5\n");
    expected["edge_tests"] = json!({ "false_share": 0.5, "power": 0.25, "any_passed": 1.0 });
    assert_eq!(json(&sandbox, SCORE), expected);
    assert_eq!(
        sandbox.succeed(SCORE).strip_prefix(&text).unwrap(),
        "\nEdge tests\n  false_share  0.500\n  power        0.250\n  any_passed   1.000\n"
    );
}

/// The loss of twice the truth is q (1 − log 2) / 2.
#[test]
fn the_loss_has_the_factor_of_a_half() {
    let sandbox = fitted_hub();
    let doubled: String = (sandbox.entries("data/true_omega.tsv").iter())
        .map(|((source, target), omega)| format!("{target}\t{source}\t{}\n", 2.0 * omega))
        .collect();
    sandbox.write("fit/precision.tsv", format!("source\ttarget\tprecision\n{doubled}"));
    let loss = json(&sandbox, SCORE)["precision"]["kl_loss"].as_f64().unwrap();
    assert!((loss - 2.5 * (1.0 - 2_f64.ln())).abs() < 1e-9, "{loss}");
}

#[test]
fn a_partial_precision_matrix_has_no_loss_and_a_damaged_one_is_refused() {
    let sandbox = fitted_hub();
    let write =
        |rows| sandbox.write("fit/precision.tsv", format!("source\ttarget\tprecision\n{rows}"));
    write("y1\ty1\t1\n");
    let expected = json!({ "kl_loss": null, "estimated_share": 0.2 });
    assert_eq!(json(&sandbox, SCORE)["precision"], expected);
    let warning = String::from_utf8(sandbox.exit_with(0, SCORE).stderr).unwrap();
    assert_mentions(&warning, &["only 1 of the 5 responses"]);

    for (rows, cause) in [
        ("y1\ty6\t1\n", "y1 to y5"),
        ("y1\ty1\tinf\n", "not a number"),
        ("y1\ty2\t1\ny2\ty1\t1\n", "twice"),
    ] {
        write(rows);
        assert_mentions(&sandbox.refuse(SCORE), &["precision.tsv, line", cause]);
    }
}

#[test]
fn a_replication_scores_tests_and_precision_as_its_files_do() {
    let (sandbox, flags) = (Sandbox::new(), "--fdr 0.2 --precision");
    let study = json(&sandbox, &format!("study simulations --models 3 --replications 1 {flags}"));
    let rows = study["results"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| &row["method"]).collect::<Vec<_>>(), ["paper", "default"]);
    assert_eq!(study["fdr"], 0.2);

    sandbox.succeed("simulate --model 3 --out data");
    sandbox.succeed(&format!("fit --x data/x.tsv --y data/y.tsv --out fit {flags}"));
    let scores = json(&sandbox, SCORE);
    for (part, name) in
        [("edge_tests", "false_share"), ("edge_tests", "power"), ("precision", "kl_loss")]
    {
        let score = scores[part][name].as_f64().unwrap();
        assert!(score > 0.0, "{name}");
        assert!((mean(&result(&study, "default")[part][name]) - score).abs() < 1e-6, "{name}");
    }
}

#[test]
fn tests_find_the_edges_that_there_are_and_seldom_one_where_there_is_none() {
    let flags = "--models band,none --p 20 --q 40 --methods default --fdr 0.1";
    let study = json(&Sandbox::new(), &format!("study simulations {flags}"));
    let [band, none] = [0, 1].map(|row| &study["results"][row]["edge_tests"]);
    assert!(mean(&band["false_share"]) <= 0.13 && mean(&band["power"]) >= 0.96, "{band}");
    assert!(mean(&none["any_passed"]) <= 0.15 && none["power"]["mean"].is_null(), "{none}");
}

#[test]
fn the_precision_matrix_of_the_chain_is_near_the_truth() {
    let flags = "--models chain --methods default --replications 10 --precision";
    let study = json(&Sandbox::new(), &format!("study simulations {flags}"));
    let scores = &result(&study, "default")["precision"];
    // With the true network and errors, 199 entries from 150 samples would lose about 199 / 300.
    assert!((0.6..1.2).contains(&mean(&scores["kl_loss"])), "{scores}");
    assert_eq!(mean(&scores["estimated_share"]), 1.0);
}

#[test]
fn baselines_have_a_precision_matrix_but_no_tests() {
    let sandbox = Sandbox::new();
    let study = "study simulations --models 3 --replications 2";
    let text = sandbox.succeed(&format!("{study} --precision"));
    assert_mentions(text.split_once("Precision matrix").unwrap().1, &["kl_loss", "sep", "alt"]);
    for method in ["sep", "alt"] {
        let refusal = sandbox.refuse(&format!("{study} --fdr 0.1 --methods default,{method}"));
        assert_mentions(&refusal, &["--fdr means nothing", &method.to_uppercase(), "--methods"]);
    }
    for level in ["0", "1", "-0.1", "nan"] {
        let refusal = sandbox.refuse(&format!("{study} --fdr {level}"));
        assert_mentions(&refusal, &["--fdr", "above 0 and below 1"]);
    }
}
