//! `--loci`, `--cis-only` and `--nominal`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::read_to_string;

use flate2::read::GzDecoder;

use crate::support::{Sandbox, assert_mentions};

const PLAIN: &str = "fit --x x.tsv --y y.tsv";
const FIT: &str = "fit --x x.tsv --y y.tsv --x-positions snps --y-positions genes --window 1000";
const TABLES: [&str; 5] = ["cis", "credible_sets", "trans", "hotspots", "mediators"];
const NOMINAL: [&str; 2] = ["nominal.1.tsv.gz", "nominal.2.tsv.gz"];

/// The example on two chromosomes, with variants 100 bases apart. The last gene has no position.
fn placed_example() -> Sandbox {
    let sandbox = Sandbox::with_example();
    place(&sandbox, ["1", "2"], 0);
    sandbox
}

fn place(sandbox: &Sandbox, chromosomes: [&str; 2], shift: usize) {
    let snp = |j: usize| format!("snp{}\t{}\t{}\n", j + 1, chromosomes[j / 30], 100 + j % 30 * 100);
    let gene = |k: usize| {
        let start = shift + 100 + k % 15 * 200;
        format!("gene{}\t{}\t{start}\t{}\n", k + 1, chromosomes[k / 15], start + 50)
    };
    sandbox.write("snps", format!("snp\tchr\tpos\n{}", (0..60).map(snp).collect::<String>()));
    sandbox
        .write("genes", format!("geneid\tchr\ts1\ts2\n{}", (0..29).map(gene).collect::<String>()));
}

fn nominal(sandbox: &Sandbox, file: &str) -> Vec<BTreeMap<String, String>> {
    let text = read_to_string(GzDecoder::new(File::open(sandbox.path(file)).unwrap())).unwrap();
    sandbox.write("unpacked", text);
    sandbox.rows("unpacked")
}

#[test]
fn loci_change_no_estimate_and_their_tables_agree_with_each_other() {
    let sandbox = placed_example();
    sandbox.succeed(&format!("{PLAIN} --out plain"));
    let said = sandbox.succeed(&format!("{FIT} --nominal --stability 2 --out all"));
    assert_mentions(&said, &["A local effect in", "of 29 genes", "The trans test passes"]);
    sandbox.assert_same_estimates("plain", "all", 0.0);
    let summary = sandbox.summary("all");
    assert_eq!(summary["loci"]["genes_without_position"], 1);
    assert_mentions(&summary["warnings"].to_string(), &["gene30"]);

    let effects = sandbox.rows("all/coefficients.tsv");
    for effect in &effects {
        let is_near = effect["distance"].parse::<i64>().is_ok_and(|bases| bases.abs() <= 1000);
        let kind = if is_near { "cis" } else { "trans" };
        assert_eq!(effect["kind"], if effect["response"] == "gene30" { "NA" } else { kind });
        let share = |column: &str| effect[column].parse::<f64>().unwrap();
        assert!(share("locus_stability") >= share("stability"));
    }
    let trans = sandbox.rows("all/trans.tsv");
    let selected: Vec<_> = trans.iter().filter(|pair| pair["selected"] == "1").collect();
    assert!(selected.len() > 5);
    for pair in selected {
        let is_it = |effect: &&BTreeMap<String, String>| {
            effect["covariate"] == pair["covariate"] && effect["response"] == pair["response"]
        };
        assert_eq!(effects.iter().find(is_it).unwrap()["kind"], "trans");
    }

    let pairs = NOMINAL.map(|file| nominal(&sandbox, &format!("all/{file}"))).concat();
    for gene in sandbox.rows("all/cis.tsv") {
        let window: Vec<_> =
            pairs.iter().filter(|p| p["phenotype_id"] == gene["response"]).collect();
        assert_eq!(window.len().to_string(), gene["variants"]);
        let lead = window.iter().find(|pair| pair["variant_id"] == gene["lead"]).unwrap();
        let theirs =
            ["start_distance", "slope", "slope_se", "pval_nominal"].map(|name| &lead[name]);
        assert_eq!(theirs, ["distance", "beta", "std_error", "nominal_p"].map(|name| &gene[name]));
    }
    let variant = &sandbox.rows("all/covariates.tsv")[31];
    assert_eq!([&variant["chromosome"], &variant["position"]], ["2", "200"]);
    assert_eq!(variant["frequency"][..4], variant["mean"][..4]);
    assert_eq!(sandbox.rows("all/responses.tsv")[1]["position"], "300");
}

