//! The names of chromosomes in two files.

use amcr_formats::input::Placement;

use super::{bed, genes, place, refusal, vcf};
use crate::support::{assert_mentions, assert_warns};

/// With a variant, or a gene, at the first base of each.
fn on(of_variants: &str, of_genes: &str) -> Placement {
    let rows = |names: &str, row: fn(&str) -> String| names.split(' ').map(row).collect::<Vec<_>>();
    let x = rows(of_variants, |name| format!("{name} 1 v{name} A G"));
    let y = rows(of_genes, |name| format!("{name} 0 1 g{name}"));
    let [x, y] = [&x, &y].map(|rows| rows.iter().map(String::as_str).collect::<Vec<_>>());
    place(&vcf(&x), &bed(&y))
}

/// What the genes' chromosomes are called in the end.
fn matched(of_variants: &str, of_genes: &str) -> String {
    genes(&on(of_variants, of_genes)).replace(":1", "")
}

fn numbered(last: u32) -> String {
    (1..=last).map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn chromosomes_are_in_natural_order_and_spelt_as_the_variants_are() {
    let placed = on("chrX chr10 chrM chr2 chrUn_10 chrUn_9", "Y MT Chr02 x 1 10.0");
    let expected = ["1", "chr2", "chr10", "chrX", "Y", "chrM", "chrUn_9", "chrUn_10"];
    assert_eq!(placed.genome.chromosomes, expected);
    assert_eq!(genes(&placed), "Y:1 chrM:1 chr2:1 chrX:1 1:1 chr10:1");
    assert!(placed.warnings.is_empty());
    assert_eq!(on("X 4 3R 2R 2L", "3L 4").genome.chromosomes, ["2L", "2R", "3L", "3R", "4", "X"]);
    assert_eq!(on("PAR1 X", "chrX").genome.chromosomes, ["X"]);
}

#[test]
fn plinks_numbers_are_sex_chromosomes_only_where_the_other_file_has_no_such_autosome() {
    assert_eq!(matched("1 23 24 25 26", "chrX chrY chrM"), "23 24 26");
    assert_eq!(matched("chr1 chrX", "23"), "chrX");
    assert_warns(&on("1 23", "1 X").warnings, &["23 is X"]);
    assert_eq!(matched("1 23", "23 X"), "23 X");
    assert_eq!(matched(&numbered(29), "1 X"), "1 X");
    assert_eq!(matched(&numbered(30), &(numbered(29) + " X")), numbered(30));
    assert_eq!(matched(&numbered(20), &(numbered(19) + " X")), numbered(20));
    assert_eq!(matched(&numbered(22), &(numbered(19) + " X")), numbered(19) + " X");
}

#[test]
fn roman_numerals_are_numbers_and_x_is_ten_only_among_enough_of_them() {
    assert_eq!(matched("4 10 16", "chrIV chrX chrXVI"), "4 10 16");
    assert_warns(&on("4", "chrIV").warnings, &["4 is chrIV"]);
    assert_eq!(on("XI X IX V", "chrX").genome.chromosomes, ["V", "IX", "X", "XI"]);
    assert_eq!(matched("1 5 X", "I V X"), "1 5 X");
    assert_eq!(matched("1 10", "X"), "X");
}

#[test]
fn names_that_do_not_meet_are_refused_with_the_likely_cause() {
    for (of_variants, of_genes, cause) in [
        ("NC_000022.11", "chr22", "by accession"),
        ("NC_000022.11", "NC_000022.10", "different genome builds"),
        ("10", "chrX", "Roman numerals"),
        ("22", "chr1", "cover different chromosomes"),
        ("1", "scaffold_7", "different species"),
    ] {
        let message = refusal(on(of_variants, of_genes));
        assert_mentions(&message, &[cause, of_variants, of_genes, "`x_positions`"]);
    }
}

#[test]
fn the_digest_follows_the_positions_and_not_their_spelling() {
    let digest = |placed: Placement| Placement::digest(&placed.genome, &placed.keys);
    let plain = digest(on("1 X", "1 X"));
    assert_eq!(plain, digest(on("chr01 23", "Chr1 chrX")));
    assert_eq!(digest(on("4 9", "9")), digest(on("IV IX", "chrIX")));
    assert_ne!(plain, digest(on("2 X", "2 X")));
    assert_ne!(plain, digest(on("X 1", "1 X")));
    let at = |base| digest(place(&vcf(&[&format!("1 {base} a A G")]), &bed(&["1 0 1 g"])));
    assert_ne!(at(5), at(6));
}
