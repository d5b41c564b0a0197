//! Sample IDs that PLINK has joined to a family's, or that stand in the path of an aligner's file.

use crate::matching::{assert_paired, mouse, x_with, y_with};
use crate::support::*;

/// `form` has `{id}`, `{dotted}` for that after R, and `{n}` and `{f}` for two numbers.
fn wrapped(form: &str, id: fn(usize) -> String) -> impl Fn(usize) -> String {
    move |i| {
        let text = form.replace("{id}", &id(i)).replace("{dotted}", &id(i).replace('-', "."));
        text.replace("{n}", &(13 - i).to_string()).replace("{f}", &(9 - i / 3).to_string())
    }
}

const IDS: [fn(usize) -> String; 4] =
    [mouse, |i| i.to_string(), |i| format!("S{i}"), |i| format!("GT-1_{i}")];

/// The wrapped IDs in either file and either orientation give what the plain ones do.
#[track_caller]
fn assert_unwrapped(form: &str, warning: &str) {
    for id in IDS {
        let clean = read(&[x_with(id), y_with(id)]);
        let (x, y) = (x_with(wrapped(form, id)), y_with(wrapped(form, id)));
        for files in [[transposed(&x), y_with(id)], [x, y_with(id)], [x_with(id), transposed(&y)]] {
            let read = read_with(&files, |_| {}).unwrap_or_else(|why| panic!("{form}: {why}"));
            assert_eq!(
                (&read.ids, read.x.digest(), read.y.digest()),
                (&clean.ids, clean.x.digest(), clean.y.digest()),
                "{form}"
            );
            assert_warns(&read.warnings, &["matched 12 IDs", warning]);
        }
    }
}

#[test]
fn ids_are_found_after_any_family_id() {
    for form in [
        "0_{id}",
        "{id}_{id}",
        "F{f}_{id}",
        "{f}_{id}",
        "FAM_{f}_{id}",
        "F{f}:{id}",
        "F{f}+{id}",
        "X0_{dotted}",
    ] {
        assert_unwrapped(form, "family ID");
    }
    assert_paired(&read(&[x_with(wrapped("F{f}_{id}_blood", mouse)), y_with(mouse)]), 12);
}

#[test]
fn ids_are_found_in_an_aligners_paths() {
    for form in [
        "aligned/{id}.sorted.bam",
        "{id}.bam",
        "/data/2/run{f}/{id}.markdup.cram",
        "star/{id}Aligned.sortedByCoord.out.bam",
        "star/{id}/Aligned.out.bam",
        "{id}_ReadsPerGene.out.tab",
        "hisat2/sorted_{id}.sam",
        "bams/{id}_S{n}_L001.bam",
        "salmon/{id}/quant.sf",
        "quants/{id}_quant",
        r"C:\Users\ann\{id}.bam",
        "X.data.run{f}.{dotted}.sorted.bam",
        "..aligned.{dotted}Aligned.out.bam",
    ] {
        assert_unwrapped(form, "path of a file");
    }
}

#[test]
fn both_files_may_have_wrapped_ids() {
    for (x, y) in [
        ("0_{id}", "bam/{id}.bam"),
        ("F{f}_{id}", "bam/{id}.bam"),
        ("{id}_{id}", "F{f}_{id}"),
        ("rna/{id}.bam", "atac/{id}.dedup.bam"),
    ] {
        let adjust = table("id,age", 12, |i| format!("{},{i}", mouse(i)));
        let read =
            read(&[x_with(wrapped(x, mouse)), y_with(wrapped(y, mouse)), transposed(&adjust)]);
        assert_paired(&read, 12);
        assert_eq!(read.ids[0], "m01");
        assert_eq!(read.adjust.unwrap().values.row(0), read.x.values.row(0));
    }
}

#[test]
fn a_rule_that_is_not_one_to_one_matches_nothing() {
    let twice = x_with(wrapped("F{f}_{id}", mouse)) + "F1_m03,1,1\n";
    assert_mentions(
        &refusal(&[twice, y_with(mouse)]),
        &["no sample in common", "'m03' could be 'F8_m03' or 'F1_m03'"],
    );
    let number = |i: usize| i.to_string();
    let either = x_with(wrapped("{n}/{id}.bam", number));
    assert_mentions(&refusal(&[either, y_with(number)]), &["could be"]);
}

#[test]
fn ids_that_only_resemble_each_other_are_not_matched() {
    let [tumour, normal] = ["tumour_{id}", "normal_{id}"].map(|form| wrapped(form, mouse));
    assert_mentions(&refusal(&[x_with(tumour), y_with(normal)]), &["no sample in common"]);
    let row_numbers = y_with(|i| (13 - i).to_string()).replacen("id", "", 1);
    assert_mentions(
        &refusal(&[x_with(|i| format!("mouse_{i}")), row_numbers]),
        &["no sample in common"],
    );

    let paths = x_with(wrapped("{id}.bam", mouse)).replace("m03", "m03-2");
    let read = read(&[paths, y_with(mouse)]);
    assert_paired(&read, 11);
    assert_warns(&read.warnings, &["another file lacks: m03-2.bam"]);
}
