//! The flags that say how the inputs are to be read, in a fit and in its predictions.

use serde_json::json;

use crate::support::assert_mentions;
use crate::table::{Table, example, fit, fitted_example};

/// `call` is made of a sample's number, from 1, and its value.
pub(crate) fn vcf(
    x: &Table,
    chromosome: &str,
    format: &str,
    call: impl Fn(usize, usize) -> String,
) -> String {
    let rows = x.transposed().0;
    let header = format!(
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}\n",
        rows[0][1..].join("\t")
    );
    let record = |(position, row): (usize, &Vec<String>)| {
        let calls: Vec<_> = (1..row.len()).map(|i| call(i, row[i].parse().unwrap())).collect();
        format!(
            "{chromosome}\t{position}\t{}\tA\tG\t.\t.\t.\t{format}\t{}\n",
            row[0],
            calls.join("\t")
        )
    };
    header + &rows.iter().enumerate().skip(1).map(record).collect::<String>()
}

pub(crate) const CALLS: [&str; 3] = ["0/0", "0/1", "1/1"];

#[test]
fn excluding_samples_is_deleting_them() {
    let (sandbox, mut x, mut y) = example();
    let ids = [x.0[3][0].clone(), x.0[9][0].clone()];
    sandbox.write("failed.txt", format!("0 {}\n0 {}\n", ids[1], ids[0]));
    fit(&sandbox, &x, &y, "listed --exclude-samples failed.txt");
    assert_eq!(sandbox.summary("listed")["settings"]["exclude_samples"], json!(ids));

    let predict = "predict --fit listed --x x.tsv --exclude-samples failed.txt --out";
    sandbox.succeed(&format!("{predict} predicted.tsv"));
    assert_eq!(sandbox.rows("predicted.tsv").len(), x.0.len() - 3);
    assert_mentions(&sandbox.refuse(&format!("{predict} failed.txt")), &["failed.txt"]);

    [&mut x, &mut y].into_iter().for_each(|table| table.0.retain(|row| !ids.contains(&row[0])));
    fit(&sandbox, &x, &y, "deleted");
    sandbox.assert_same_tables("listed", "deleted");
    assert_eq!(sandbox.summary("deleted")["settings"].get("exclude_samples"), None);
}

#[test]
fn a_code_for_missing_is_na_in_the_fit_and_in_its_predictions() {
    let (sandbox, mut x, mut y) = example();
    let mut fit_with = |[in_x, in_y]: [&str; 2], out: &str, flags: &str| {
        x.0[5][1..].iter_mut().skip(1).for_each(|cell| *cell = in_x.to_owned());
        y.0[7][2] = in_y.to_owned();
        fit(&sandbox, &x, &y, &format!("{out} {flags}"));
        sandbox.succeed(&format!("predict --fit {out} --x x.tsv --out {out}.tsv"));
        sandbox.read(&format!("{out}.tsv"))
    };
    let clean = fit_with(["NA", "NA"], "clean", "");
    assert_eq!(fit_with(["-9.0", "failed"], "coded", "--na-value -9 --na-value failed"), clean);
    sandbox.assert_same_tables("clean", "coded");
}

#[test]
fn the_chosen_field_is_read_in_the_fit_and_in_its_predictions() {
    let (sandbox, x, _) = fitted_example();
    sandbox.write(
        "x.vcf",
        vcf(&x, "1", "GT:DS", |_, value| format!("{}:{}", CALLS[value], 2 - value)),
    );
    sandbox.succeed("fit --x x.vcf --y y.tsv --out calls --vcf-field GT");
    assert_eq!(sandbox.read("calls/coefficients.tsv"), sandbox.read("clean/coefficients.tsv"));
    let predict = |arguments: &str| {
        sandbox.succeed(&format!("predict {arguments} --out predicted.tsv"));
        sandbox.read("predicted.tsv")
    };
    let clean = predict("--fit clean --x x.tsv");
    assert_eq!(predict("--fit calls --x x.vcf"), clean);
    assert_eq!(predict("--fit clean --x x.vcf --vcf-field gt"), clean);
    assert_ne!(predict("--fit calls --x x.vcf --vcf-field DS"), clean);
}

#[test]
fn a_wrong_value_is_refused_with_its_cause() {
    let (sandbox, x, _) = example();
    sandbox.write("x.vcf", vcf(&x, "1", "GT", |_, value| CALLS[value].to_owned()));
    sandbox.write("strangers.txt", "nobody\n");
    for (flags, parts) in [
        ("--haploid triple", ["--haploid", "single, double"]),
        ("--vcf-field AD", ["--vcf-field", "GT, DS, GP"]),
        ("--vcf-field GP", ["--vcf-field", "no record has GP"]),
        ("--na-value --quiet", ["--na-value", "a number or a word"]),
        ("--na-value=", ["--na-value", "a number or a word"]),
        ("--exclude-samples absent.txt", ["absent.txt", "no such file"]),
        ("--exclude-samples strangers.txt", ["strangers.txt", "nobody"]),
    ] {
        assert_mentions(
            &sandbox.refuse(&format!("fit --x x.vcf --y y.tsv --out out {flags}")),
            &parts,
        );
    }
}
