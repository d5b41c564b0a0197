//! Predicting from a folder of results.

use crate::support::{Sandbox, assert_mentions};

const PREDICT: &str = "predict --fit out --x new.tsv --out predicted.tsv";

/// Rewrites the cells of each line, given its number from 0.
fn edited(text: &str, edit: impl Fn(usize, &mut Vec<String>)) -> String {
    let line = |(number, line): (usize, &str)| {
        let mut cells = line.split('\t').map(str::to_owned).collect();
        edit(number, &mut cells);
        cells.join("\t") + "\n"
    };
    text.lines().enumerate().map(line).collect()
}

fn fitted() -> Sandbox {
    let sandbox = Sandbox::with_example();
    sandbox.succeed("fit --x x.tsv --y y.tsv --out out");
    sandbox.write("new.tsv", sandbox.read("x.tsv"));
    sandbox
}

/// The numbers under a header.
fn column(sandbox: &Sandbox, table: &str, name: &str) -> Vec<f64> {
    sandbox.rows(table).iter().map(|row| row[name].parse().unwrap()).collect()
}

#[test]
fn predictions_are_the_intercept_plus_the_effects() {
    let sandbox = fitted();
    sandbox.succeed(PREDICT);
    let effects = sandbox.entries("out/coefficients.tsv");
    for response in sandbox.rows("out/responses.tsv").iter().take(5) {
        let mut expected = vec![response["intercept"].parse::<f64>().unwrap(); 200];
        for ((covariate, _), beta) in
            effects.iter().filter(|((_, k), _)| *k == response["response"])
        {
            let values = column(&sandbox, "x.tsv", covariate);
            expected.iter_mut().zip(values).for_each(|(sum, value)| *sum += beta * value);
        }
        let found = column(&sandbox, "predicted.tsv", &response["response"]);
        assert!(
            found.len() == 200 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12)
        );
    }
}

#[test]
fn covariates_are_matched_by_name_even_where_the_tables_escape_it() {
    let sandbox = Sandbox::with_example();
    let x = edited(&sandbox.read("x.tsv"), |line, cells| {
        for (j, name) in cells.iter_mut().enumerate().skip(1).filter(|_| line == 0) {
            name.insert(0, ['=', '\'', '-'][j % 3]);
        }
    });
    sandbox.write("x.tsv", &x);
    sandbox.succeed("fit --x x.tsv --y y.tsv --out out");
    sandbox.succeed("predict --fit out --x x.tsv --out expected.tsv");
    let shuffled = edited(&x, |line, cells| {
        cells[1..].reverse();
        cells.insert(1, if line == 0 { "extra".into() } else { line.to_string() });
    });
    sandbox.write("new.tsv", shuffled);
    sandbox.succeed(PREDICT);
    assert_eq!(sandbox.read("predicted.tsv"), sandbox.read("expected.tsv"));
}

#[test]
fn a_missing_selected_covariate_is_named() {
    let sandbox = fitted();
    let selected = &sandbox.rows("out/coefficients.tsv")[0]["covariate"];
    let renamed = edited(&sandbox.read("x.tsv"), |_, cells| {
        cells.iter_mut().filter(|cell| *cell == selected).for_each(|cell| *cell = "other".into());
    });
    sandbox.write("new.tsv", renamed);
    assert_mentions(&sandbox.refuse(PREDICT), &[selected]);
    assert!(!sandbox.path("predicted.tsv").exists());
}

#[test]
fn an_adjusted_fit_predicts_what_the_adjustment_explains() {
    let sandbox = Sandbox::with_example();
    let batch = |line: usize| ["a", "b", "c"][line % 3];
    let shifted = edited(&sandbox.read("y.tsv"), |line, cells| {
        if line > 0 && batch(line) == "b" {
            cells[1] = (cells[1].parse::<f64>().unwrap() + 50.0).to_string();
        }
    });
    let adjust = edited(&shifted, |line, cells| {
        cells.splice(1.., [if line == 0 { "batch" } else { batch(line) }.to_owned()]);
    });
    sandbox.write("shifted.tsv", &shifted);
    sandbox.write("adjust.tsv", adjust);
    for y in ["y", "shifted"] {
        sandbox.succeed(&format!("fit --x x.tsv --y {y}.tsv --adjust adjust.tsv --out {y}"));
        sandbox.succeed(&format!("predict --fit {y} --x x.tsv --adjust adjust.tsv --out {y}.out"));
    }
    assert_eq!(sandbox.summary("y")["adjustment"]["degrees_of_freedom"], 2);
    let name = shifted.split('\t').nth(1).unwrap();
    let [plain, shifted] = ["y.out", "shifted.out"].map(|table| column(&sandbox, table, name));
    for (line, (plain, shifted)) in (1..).zip(plain.iter().zip(shifted)) {
        assert!((shifted - plain - 50.0 * f64::from(batch(line) == "b")).abs() < 1e-9);
    }
    assert_mentions(&sandbox.refuse("predict --fit y --x x.tsv --out none.tsv"), &["--adjust"]);

    sandbox.succeed("fit --x x.tsv --y y.tsv --out y --force");
    assert!(!sandbox.path("y/adjustment_effects.tsv").exists());
}

#[test]
fn a_fit_that_selected_nothing_predicts_the_means() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed("fit --x x.tsv --y y.tsv --out out --lambda inf,inf");
    sandbox.succeed("predict --fit out --x x.tsv --out predicted.tsv");
    let name = &sandbox.rows("out/responses.tsv")[0]["response"];
    let mean = column(&sandbox, "y.tsv", name).iter().sum::<f64>() / 200.0;
    let predicted = column(&sandbox, "predicted.tsv", name);
    assert!(predicted.len() == 200 && predicted.iter().all(|value| (value - mean).abs() < 1e-12));
}

#[test]
fn a_folder_that_is_incomplete_is_refused_and_nothing_read_is_replaced() {
    let sandbox = fitted();
    for out in ["new.tsv", "out/edges.tsv"] {
        let error = sandbox.refuse(&format!("predict --fit out --x new.tsv --out {out}"));
        assert_mentions(&error, &["would replace"]);
    }
    let table = sandbox.read("out/coefficients.tsv");
    sandbox.write("out/coefficients.tsv", table.trim_end().rsplit_once('\n').unwrap().0);
    assert_mentions(&sandbox.refuse(PREDICT), &["coefficients.tsv", "where the fit wrote"]);
    std::fs::remove_file(sandbox.path("out/summary.json")).unwrap();
    assert_mentions(&sandbox.refuse(PREDICT), &["not a finished fit"]);
}

#[test]
fn every_command_that_writes_one_file_tells_a_full_disk_from_a_wrong_path() {
    let sandbox = fitted();
    let splits = "study splits --x x.tsv --y y.tsv --train 100 --splits 1 --write-splits";
    for command in ["predict --fit out --x new.tsv --out", splits, "keygen"] {
        let error = sandbox.refuse(&format!("{command} nowhere/file"));
        assert_mentions(&error, &["nowhere/file", "does not exist"]);
        if command != "keygen" && cfg!(target_os = "linux") {
            let output = sandbox.exit_with(1, &format!("{command} /dev/full"));
            assert_mentions(&String::from_utf8_lossy(&output.stderr), &["make room"]);
        }
    }
}
