//! `amcr simulate` and `amcr score`

use crate::json;
use crate::support::{Sandbox, assert_mentions};

const FILES: [&str; 5] = ["x.tsv", "y.tsv", "true_beta.tsv", "true_omega.tsv", "truth.json"];

fn fitted_model_3() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model 3 --out data");
    sandbox.succeed("fit --x data/x.tsv --y data/y.tsv --out fit");
    sandbox
}

#[test]
fn the_seed_alone_decides_the_files() {
    let sandbox = Sandbox::new();
    for flags in ["--seed 4 --threads 1 --out a", "--seed 4 --threads 3 --out b", "--out c"] {
        sandbox.succeed(&format!("simulate --model 2 --n 37 {flags}"));
    }
    for file in FILES {
        let [a, b, c] = ["a", "b", "c"].map(|folder| sandbox.read(&format!("{folder}/{file}")));
        assert!(a == b && a != c, "{file}");
    }
    let y = sandbox.rows("a/y.tsv");
    assert_eq!((y.len(), y[36].len(), y[36]["sample"].as_str()), (37, 51, "s37"));
}

/// A dense B or Ω would take 80 GB.
#[test]
fn a_hundred_thousand_responses_and_covariates_are_simulated() {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model 1 --n 2 --p 100000 --q 100000 --out data");
    let coefficients = sandbox.read("data/true_beta.tsv").lines().count();
    assert!((297_000..303_000).contains(&coefficients), "{coefficients}");
}

#[test]
fn each_graph_is_simulated_at_its_own_size_and_at_a_large_one() {
    let sandbox = Sandbox::new();
    for (model, edges, of_many) in [
        ("hubs", 110, 45_833),
        ("band", 237, 99_997),
        ("cliques", 300, 124_996),
        ("scale-free", 119, 49_999),
        ("none", 0, 0),
    ] {
        let simulate = format!("simulate --model {model} --out data --force");
        let drawn = sandbox.succeed(&simulate);
        assert_mentions(&drawn, &["n = 200, p = 100, q = 120", &format!(" {edges} edges")]);
        sandbox.succeed(&format!("{simulate} --n 2 --q 50000"));
        assert_eq!(sandbox.read("data/true_omega.tsv").lines().count(), 1 + 50_000 + of_many);
    }
}

#[test]
fn other_files_are_replaced_only_by_force() {
    let sandbox = Sandbox::with_example();
    let mine = sandbox.read("x.tsv");
    assert_mentions(&sandbox.refuse("simulate --model 3 --out ."), &["x.tsv", "--force"]);
    assert!(sandbox.read("x.tsv") == mine);

    sandbox.succeed("simulate --model 3 --out . --force");
    assert!(sandbox.read("x.tsv") != mine);
    assert_mentions(&sandbox.succeed("simulate --model 3 --out ."), &["already"]);
    sandbox.refuse("simulate --model 3 --seed 2 --out .");
}

#[test]
fn wrong_models_and_sizes_are_refused() {
    let sandbox = Sandbox::new();
    assert_mentions(&sandbox.refuse("simulate --model 7 --out data"), &["1 to 6, chain, hubs"]);
    assert_mentions(&sandbox.refuse("simulate --model 1 --q 0 --out data"), &["from 1 to"]);
    assert!(!sandbox.path("data").exists());
}

#[test]
fn the_truth_itself_scores_perfectly() {
    let sandbox = fitted_model_3();
    assert!(json(&sandbox, "score --fit fit --truth data")["coefficients"]["mcc"] != 1.0);
    sandbox.write("fit/coefficients.tsv", sandbox.read("data/true_beta.tsv"));
    sandbox.write("fit/edges.tsv", sandbox.read("data/true_omega.tsv"));
    let scores = json(&sandbox, "score --fit fit --truth data");
    assert_eq!(scores["coefficients"]["squared_error"], 0.0);
    assert_eq!([&scores["coefficients"]["mcc"], &scores["network"]["mcc"]], [1.0, 1.0]);
}

#[test]
fn score_says_what_is_wrong_with_its_folders() {
    let sandbox = fitted_model_3();
    let refusal = |folders: &str| sandbox.refuse(&format!("score {folders}"));
    assert_mentions(&refusal("--fit data --truth data"), &["not a finished fit"]);
    assert_mentions(&refusal("--fit fit --truth fit"), &["truth.json", "amcr simulate"]);

    sandbox.succeed("simulate --model 3 --q 5 --out small");
    assert_mentions(&refusal("--fit fit --truth small"), &["25 responses", "5 responses"]);

    for (rows, cause) in [("x11\ty1\t1\n", "x1 to x10"), ("x1\ty1\t1\nx1\ty1\t2\n", "twice")] {
        sandbox.write("fit/coefficients.tsv", format!("covariate\tresponse\tbeta\n{rows}"));
        assert_mentions(&refusal("--fit fit --truth data"), &["coefficients.tsv, line", cause]);
    }

    sandbox.write("data/truth.json", r#"{"format_version": 2}"#);
    assert_mentions(&refusal("--fit fit --truth data"), &["newer version"]);
}