#[test]
fn loci_give_the_same_bytes_on_workers_after_remedies() {
    let sandbox = placed_example();
    let remedies = "--normalise rank --ancestry 1 --hidden 1 --related genotypes";
    for (model, tables) in [("", &TABLES[..]), ("--cis-only --tune cv --folds 2", &TABLES[..2])] {
        let fit = format!("{FIT} --nominal --stability 2 --force {remedies} {model}");
        sandbox.succeed(&format!("{fit} --threads 1 --out alone"));
        sandbox.succeed(&format!("{fit} --workers 2 --out shared"));
        sandbox.assert_same_tables("alone", "shared");
        assert!(sandbox.rows("alone/credible_sets.tsv").len() > 2);
        let files =
            tables.iter().map(|table| format!("{table}.tsv")).chain(NOMINAL.map(String::from));
        for file in files {
            let bytes = |folder| fs::read(sandbox.path(folder).join(&file)).unwrap();
            assert!(bytes("alone") == bytes("shared"), "{file}");
        }
    }
    assert!(!sandbox.path("alone/trans.tsv").exists());
    assert!(sandbox.rows("alone/coefficients.tsv").iter().all(|effect| effect["kind"] == "cis"));
}

#[test]
fn a_folder_loses_only_its_own_nominal_files_and_a_chromosome_names_no_other_place() {
    let sandbox = placed_example();
    place(&sandbox, ["../up", "..:up"], 0);
    sandbox.succeed(&format!("{FIT} --nominal --out out"));
    let written = sandbox.summary("out")["loci"]["nominal_files"].clone();
    assert_eq!(written, serde_json::json!(["nominal..._up.tsv.gz", "nominal..._up.2.tsv.gz"]));
    fs::remove_file(sandbox.path("out/nominal..._up.tsv.gz")).unwrap();
    sandbox.succeed(&format!("{FIT} --nominal --out out"));
    assert!(!nominal(&sandbox, "out/nominal..._up.tsv.gz").is_empty());

    sandbox.write("out/nominal.mine.tsv.gz", "");
    sandbox.succeed(&format!("{PLAIN} --force --out out"));
    assert!(
        !sandbox.path("out/nominal..._up.tsv.gz").exists() && !sandbox.path("out/cis.tsv").exists()
    );
    assert!(sandbox.path("out/nominal.mine.tsv.gz").exists());
}

#[test]
fn other_positions_make_another_job() {
    let sandbox = placed_example();
    sandbox.succeed(&format!("{FIT} --loci --out out"));
    place(&sandbox, ["1", "2"], 1);
    assert_mentions(&sandbox.refuse(&format!("{FIT} --loci --out out")), &["other inputs"]);
}

#[test]
fn empty_windows_are_blamed_on_the_build() {
    let sandbox = placed_example();
    place(&sandbox, ["1", "2"], 3800);
    sandbox.succeed(&format!("{FIT} --loci --out nearly"));
    let warnings = sandbox.summary("nearly")["warnings"].to_string();
    assert_mentions(&warnings, &["27 genes with no variant within 1,000 bases", "genome builds"]);
    place(&sandbox, ["1", "2"], 10_000);
    assert_mentions(&sandbox.refuse(&format!("{FIT} --loci --out none")), &["genome builds"]);
    assert!(!sandbox.path("none").exists());
}

#[test]
fn what_cannot_be_mapped_is_refused() {
    let sandbox = placed_example();
    for (wrong, reason) in [
        ("--loci", "--x-positions"),
        ("--loci --x-positions snps", "--y-positions"),
        ("--window 1e6", "add --loci"),
        ("--loci --window 0", "1 base or more"),
        ("--loci --window -5", "whole number of bases"),
        ("--loci --window 1Mb", "whole number of bases"),
        ("--cis-only --method alt", "leave out --cis-only"),
    ] {
        assert_mentions(&sandbox.refuse(&format!("{PLAIN} --out out {wrong}")), &[reason]);
    }
}
