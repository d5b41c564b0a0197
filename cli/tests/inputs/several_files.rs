//! `--x` with several files.

use crate::support::{Sandbox, assert_mentions};
use crate::table::{Table, fitted_example};

/// The example's X as a, b and c: the second with its samples reversed, the third transposed.
fn in_three_files() -> (Sandbox, Table) {
    let (sandbox, x, _) = fitted_example();
    let part = |first: usize, end: usize| {
        Table(x.0.iter().map(|row| [&row[..1], &row[first..end]].concat()).collect())
    };
    let (mut second, third) = (part(10, 25), part(25, x.0[0].len()));
    second.0[1..].reverse();
    sandbox.write("a", part(1, 10).text("\t"));
    sandbox.write("b", second.text(","));
    sandbox.write("c", third.transposed().text("\t"));
    (sandbox, second)
}

#[test]
fn every_command_takes_several_files_as_their_concatenation() {
    let (sandbox, _) = in_three_files();
    sandbox.succeed("fit --x a b --x c --y y.tsv --out parts");
    sandbox.assert_same_tables("clean", "parts");
    assert_eq!(sandbox.summary("parts")["inputs"]["x"]["files"][2]["file"], "c");

    sandbox.succeed("predict --fit clean --x x.tsv --out whole.tsv");
    sandbox.succeed("predict --fit clean --x a c b --out parts.tsv");
    assert_eq!(sandbox.read("parts.tsv"), sandbox.read("whole.tsv"));
    assert_mentions(&sandbox.refuse("predict --fit clean --x a b c --out c"), &["c: "]);

    let checks = |x: &str| sandbox.succeed(&format!("check --json --x {x} --y y.tsv"));
    assert_eq!(checks("a b c"), checks("x.tsv"));
    let sum = |files: &str| {
        let text = sandbox.succeed(&format!("inspect --json {files}"));
        serde_json::from_str::<serde_json::Value>(&text).unwrap()["sum"].as_f64().unwrap()
    };
    assert_eq!(sum("a b c"), sum("x.tsv"));
}

#[test]
fn a_change_to_a_later_file_makes_it_another_job() {
    let (sandbox, mut second) = in_three_files();
    let fit = "fit --x a b c --y y.tsv --out parts";
    sandbox.succeed(fit);
    sandbox.succeed(fit);
    second.0[7][3] = "0.5".to_owned();
    sandbox.write("b", second.text(","));
    assert_mentions(&sandbox.refuse(fit), &["other inputs"]);
}
