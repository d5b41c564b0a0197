//! Scores of the tests for edges and of the precision matrix.

use serde_json::json;

use crate::json;
use crate::support::{Sandbox, assert_mentions};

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
