//! Agreement with NumPy and with R's glasso, whose answers `reference/expected.py` has stored.

use crate::support::{Sandbox, in_project};

/// With the data as `x.tsv` and `y.tsv`, and the answers in `stored`.
fn with_answers(data: &str) -> Sandbox {
    let sandbox = if data == "example" {
        Sandbox::with_example()
    } else {
        let sandbox = Sandbox::new();
        sandbox.succeed(&format!("simulate --model {data} --out ."));
        sandbox
    };
    sandbox.link("stored", in_project("cli/tests/suite/stored/reference"));
    sandbox
}

#[test]
fn both_presets_give_numpys_answer() {
    for data in ["example", "1", "3", "chain"] {
        let sandbox = with_answers(data);
        for preset in ["default", "paper"] {
            sandbox.succeed(&format!("fit --x x.tsv --y y.tsv --out {preset} --preset {preset}"));
            for table in ["coefficients.tsv", "gamma.tsv", "edges.tsv"] {
                let theirs = format!("stored/{preset}-{data}/{table}");
                // The reference's coordinate descent stops about this far short.
                sandbox.assert_same_entries(&format!("{preset}/{table}"), &theirs, 2e-6);
            }
        }
    }
}

#[test]
fn alt_at_fixed_penalties_gives_glassos_answer() {
    for (model, size, lambda) in
        [("2", "", "0.1,0.1"), ("3", "", "0.05,0.02"), ("chain", "--p 20 --q 30", "0.2,0.1")]
    {
        let sandbox = with_answers(&format!("{model} {size}"));
        sandbox
            .succeed(&format!("fit --x x.tsv --y y.tsv --out alt --method alt --lambda {lambda}"));
        sandbox.assert_same_estimates("alt", &format!("stored/alt-{model}"), 1e-6);
    }
}
