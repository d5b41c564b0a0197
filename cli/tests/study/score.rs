//! `amcr score` knows the simulation that was fitted from any other.

use crate::support::{Sandbox, assert_mentions, in_project};

const SIZE: &str = "--n 200 --p 20 --q 30";
const FIT: &str = "fit --x x.tsv --y y.tsv --out fit --force";

type Table = Vec<Vec<String>>;

/// With the simulation that is fitted in `truth`, and its data moved to `x.tsv` and `y.tsv`.
fn simulations() -> Sandbox {
    let sandbox = Sandbox::new();
    for flags in ["1 --out truth", "1 --seed 2 --out other-seed", "2 --out other-model"] {
        sandbox.succeed(&format!("simulate {SIZE} --model {flags}"));
    }
    assert!(sandbox.read("truth/x.tsv") == sandbox.read("other-model/x.tsv"));
    for file in ["x.tsv", "y.tsv"] {
        std::fs::rename(sandbox.path("truth").join(file), sandbox.path(file)).unwrap();
    }
    sandbox
}

/// `change` is given the rows below the header.
fn edit(sandbox: &Sandbox, file: &str, change: impl FnOnce(&mut Table)) {
    let text = sandbox.read(file);
    let (header, body) = text.split_once('\n').unwrap();
    let mut rows = body.lines().map(|line| line.split('\t').map(String::from).collect()).collect();
    change(&mut rows);
    let body: String = rows.iter().map(|row| row.join("\t") + "\n").collect();
    sandbox.write(file, format!("{header}\n{body}"));
}

/// `change` is given each response's value, after the numbers of its row and column.
fn edit_responses(sandbox: &Sandbox, change: impl Fn(usize, usize, f64) -> String) {
    edit(sandbox, "y.tsv", |rows| {
        for (i, row) in rows.iter_mut().enumerate() {
            for (k, cell) in row[1..].iter_mut().enumerate() {
                *cell = change(i, k, cell.parse().unwrap());
            }
        }
    });
}

#[track_caller]
fn is_confirmed(sandbox: &Sandbox, truth: &str) -> bool {
    let output = sandbox.exit_with(0, &format!("score --fit fit --truth {truth}"));
    !String::from_utf8(output.stderr).unwrap().contains("cannot confirm")
}

#[track_caller]
fn assert_others_are_refused(sandbox: &Sandbox) {
    for other in ["other-seed", "other-model"] {
        let refusal = sandbox.refuse(&format!("score --fit fit --truth {other}"));
        assert_mentions(&refusal, &["fit is not a fit of", other]);
    }
}

#[test]
fn released_folders_are_told_apart_and_the_refusal_names_the_cause() {
    let sandbox = Sandbox::new();
    for folder in ["fit", "truth", "other-seed", "other-model"] {
        sandbox.link(folder, in_project("cli/tests/study/stored").join(folder));
    }
    assert!(is_confirmed(&sandbox, "truth"));
    let refusal = |truth| sandbox.refuse(&format!("score --fit fit --truth {truth}"));
    assert_mentions(&refusal("other-seed"), &["model 3, seed 2", "another seed"]);
    assert_mentions(&refusal("other-model"), &["model chain, seed 1", "another model"]);
}

#[test]
fn no_setting_of_the_fit_hides_which_simulation_it_was() {
    let sandbox = simulations();
    let ages: String =
        (1..=200).map(|i| format!("s{i}\t{}\t{}\n", i % 37, ["a", "b"][i % 2])).collect();
    sandbox.write("adjust.tsv", format!("sample\tage\tbatch\n{ages}"));
    for flags in [
        "",
        "--top-x 8 --top-y 6",
        "--adjust adjust.tsv",
        "--method alt --lambda 0.2,0.2",
        "--preset paper --lambda-init 1e9,1e9 --lambda 1e9,1e9",
    ] {
        sandbox.succeed(&format!("{FIT} {flags}"));
        assert!(is_confirmed(&sandbox, "truth"), "{flags}");
        assert_others_are_refused(&sandbox);
    }
}

/// Models with one seed share their noise, so few responses may tell them apart.
#[test]
fn another_model_is_refused_even_if_most_responses_are_alike() {
    let sandbox = Sandbox::new();
    sandbox.succeed("simulate --model 1 --n 30 --p 10 --q 5 --out .");
    sandbox.succeed("simulate --model 2 --n 30 --p 10 --q 5 --out other");
    sandbox.succeed(FIT);
    assert_mentions(&sandbox.refuse("score --fit fit --truth other"), &["another model"]);
}

#[test]
fn reordered_and_rounded_files_are_recognised() {
    let sandbox = simulations();
    edit(&sandbox, "x.tsv", |rows| rows.reverse());
    edit_responses(&sandbox, |_, _, value| format!("{value:.3}"));
    sandbox.succeed(FIT);
    assert!(is_confirmed(&sandbox, "truth"));
    assert_others_are_refused(&sandbox);
}

#[test]
fn the_truth_holds_for_any_number_of_samples() {
    let sandbox = simulations();
    sandbox.succeed(FIT);
    for n in [50, 300] {
        sandbox.succeed(&format!("simulate --model 1 --n {n} --p 20 --q 30 --out n{n}"));
        assert!(is_confirmed(&sandbox, &format!("n{n}")));
    }
}

#[test]
fn changed_data_are_scored_with_a_warning_and_other_truths_are_still_refused() {
    let changes: [fn(&Sandbox); 3] = [
        |sandbox| edit(sandbox, "y.tsv", |rows| drop(rows.drain(..80))),
        |sandbox| {
            edit_responses(sandbox, |i, k, value| match (i + k) % 10 {
                0 => "NA".into(),
                _ => value.to_string(),
            });
        },
        |sandbox| edit_responses(sandbox, |_, _, value| (2.0 * value + 10.0).to_string()),
    ];
    for change in changes {
        let sandbox = simulations();
        change(&sandbox);
        sandbox.succeed(FIT);
        assert!(!is_confirmed(&sandbox, "truth"));
        assert_others_are_refused(&sandbox);
    }
}

#[test]
fn a_fit_of_some_samples_that_selects_nothing_is_not_taken_for_another() {
    let sandbox = simulations();
    edit(&sandbox, "y.tsv", |rows| drop(rows.drain(..80)));
    sandbox.succeed(&format!("{FIT} --preset paper --lambda-init 1e9,1e9 --lambda 1e9,1e9"));
    assert!(!is_confirmed(&sandbox, "truth"));
    assert_others_are_refused(&sandbox);
}

#[test]
fn edited_folders_are_scored_with_a_warning() {
    let sandbox = simulations();
    sandbox.succeed(FIT);
    let description = sandbox.read("truth/truth.json");
    for (old, new) in [(r#""model": "1""#, r#""model": "mine""#), (r#""seed": 1"#, r#""seed": 2"#)]
    {
        sandbox.write("truth/truth.json", description.replace(old, new));
        assert!(!is_confirmed(&sandbox, "truth"));
    }
    sandbox.write("truth/truth.json", description);

    edit(&sandbox, "fit/coefficients.tsv", |rows| rows.truncate(5));
    assert!(!is_confirmed(&sandbox, "truth"));
    sandbox.refuse("score --fit fit --truth other-seed");
}
