//! `amcr check`, `--strict`, `--fix` and the remedies' flags.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_mentions};

const INPUTS: &str = "--x x.tsv --y y.tsv";

/// The example, with each response changed by its sample's number.
fn with_responses(change: impl Fn(usize, f64) -> f64) -> Sandbox {
    let sandbox = Sandbox::with_example();
    let table = sandbox.read("y.tsv");
    let mut lines = table.lines();
    let header = lines.next().unwrap().to_owned();
    let rows = lines.enumerate().map(|(i, line)| {
        let (id, values) = line.split_once('\t').unwrap();
        let values = values.split('\t').map(|value| change(i, value.parse().unwrap()));
        values.fold(id.to_owned(), |row, value| format!("{row}\t{value}"))
    });
    sandbox.write("y.tsv", rows.fold(header, |table, row| format!("{table}\n{row}")));
    sandbox
}

fn skewed() -> Sandbox {
    with_responses(|_, value| value.exp())
}

#[test]
fn a_check_says_the_same_alone_and_in_every_output_of_a_fit() {
    let sandbox = skewed();
    let alone: Value =
        serde_json::from_str(&sandbox.succeed(&format!("check {INPUTS} --json"))).unwrap();
    assert_eq!(alone["checks"][0]["code"], "skewed_responses");
    let message = alone["checks"][0]["message"].as_str().unwrap();
    assert_mentions(
        message,
        &["--normalise rank", alone["checks"][0]["variables"][0].as_str().unwrap()],
    );
    assert_mentions(&sandbox.succeed(&format!("check {INPUTS}")), &[message]);

    assert_mentions(&sandbox.succeed(&format!("fit {INPUTS} --out out")), &[message]);
    let summary = sandbox.summary("out");
    assert_eq!((&summary["checks"], &summary["fixes"]), (&alone["checks"], &json!([])));
    assert!(summary["warnings"].as_array().unwrap().contains(&json!(message)));
    assert_mentions(&sandbox.read("out/report.html"), &[&message[..40]]);
}

#[test]
fn strict_refuses_before_anything_is_written() {
    let sandbox = skewed();
    for command in ["check", "check --json", "fit --out out"] {
        let error = sandbox.refuse(&format!("{command} {INPUTS} --strict"));
        assert_mentions(&error, &["--strict refuses", "skewed_responses"]);
    }
    assert!(!sandbox.path("out").exists());
    sandbox.succeed(&format!("fit {INPUTS} --strict --fix --out out"));
    assert_eq!(
        Sandbox::with_example().succeed(&format!("check {INPUTS} --strict")),
        "No check fired.\n"
    );
}

#[test]
fn the_flags_that_fix_prints_do_the_same_in_a_shell_whatever_the_names() {
    let sandbox = with_responses(|i, value| value + [0.0, 3.0, 0.0][i % 3]);
    let table = sandbox.read("y.tsv");
    let ids = table.lines().skip(1).map(|line| line.split('\t').next().unwrap());
    let rows: Vec<_> = ids.enumerate().map(|(i, id)| format!("{id}\t{}\n", i % 3)).collect();
    sandbox.write("z.tsv", format!("sample\t-lab's `run`, $HOME\n{}", rows.concat()));

    let fit = format!("fit {INPUTS} --adjust z.tsv");
    let printed = sandbox.succeed(&format!("{fit} --fix --out fixed"));
    let flags =
        printed.lines().find_map(|line| line.strip_prefix("--fix did the same as: ")).unwrap();
    assert!(flags.starts_with("--categorical="), "{flags}");
    assert_eq!(sandbox.summary("fixed")["fixes"], json!([flags]));
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("\"$0\" {fit} {flags} --out typed"), env!("CARGO_BIN_EXE_amcr")]);
    assert!(shell.current_dir(sandbox.path("")).output().unwrap().status.success());
    sandbox.assert_same_tables("fixed", "typed");
}

#[test]
fn remedies_give_the_same_bytes_on_workers_and_predictions_say_their_units() {
    let sandbox = skewed();
    let fit = format!(
        "fit {INPUTS} --top-y 24 --normalise rank --ancestry 1 --hidden 2 --related genotypes \
         --preset paper --tune cv --folds 2 --stability 2"
    );
    assert_mentions(
        &sandbox.succeed(&format!("{fit} --out alone --threads 1")),
        &["as normal scores"],
    );
    sandbox.succeed(&format!("{fit} --out shared --workers 2"));
    sandbox.assert_same_tables("alone", "shared");
    assert_eq!(sandbox.read("alone/factors.tsv"), sandbox.read("shared/factors.tsv"));
    assert_eq!(sandbox.summary("alone")["response_units"], "normal scores");
    let said = sandbox.exit_with(0, "predict --fit alone --x x.tsv --out predicted.tsv").stderr;
    assert_mentions(&String::from_utf8_lossy(&said), &["normal scores"]);
}

#[test]
fn a_users_own_table_of_factors_is_never_lost() {
    let sandbox = Sandbox::with_example();
    sandbox.write("factors.tsv", "mine");
    assert_mentions(&sandbox.refuse(&format!("fit {INPUTS} --hidden 1 --out .")), &["factors.tsv"]);
    sandbox.succeed(&format!("fit {INPUTS} --out ."));
    sandbox.succeed(&format!("fit {INPUTS} --rule either --force --out ."));
    assert_eq!(sandbox.read("factors.tsv"), "mine");

    sandbox.succeed(&format!("fit {INPUTS} --hidden 1 --out ours"));
    sandbox.succeed(&format!("fit {INPUTS} --force --out ours"));
    assert!(!sandbox.path("ours/factors.tsv").exists());
}

#[test]
fn a_wrong_value_names_its_flag() {
    let sandbox = Sandbox::with_example();
    for wrong in [
        "--normalise log",
        "--normalise rank,counts",
        "--ancestry 0",
        "--ancestry -1",
        "--ancestry 100000",
        "--hidden many",
        "--hidden 0",
        "--min-mac -3",
        "--min-expressed 1.5",
        "--categorical batch",
    ] {
        let flag = wrong.split(' ').next().unwrap();
        assert_mentions(&sandbox.refuse(&format!("fit {INPUTS} --out out {wrong}")), &[flag]);
        assert_mentions(&sandbox.refuse(&format!("check {INPUTS} {wrong}")), &[flag]);
    }
    assert_mentions(&sandbox.refuse(&format!("check {INPUTS} --related genotype")), &["genotype"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_kinship_matrix_that_no_machine_holds_is_refused_before_it_is_made() {
    let sandbox = Sandbox::new();
    for (file, modulus) in [("x.tsv", 3), ("y.tsv", 7)] {
        let rows: Vec<_> = (0..400_000).map(|i| format!("s{i}\t{}\n", i % modulus)).collect();
        sandbox.write(file, format!("sample\tvalue\n{}", rows.concat()));
    }
    let error = sandbox.refuse(&format!("fit {INPUTS} --related genotypes --out out"));
    assert_mentions(&error, &["400,000 samples", "--related", "of memory"]);
}
