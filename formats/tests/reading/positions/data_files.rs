//! Positions that come with the values.

use amcr_formats::input::Placement;

use super::{SAMPLES, bed, genes, named, place, refusal, try_variants, values, variants, vcf};
use crate::support::{assert_mentions, assert_warns, gather, table};

fn one_gene() -> String {
    bed(&["1 0 1 gene"])
}

#[test]
fn a_vcf_counts_from_one_and_each_alt_has_the_records_position() {
    let placed = place(&vcf(&["1 100 a A G,T", "1 150 b A .", "2 1e+05 . C T"]), &one_gene());
    assert_eq!(variants(&placed), "1:100 1:100 2:100000");
    assert!(placed.warnings.is_empty() && placed.refusal.is_none());
}

#[test]
fn plinks_files_count_from_one_and_zero_is_unknown() {
    let rows = ["1 a 0.5 100 A G", "0 b 0 200 A G", "1 c 0 0 A G", "2 d 0 -5 A G", "2 e 0 7 A G"];
    let traw = place(&values("CHR SNP (C)M POS COUNTED ALT", &rows), &one_gene());
    assert_eq!(variants(&traw), "1:100 ? ? ? 2:7");
    assert_warns(&traw.warnings, &["no position for 3 of 5 variants", "b, c, d"]);

    let calls = [vec![0x6c, 0x1b, 1], vec![0b1110_0011; rows.len() * SAMPLES / 4]].concat();
    let fam = table("", SAMPLES, |i| format!("0 s{} 0 0 0 -9", i - 1));
    let (bim, y) = (rows.join("\n"), one_gene());
    let read = gather(&[("x.bed", &calls), ("x.bim", &bim), ("x.fam", &fam), ("y", &y)], |_| {});
    let read = read.unwrap();
    let [x, y] = read.located;
    let placed = Placement::of(x, &read.samples.x.names, y, &read.samples.y.names);
    assert_eq!(variants(&placed), "1:100 ? ? 2:7");
}

#[test]
fn a_gene_of_a_phenotype_bed_lies_one_past_its_start_or_at_its_end_on_the_minus_strand() {
    let x = vcf(&["1 1 a A G"]);
    let rows = ["1 99 200 up g +", "1 99 200 down g -", "1 0 1 first g -", "1 99 100 point g ."];
    let placed = place(&x, &values("#chr start end pid gid strand", &rows));
    assert_eq!(genes(&placed), "1:100 1:200 1:1 1:100");
    assert!(placed.warnings.is_empty());

    let points = place(&x, &bed(&["1 99 100 a", "1 0 1 b"]));
    assert_eq!((&*genes(&points), points.warnings.len()), ("1:100 1:1", 0));
    let whole_genes = place(&x, &bed(&["1 99 200 a"]));
    assert_eq!(genes(&whole_genes), "1:100");
    assert_warns(&whole_genes.warnings, &["gives no strands"]);
}

#[test]
fn a_bad_position_in_a_data_file_is_only_unknown() {
    let x = vcf(&["1 x a A G", "1 1.5 b A G", "1 99999999999999999999 c A G", "1 5 d A G"]);
    let y = bed(&["1 200 100 a", "NA NA NA b", "1 ten 20 c", "1 9 10 d"]);
    let placed = place(&x, &y);
    assert_eq!([variants(&placed), genes(&placed)], ["? ? ? 1:5", "? ? ? 1:10"]);
    assert_warns(&placed.warnings, &["3 of 4 variants", "3 of 4 genes", "a, b, c"]);
    let read = gather(&[("x", &x), ("y", &y)], |_| {}).unwrap();
    assert_eq!(read.samples.warnings, [""; 0]);
}

#[test]
fn positions_stay_with_their_variables_when_others_are_left_out() {
    let x = vcf(&["3 10 a A G", "1 20 b A G", "2 30 c A G"]);
    let y = bed(&["4 0 1 __no_feature", "2 4 5 g"]);
    let read = gather(&[("x", &x), ("y", &y)], |_| {}).unwrap();
    let [mut x, y] = read.located;
    x.keep(&[0, 2]);
    let placed = Placement::of(x, &["a", "c"].map(String::from), y, &read.samples.y.names);
    assert_eq!([variants(&placed), genes(&placed)], ["3:10 2:30", "2:5"]);
    assert_eq!(placed.genome.chromosomes, ["2", "3"]);
}

#[test]
fn names_give_positions_only_if_all_of_them_do() {
    for (names, expected) in [
        (["chr1:12345:A:G", "chrX:7:C:T"], "chr1:12345 chrX:7"),
        (["chr1_12345_A_G_b38", "chr2_7_AT_A_b38"], "chr1:12345 chr2:7"),
        (["1:12345", "1:12345"], "1:12345 1:12345"),
        (["1_16218389", "1_7"], "1:16218389 1:7"),
        (["1-12345-A-G", "chr1.7.C.T"], "1:12345 1:7"),
    ] {
        let placed = place(&named(&names), &one_gene());
        assert_eq!(variants(&placed), expected);
        assert_warns(&placed.warnings, &["taken from their names", names[0]]);
    }
    for names in
        [["1:100", "rs7"], ["X_1", "X_2"], ["snp_1000000", "snp_2"], ["1_12.5", "1_300000"]]
    {
        assert_eq!(variants(&place(&named(&names), &one_gene())), "? ?");
    }
    let listed = try_variants(&named(&["1:100", "1:200"]), "snp chr pos\n1:100 1 150\n").unwrap();
    assert_eq!((&*variants(&listed), listed.warnings.len()), ("1:150 ?", 1));
}

#[test]
fn data_without_positions_is_told_which_setting_gives_them() {
    let (x, y) = (named(&["a"]), named(&["g"]));
    let message = refusal(place(&x, &one_gene()));
    assert_mentions(&message, &["no variant has a position", "`x_positions`"]);
    assert!(!message.contains("`y_positions`"));
    assert_mentions(&refusal(place(&vcf(&["1 1 a A G"]), &y)), &["no gene has", "`y_positions`"]);
    assert_mentions(&refusal(place(&x, &y)), &["`x_positions`", "`y_positions`"]);
}
