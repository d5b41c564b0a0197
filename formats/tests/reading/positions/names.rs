//! Which of a location file's entries belongs to which variable.

use super::{bed, genes, named, try_genes, try_variants, variants, vcf};
use crate::support::assert_warns;

#[test]
fn versions_are_ignored_only_where_that_is_one_to_one() {
    let y = named(&["A.1", "B", "C.2", "D.1", "D.2", "E", "F.1"]);
    let text = "A 1 10\nB.7 1 20\nC.3_2 1 30\nD 1 40\nE.1 1 50\nE.2 1 60\nF.1 1 70\nF.2 1 80\n";
    let placed = try_genes(&y, text).unwrap();
    assert_eq!(genes(&placed), "1:10 1:20 1:30 ? ? ? 1:70");
    assert_warns(&placed.warnings, &["3 genes regardless of version: A.1 is A", "D.1, D.2, E"]);
}

#[test]
fn a_pseudoautosomal_gene_lies_on_x_unless_it_is_named_as_the_copy() {
    let text = "A.4 chrX 10\nA.4_PAR_Y chrY 11\nB chrY 21\nB chrX 20\n";
    let placed = try_genes(&named(&["A", "A.3_PAR_Y", "B"]), text).unwrap();
    assert_eq!(genes(&placed), "chrX:10 chrY:11 chrX:20");
}

#[test]
fn a_name_at_two_places_has_no_position() {
    let text = "a 1 10\na 1 11\nb 1 20\nb chr1 20\nc NA NA\n";
    let placed = try_genes(&named(&["a", "b", "c"]), text).unwrap();
    assert_eq!(genes(&placed), "? 1:20 ?");
    assert_warns(&placed.warnings, &["several places", "1 gene: a", "2 of 3 genes"]);
}

#[test]
fn a_renamed_variable_is_found_under_either_name() {
    let placed = try_genes(&named(&["a", "a", "b", "b"]), "a 1 10\nb 1 20\nb_2 1 30\n").unwrap();
    assert_eq!(genes(&placed), "1:10 1:10 1:20 1:30");
    let x = vcf(&["1 5 a A G,T", "1 9 a C T"]);
    assert_eq!(variants(&try_variants(&x, "a 1 105\n").unwrap()), "1:105 1:105 ?");
}

#[test]
fn row_numbers_are_not_taken_for_numeric_names() {
    let text = "\"\",entrez_id,chr,tss\n1,2,1,10\n2,1,1,20\n";
    assert_eq!(genes(&try_genes(&bed(&["0 0 0 1", "0 0 0 2"]), text).unwrap()), "1:20 1:10");
}

#[test]
fn a_location_file_overrides_the_data_and_two_builds_are_not_mixed() {
    let x = vcf(&["1 10 a A G", "23 20 b A G", "1 30 c A G"]);
    let same = try_variants(&x, "a chr1 10\nb chrX 20\nc chr1 30\n").unwrap();
    assert_eq!((&*variants(&same), same.warnings.len()), ("chr1:10 chrX:20 chr1:30", 0));

    let corrected = try_variants(&x, "a chr1 15\n").unwrap();
    assert_eq!(variants(&corrected), "chr1:15 23:20 chr1:30");
    assert_warns(&corrected.warnings, &["1 of 3 variants", "a is at chr1:15", "lacks 2 variants"]);

    let lifted = try_variants(&x, "a 1 110\nb X 120\n").unwrap();
    assert_eq!(variants(&lifted), "1:110 X:120 ?");
    assert_warns(&lifted.warnings, &["2 of 3 variants", "only these are used"]);
}
