//! A VCF counts a haploid call once and PLINK twice. The same people get the same predictions.

use crate::flags::{CALLS, vcf};
use crate::support::{Sandbox, assert_mentions};
use crate::table::{Table, example};

type IsMale = fn(usize) -> bool;
const HALF: IsMale = |sample| sample % 2 == 0;
const ALL: IsMale = |_| true;

/// The example with haploid males, as `x.vcf`, as `x.bed`, and doubled as `x.tsv`.
fn study(chromosome: &str, is_male: IsMale) -> (Sandbox, Table) {
    let (sandbox, mut x, _) = example();
    for (_, row) in x.0.iter_mut().enumerate().skip(1).filter(|&(i, _)| is_male(i)) {
        row[1..].iter_mut().filter(|cell| *cell == "1").for_each(|cell| *cell = "2".to_owned());
    }
    x.save(&sandbox, "x.tsv");
    let call = |i, value: usize| {
        if is_male(i) { (value / 2).to_string() } else { CALLS[value].to_owned() }
    };
    sandbox.write("x.vcf", vcf(&x, chromosome, "GT", call));

    // With REF as the first allele, so that every variant has to be reversed too.
    let (mut bed, mut bim) = (vec![0x6c, 0x1b, 0x01], String::new());
    for (position, row) in x.transposed().0.iter().enumerate().skip(1) {
        bim += &format!("{chromosome} {} 0 {position} A G\n", row[0]);
        let pack = |byte: u8, cell: &String| {
            byte << 2 | [0b00, 0b10, 0b11][cell.parse::<usize>().unwrap()]
        };
        bed.extend(row[1..].chunks(4).map(|four| four.iter().rev().fold(0, pack)));
    }
    sandbox.write("x.bed", bed);
    sandbox.write("x.bim", bim);
    write_fam(&sandbox, &x, |i| if is_male(i) { 1 } else { 2 });
    (sandbox, x)
}

fn write_fam(sandbox: &Sandbox, x: &Table, sex: impl Fn(usize) -> u8) {
    let line = |i: usize| format!("0 {} 0 0 {} -9\n", x.0[i][0], sex(i));
    sandbox.write("x.fam", (1..x.0.len()).map(line).collect::<String>());
}

fn fit(sandbox: &Sandbox, x: &str) {
    sandbox.succeed(&format!("fit --y y.tsv --out fit --force --x {x}"));
    assert!(!sandbox.rows("fit/coefficients.tsv").is_empty());
}

/// With the warnings.
#[track_caller]
fn predict(sandbox: &Sandbox, x: &str) -> (String, String) {
    let output = sandbox.exit_with(0, &format!("predict --fit fit --out predicted.tsv --x {x}"));
    (sandbox.read("predicted.tsv"), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn assert_same_predictions(sandbox: &Sandbox, x: &str, other: &str) {
    let (ours, theirs) = (predict(sandbox, x), predict(sandbox, other));
    assert!(ours.0 == theirs.0, "{x} and {other} differ\n{}", theirs.1);
}

#[test]
fn either_format_predicts_from_a_fit_of_either() {
    for (chromosome, is_male) in [("X", HALF), ("chrX", ALL), ("MT", ALL), ("IV", ALL)] {
        let (sandbox, _) = study(chromosome, is_male);
        for x in ["x.vcf", "x.bed", "x.vcf --haploid double"] {
            fit(&sandbox, x);
            assert_same_predictions(&sandbox, "x.vcf", "x.bed");
        }
        assert_same_predictions(&sandbox, "x.vcf", "x.tsv");
    }
}

#[test]
fn doubled_calls_give_the_fit_of_homozygotes() {
    let (sandbox, x) = study("X", HALF);
    fit(&sandbox, "x.tsv");
    let clean = sandbox.read("fit/coefficients.tsv");
    assert_mentions(&predict(&sandbox, "x.vcf").1, &["may count otherwise", "--haploid double"]);
    assert_same_predictions(&sandbox, "x.tsv", "x.vcf --haploid double");

    fit(&sandbox, "x.vcf --haploid double");
    assert_eq!(sandbox.read("fit/coefficients.tsv"), clean);
    let refusal = sandbox.refuse("predict --fit fit --x x.vcf --out p.tsv --haploid single");
    assert_mentions(&refusal, &["the fit has --haploid double"]);

    sandbox.write("diploid.vcf", vcf(&x, "X", "GT", |_, value| CALLS[value].to_owned()));
    fit(&sandbox, "diploid.vcf");
    assert_same_predictions(&sandbox, "diploid.vcf", "x.vcf");
    assert_same_predictions(&sandbox, "diploid.vcf", "x.bed");
}

#[test]
fn sexes_are_needed_only_where_the_fit_had_both() {
    let (sandbox, x) = study("X", HALF);
    fit(&sandbox, "x.vcf --top-x 50");
    for sex in [0, 1] {
        write_fam(&sandbox, &x, |_| sex);
        assert_mentions(
            &sandbox.refuse("predict --fit fit --x x.bed --out p.tsv"),
            &["every sample's sex"],
        );
    }
    let (sandbox, x) = study("X", ALL);
    fit(&sandbox, "x.vcf");
    write_fam(&sandbox, &x, |_| 0);
    assert_same_predictions(&sandbox, "x.vcf", "x.bed");
}

#[test]
fn a_fit_that_recorded_no_ploidy_is_judged_by_its_means() {
    for (chromosome, is_male) in [("X", HALF), ("MT", ALL), ("IV", ALL)] {
        let (sandbox, x) = study(chromosome, is_male);
        sandbox.write("diploid.vcf", vcf(&x, chromosome, "GT", |_, value| CALLS[value].to_owned()));
        for x in ["x.vcf", "diploid.vcf"] {
            fit(&sandbox, x);
            let mut summary = sandbox.summary("fit");
            summary["inputs"]["x"].as_object_mut().unwrap().remove("haploid_calls").unwrap();
            sandbox.write("fit/summary.json", summary.to_string());
            assert_same_predictions(&sandbox, x, "x.bed");
        }
    }
}
