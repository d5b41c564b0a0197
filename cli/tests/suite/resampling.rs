//! Cross-validation and stability.

use crate::support::{Sandbox, assert_mentions};

#[test]
fn folds_and_half_samples_depend_on_the_seed_and_not_on_the_workers() {
    let sandbox = Sandbox::with_example();
    let fit = "fit --x x.tsv --y y.tsv --top-y 20 --rounds 1 --tune cv --folds 2 --stability 2";
    sandbox.succeed(&format!("{fit} --out embedded --threads 1"));
    sandbox.succeed(&format!("{fit} --out workers --workers 2"));
    sandbox.assert_same_tables("embedded", "workers");
    sandbox.succeed(&format!("{fit} --out other --seed 2"));
    assert_ne!(sandbox.read("embedded/coefficients.tsv"), sandbox.read("other/coefficients.tsv"));
}

#[test]
fn stability_adds_a_column_and_changes_no_estimate() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed("fit --x x.tsv --y y.tsv --out plain");
    sandbox.succeed("fit --x x.tsv --y y.tsv --out stable --stability 4");
    for table in ["coefficients.tsv", "edges.tsv"] {
        let mut rows = sandbox.rows(&format!("stable/{table}"));
        let shares: Vec<f64> =
            rows.iter_mut().map(|row| row.remove("stability").unwrap().parse().unwrap()).collect();
        assert_eq!(rows, sandbox.rows(&format!("plain/{table}")));
        assert!(shares.iter().all(|share| [0.0, 0.25, 0.5, 0.75, 1.0].contains(share)));
        assert!(shares.iter().any(|&share| share > 0.5) && shares.iter().any(|&share| share < 0.5));
    }
}

#[test]
fn too_few_samples_to_halve_are_refused() {
    let sandbox = Sandbox::with_example();
    sandbox.write("y.tsv", sandbox.read("y.tsv").lines().take(20).collect::<Vec<_>>().join("\n"));
    let error = sandbox.refuse("fit --x x.tsv --y y.tsv --out out --stability 10");
    assert_mentions(&error, &["--stability", "at least 20 samples", "19"]);
}
