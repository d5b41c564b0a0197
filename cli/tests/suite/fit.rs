//! What a fit gives.

use crate::support::{Sandbox, TABLES, assert_mentions, in_project};

#[test]
fn fixed_penalties_give_glmnets_answer() {
    let sandbox = Sandbox::with_example();
    sandbox.link("glmnet", in_project("examples/glmnet"));
    sandbox.succeed(
        "fit --x x.tsv --y y.tsv --out ours --preset paper --lambda-init 20,40 --lambda 4,3",
    );
    sandbox.assert_same_estimates("ours", "glmnet", 1e-7);
}

#[test]
fn the_tables_agree_with_each_other_and_with_the_summary() {
    let sandbox = Sandbox::with_example();
    let printed = sandbox.succeed("fit --x x.tsv --y y.tsv --out out");
    let (summary, rows) =
        (sandbox.summary("out"), |table| sandbox.rows(&format!("out/{table}.tsv")));
    let sum = |table, column| {
        rows(table).iter().map(|row| row[column].parse::<usize>().unwrap()).sum::<usize>()
    };
    let (coefficients, edges) = (rows("coefficients").len(), rows("edges").len());
    assert!(coefficients > 10 && edges > 10);
    assert_eq!([sum("responses", "covariates"), sum("covariates", "responses")], [coefficients; 2]);
    assert_eq!(sum("responses", "degree"), 2 * edges);
    assert_eq!(summary["counts"]["coefficients"], coefficients);
    assert_eq!(
        [&summary["format_version"], &summary["n"], &summary["resumed_shards"]],
        [1, 200, 0]
    );
    assert_eq!([&summary["p"], &summary["q"]], [rows("covariates").len(), rows("responses").len()]);
    assert_mentions(
        &printed,
        &[&format!("{coefficients} coefficients"), &format!("{edges} edges")],
    );

    let gamma = sandbox.entries("out/gamma.tsv");
    for ((source, target), correlation) in sandbox.entries("out/edges.tsv") {
        let product = gamma[&(source.clone(), target.clone())] * gamma[&(target, source)];
        assert!((correlation.powi(2) - product).abs() < 1e-12);
    }
}

#[test]
fn the_headers_are_those_that_scripts_rely_on() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed("fit --x x.tsv --y y.tsv --out out");
    let headers = [
        "covariate response beta refit std_error",
        "source target partial_correlation",
        "neighbour response gamma",
        "response intercept covariates degree r2 conditional_variance status",
        "covariate responses status same_as",
    ];
    for (table, header) in TABLES.iter().zip(headers) {
        assert!(sandbox.read(&format!("out/{table}")).starts_with(&header.replace(' ', "\t")));
    }
}

#[test]
fn either_adds_edges_to_both() {
    let sandbox = Sandbox::with_example();
    let [both, either] = ["both", "either"].map(|rule| {
        sandbox
            .succeed(&format!("fit --x x.tsv --y y.tsv --out {rule} --rule {rule} --method sep"));
        sandbox.entries(&format!("{rule}/edges.tsv"))
    });
    assert!(either.len() > both.len() && both.iter().all(|(edge, value)| either[edge] == *value));
}

#[test]
fn top_fits_the_most_variable_columns_as_if_they_were_alone() {
    let sandbox = Sandbox::with_example();
    let with_quiet_column = |(i, line): (usize, &str)| match i {
        0 => format!("{line}\tquiet\n"),
        _ => format!("{line}\t{}\n", if i == 1 { 1e3 } else { 1e-6 * i as f64 }),
    };
    let y = sandbox.read("y.tsv");
    sandbox.write("more.tsv", y.lines().enumerate().map(with_quiet_column).collect::<String>());
    let q = y.lines().next().unwrap().matches('\t').count();
    sandbox.succeed("fit --x x.tsv --y y.tsv --out alone");
    sandbox.succeed(&format!("fit --x x.tsv --y more.tsv --out top --top-y {q} --top-x 99999"));
    sandbox.assert_same_tables("alone", "top");
    assert_eq!(sandbox.summary("top")["inputs"]["y"]["variables_left_out_by_top"], 1);
}

#[test]
fn flags_that_cannot_apply_are_refused_with_a_remedy() {
    let sandbox = Sandbox::with_example();
    for (flags, remedy) in [
        ("--lambda-init 1,1", "--preset paper"),
        ("--preset paper --rounds 3", "--rounds"),
        ("--method sep --lambda 1,1", "--lambda-init"),
        ("--lambda -1,2", "not negative"),
        ("--lambda nan,2", "not negative"),
        ("--folds 3", "--tune cv"),
        ("--tune cv --lambda 5,5", "leave out one"),
        ("--tune cv --folds 500", "at least 500 samples"),
    ] {
        let error = sandbox.refuse(&format!("fit --x x.tsv --y y.tsv --out out {flags}"));
        assert_mentions(&error, &[remedy]);
        assert!(!sandbox.path("out").exists());
    }
}
