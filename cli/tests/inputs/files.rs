//! Files as people bring them give the results of clean ones.

use std::io::Write;
use std::process::Stdio;

use crate::support::assert_mentions;
use crate::table::{Table, example, fit, fitted_example};

#[test]
fn order_orientation_and_dialect_change_no_digit() {
    let (sandbox, x, mut y) = fitted_example();
    y.0[1..].reverse();
    let windows =
        format!("\u{feff}Table 1\n\n{}", y.text(";").replace('.', ",")).replace('\n', "\r\n");
    sandbox.write("y.csv", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let mut command = sandbox.command("fit --quiet --x /dev/stdin --y y.csv --out out");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(x.transposed().text(" ").as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    sandbox.assert_same_tables("clean", "out");
    let inputs = &sandbox.summary("out")["inputs"];
    assert_mentions(
        &inputs["x"]["description"].to_string(),
        &["samples in columns", "200 samples"],
    );
    assert_mentions(
        &inputs["y"]["description"].to_string(),
        &["semicolon", "decimal commas", "UTF-16"],
    );
}

#[test]
fn wrong_files_exit_2_with_the_place_and_leave_no_folder() {
    let (sandbox, _, y) = example();
    let y = y.text("\t");
    for (text, parts) in [
        (y.replace("\ns", "\nk"), &["no sample in common", "s1, s2", "k1, k2", "help:"][..]),
        (y.replace("\ns9\t", "\ns3\t"), &["y.tsv", "'s3'", "line 10"]),
        (y.replace("\t0.2536\t", "\tInf\t"), &["y.tsv, line 3, column 2", "'Inf'"]),
    ] {
        sandbox.write("y.tsv", text);
        assert_mentions(&sandbox.refuse("fit --x x.tsv --y y.tsv --out out"), parts);
        assert!(!sandbox.path("out").exists());
    }
    for flag in ["--samples-in x=rows,x=rows", "--samples-in z=rows", "--decimal dot"] {
        assert_mentions(
            &sandbox.refuse(&format!("fit --x x.tsv --y y.tsv --out out {flag}")),
            &["invalid value"],
        );
    }
    let error = sandbox.refuse("fit --x x.tsv --y y.tsv --out out --min-maf 0.6");
    assert_mentions(&error, &["--min-maf is 0.6", "from 0 to 0.5"]);
}

#[test]
fn a_missing_value_is_filled_dropped_or_refused() {
    let (sandbox, x, mut y) = example();
    let others = y.0[2..].iter().map(|row| row[1].parse::<f64>().unwrap());
    y.0[1][1] = (others.sum::<f64>() / 199.0).to_string();
    fit(&sandbox, &x, &y, "by_hand");
    y.0[1][1] = "NA".into();
    assert_mentions(&fit(&sandbox, &x, &y, "mean"), &["1 missing value", "gene1"]);
    sandbox.assert_same_estimates("by_hand", "mean", 1e-8);

    let refusal = sandbox.refuse("fit --x x.tsv --y y.tsv --out error --missing error");
    assert_mentions(&refusal, &["y.tsv, line 2, column 2"]);
    fit(&sandbox, &x, &y, "drop --missing drop");
    y.0.remove(1);
    assert_mentions(&fit(&sandbox, &x, &y, "without"), &["left out 1 sample", "s1"]);
    sandbox.assert_same_tables("without", "drop");
}

#[test]
fn text_adjusts_as_its_indicators_do_and_redundant_terms_are_named() {
    let (sandbox, x, y) = fitted_example();
    let batch = |i: usize| ["north", "south", "west"][i % 3];
    let ids = x.cut(200, 0);
    ids.clone().with("batch", |i, _| batch(i)).transposed().save(&sandbox, "text.tsv");
    let indicator = |table: Table, level| table.with(level, |i, _| u8::from(batch(i) == level));
    ["north", "south", "west"].into_iter().fold(ids, indicator).save(&sandbox, "dummies.tsv");
    fit(&sandbox, &x, &y, "text --adjust text.tsv");
    assert_mentions(&fit(&sandbox, &x, &y, "dummies --adjust dummies.tsv"), &["west"]);
    sandbox.assert_same_estimates("text", "dummies", 1e-8);
    assert_ne!(sandbox.entries("text/coefficients.tsv"), sandbox.entries("clean/coefficients.tsv"));
}

/// The example's 0 and 1 as homozygotes, counting G, or with REF and ALT exchanged.
fn as_vcf(x: &Table, counts_g: bool) -> String {
    let x = x.transposed();
    let mut text = format!(
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}\n",
        x.0[0][1..].join("\t")
    );
    for (position, row) in x.0.iter().enumerate().skip(1) {
        let calls =
            row[1..].iter().map(|cell| if (cell == "1") == counts_g { "1/1" } else { "0/0" });
        let (alleles, calls) =
            (if counts_g { "A\tG" } else { "G\tA" }, calls.collect::<Vec<_>>().join("\t"));
        text += &format!("1\t{position}\t{}\t{alleles}\t.\t.\t.\tGT\t{calls}\n", row[0]);
    }
    text
}

#[test]
fn genotypes_predict_the_same_whichever_allele_a_file_counts() {
    let (sandbox, x, _) = example();
    let x = x.with("rare", |i, _| u8::from(i < 5));
    sandbox.write("g.vcf", as_vcf(&x, true));
    sandbox.succeed("fit --x g.vcf --y y.tsv --min-maf 0.05 --out out");
    assert_eq!(sandbox.rows("out/covariates.tsv")[60]["status"], "rare");

    let mut shuffled = x.edited(|_, value| 2.0 * value).with("extra", |i, _| i);
    shuffled.0.iter_mut().for_each(|row| row[1..].reverse());
    shuffled.save(&sandbox, "shuffled.tsv");
    sandbox.write("reversed.vcf", as_vcf(&Table::read(&sandbox, "x.tsv"), false));
    let predicted = |x: &str| {
        sandbox.succeed(&format!("predict --fit out --x {x} --out {x}.out"));
        sandbox.read(&format!("{x}.out"))
    };
    let expected = predicted("g.vcf");
    assert_eq!(expected.lines().count(), 201);
    assert!(predicted("reversed.vcf") == expected && predicted("shuffled.tsv") == expected);

    shuffled.cut(200, 3).save(&sandbox, "few.tsv");
    assert_mentions(
        &sandbox.refuse("predict --fit out --x few.tsv --out few.out"),
        &["that the fit selected"],
    );
}
