//! `amcr fit --method alt`

use crate::support::{Sandbox, assert_mentions};

const ALT: &str = "fit --x x.tsv --y y.tsv --out alt --method alt";

#[test]
fn half_samples_give_stabilities() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(&format!("{ALT} --lambda 0.2,0.2 --stability 4"));
    for table in ["alt/coefficients.tsv", "alt/edges.tsv"] {
        let shares: Vec<f64> =
            sandbox.rows(table).iter().map(|row| row["stability"].parse().unwrap()).collect();
        assert!(shares.contains(&1.0) && shares.iter().any(|&share| share < 1.0));
    }
}

#[test]
fn too_many_responses_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model 1 --n 12 --p 5 --q 20000 --out .");
    assert_mentions(&sandbox.refuse(ALT), &["20000", "q × q", "9.6 GB", "--top-y"]);
    assert!(!sandbox.path("alt").exists());
}

#[test]
fn flags_that_do_not_apply_are_refused() {
    let sandbox = Sandbox::with_example();
    for flags in ["--preset paper", "--lambda-init 1,1", "--rounds 2", "--tune cv", "--workers 2"] {
        let name = flags.split(' ').next().unwrap();
        assert_mentions(&sandbox.refuse(&format!("{ALT} {flags}")), &[name]);
    }
}

#[test]
fn penalties_that_leave_no_minimum_end_with_a_remedy_that_works() {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model 1 --n 20 --p 60 --q 5 --out .");
    let errors = sandbox.exit_with(1, &format!("{ALT} --lambda 0.01,0.1")).stderr;
    assert_mentions(&String::from_utf8(errors).unwrap(), &["no minimum", "--lambda", "--force"]);
    sandbox.succeed(&format!("{ALT} --force"));
}
