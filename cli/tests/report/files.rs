//! What the three files say about a fit.

use std::fs;

use crate::support::{Sandbox, assert_mentions, in_project};

const FILES: [&str; 3] = ["report.html", "network.graphml", "network.svg"];
const FIT: &str = "fit --x x.tsv --y y.tsv";

#[test]
fn files_are_the_same_however_the_job_is_run() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(&format!("{FIT} --out one --threads 1"));
    sandbox.succeed(&format!("{FIT} --out two --workers 2"));
    for file in FILES {
        let [one, two] = ["one", "two"].map(|folder| sandbox.read(&format!("{folder}/{file}")));
        assert!(one == two, "{file} differs");
    }
}

#[test]
fn picture_in_the_docs_is_the_examples() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(&format!("{FIT} --out out"));
    // Positions may differ in the last digit between kinds of CPU.
    let text = |svg: String| {
        let mut text: Vec<_> =
            svg.split('<').filter_map(|tag| Some(tag.split_once('>')?.1.to_owned())).collect();
        text.sort();
        text
    };
    assert!(
        text(sandbox.read("out/network.svg"))
            == text(fs::read_to_string(in_project("docs/network.svg")).unwrap()),
        "docs/network.svg is out of date; CONTRIBUTING.md says how to remake it"
    );
}

#[test]
fn small_network_is_drawn_with_every_edge_and_name() {
    let sandbox = Sandbox::with_example();
    sandbox.succeed(&format!("{FIT} --out out --rule either"));
    let (edges, svg) = (sandbox.entries("out/edges.tsv"), sandbox.read("out/network.svg"));
    let drawn = svg.split_once(r#"<g id="nodes""#).unwrap().0;
    assert!(edges.len() > 10);
    assert_eq!(drawn.matches("<line").count(), edges.len());
    assert_eq!(
        drawn.matches("dasharray").count(),
        edges.values().filter(|&&value| value < 0.0).count()
    );
    for name in edges.keys().flat_map(|(source, target)| [source, target]) {
        assert_mentions(&svg, &[&format!(">{name}</text>")]);
    }
}

#[test]
fn map_of_b_is_the_same_in_any_units() {
    let sandbox = Sandbox::with_example();
    for (file, exponent) in [("x.tsv", "e-6"), ("y.tsv", "e5")] {
        let text = sandbox.read(file);
        let (header, rows) = text.split_once('\n').unwrap();
        let rescale = |row: &str| {
            let cell = |(i, cell): (usize, &str)| match i % 2 {
                0 => cell.to_owned(),
                _ => format!("{}{exponent}", cell.parse::<f64>().unwrap()),
            };
            row.split('\t').enumerate().map(cell).collect::<Vec<_>>().join("\t") + "\n"
        };
        sandbox.write(
            &format!("other-{file}"),
            format!("{header}\n{}", rows.lines().map(rescale).collect::<String>()),
        );
    }
    sandbox.succeed(&format!("{FIT} --out plain"));
    sandbox.succeed("fit --x other-x.tsv --y other-y.tsv --out other");
    let [plain, other] = ["plain", "other"].map(|folder| {
        let page = sandbox.read(&format!("{folder}/report.html"));
        let section = page.split("<section").find(|part| part.starts_with(r#" id="hotspots""#));
        section.unwrap().to_owned()
    });
    assert!(plain.matches("h1v1").count() > 20);
    assert_eq!(plain, other);
}

#[test]
fn page_warns_only_when_the_weakest_penalty_was_chosen() {
    let sandbox = Sandbox::with_example();
    for (preset, surfaces, warns) in [("default", 1, false), ("paper", 3, true)] {
        sandbox.succeed(&format!("{FIT} --out {preset} --preset {preset}"));
        let penalties = &sandbox.summary(preset)["penalties"]["lambda"];
        assert_eq!(penalties[1].as_f64().unwrap() < 0.0011, warns, "{penalties}");
        let page = sandbox.read(&format!("{preset}/report.html"));
        assert_eq!(page.matches(r#"class="chosen""#).count(), surfaces);
        assert_eq!(page.contains("the weakest penalty of the grid was chosen"), warns);
    }
}

#[test]
fn one_covariate_and_one_response_make_a_report() {
    let sandbox = Sandbox::new();
    let column = |name: &str, value: fn(usize) -> usize| {
        (0..30).fold(format!("sample\t{name}\n"), |text, i| format!("{text}s{i}\t{}\n", value(i)))
    };
    sandbox.write("x.tsv", column("dose", |i| i % 3));
    sandbox.write("y.tsv", column("growth", |i| 10 * (i % 3) + i % 4));
    sandbox.succeed(&format!("{FIT} --out out"));
    let page = sandbox.read("out/report.html");
    assert_mentions(&page, &["<strong>1 effect</strong>", "<strong>No edges</strong>"]);
    assert!(!page.split_once("<script").unwrap().0.contains("NaN"));
    assert_mentions(&sandbox.read("out/network.svg"), &["No edges were selected."]);
}
