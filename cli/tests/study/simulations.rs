//! `amcr study simulations`

use crate::support::{Sandbox, assert_mentions};
use crate::{json, mean, result};

#[test]
fn a_replication_is_simulate_then_fit_then_score() {
    let sandbox = Sandbox::new();
    let study = json(&sandbox, "study simulations --models 3 --replications 1 --seed 9");
    sandbox.succeed("simulate --model 3 --seed 9 --out data");
    for (method, flags) in [
        ("sep", "--method sep"),
        ("alt", "--method alt"),
        ("paper", "--preset paper"),
        ("default", ""),
    ] {
        sandbox.succeed(&format!("fit --x data/x.tsv --y data/y.tsv --out {method} {flags}"));
        let scores = json(&sandbox, &format!("score --fit {method} --truth data"));
        for part in ["coefficients", "network"] {
            for (name, score) in scores[part].as_object().unwrap() {
                // `fit` sorts the samples by ID, so its sums run in another order.
                let gap = mean(&result(&study, method)[part][name]) - score.as_f64().unwrap();
                assert!(gap.abs() < 1e-9, "{method}: {name}");
            }
        }
    }
}

#[test]
fn threads_change_nothing() {
    let sandbox = Sandbox::new();
    let study = "study simulations --models 3,chain --p 10 --q 12 --replications 5";
    let [one, three] = [1, 3].map(|n| json(&sandbox, &format!("{study} --threads {n}")));
    assert_eq!(one, three);
    assert_mentions(&sandbox.succeed(study), &["squared_error", "chain  alt", "5 replications"]);
}

/// The printed figures are the paper's for aMCR: squared error and MCC of B, and MCC of the
/// network with its diagonal.
#[test]
fn paper_is_near_the_printed_table_and_default_beats_it() {
    let sandbox = Sandbox::new();
    for (model, [error, mcc, network]) in
        [(1, [18.6, 0.68, 0.61]), (2, [10.3, 0.69, 0.64]), (3, [3.28, 0.71, 0.65])]
    {
        let study =
            json(&sandbox, &format!("study simulations --models {model} --methods paper,default"));
        let [paper, default] = ["paper", "default"].map(|method| {
            let (b, network) =
                (&result(&study, method)["coefficients"], &result(&study, method)["network"]);
            [&b["squared_error"], &b["mcc"], &network["mcc_with_diagonal"]].map(mean)
        });
        for (ours, printed) in paper.into_iter().zip([error, mcc, network]) {
            assert!((ours / printed - 1.0).abs() < 0.15, "model {model}: {paper:?}");
        }
        assert!(default[0] < error && default[1] > mcc, "model {model}: {default:?}");
    }
}

#[test]
fn a_study_that_cannot_run_says_why() {
    let sandbox = Sandbox::new();
    let refusal = |flags: &str| sandbox.refuse(&format!("study simulations --models 3 {flags}"));
    assert_mentions(&refusal("--n 5"), &["model 3", "at least 10 samples"]);
    assert_mentions(&refusal("--n 9000000 --q 9000000"), &["too large", "amcr simulate"]);
    assert_mentions(&refusal("--q 6000 --methods alt"), &["at most 5000 responses", "--methods"]);
}
