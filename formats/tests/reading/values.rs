//! Missing values, words among numbers, and rare variants.

use amcr_common::Status::{MostlyMissing, Rare, Used};
use amcr_formats::input::Missing;

use crate::formats::vcf;
use crate::support::*;

const X: &str = "id,a,b,sparse\nm1,1,NA,\nm2,2,5,\nm3,3,6,\nm4,4,7,1\n";
const Y: &str = "id,c\nm1,1\nm2,2\nm3,3\nm4,4\n";

#[test]
fn every_spelling_of_missing_is_missing() {
    for token in ["NA", "NaN", "nan", "null", "NULL", ".", "#N/A", "", "n/a", "<NA>", "\"NA\"", " "]
    {
        let read = alone(format!("id,a,b\nm1,1,{token}\nm2,{token},2\nm3,3,4\n"));
        assert_holds(&read.x, &[("a", [1.0, NA, 3.0]), ("b", [NA, 2.0, 4.0])]);
    }
}

#[test]
fn a_mostly_missing_variable_is_set_aside_and_the_rest_are_left_to_fill() {
    let read = read(&[X, Y]);
    assert_eq!(read.x.statuses, [Used, Used, MostlyMissing]);
    assert_warns(
        &read.warnings,
        &[
            "set aside 1 variable with more than half of the values missing: sparse",
            "filled 1 missing value of 1 variable with their means: b",
        ],
    );
    assert_eq!(read.readings["x"]["missing"], 1);
}

#[test]
fn drop_costs_only_the_samples_that_lack_a_variable_in_use() {
    let adjust = "id,sex\nm1,F\nm2,F\nm3,NA\nm4,M\n";
    let read = read_with(&[X, Y, adjust], |flags| flags.missing = Missing::Drop).unwrap();
    assert_eq!(read.ids, ["m2", "m4"]);
    assert_holds(&read.x, &[("a", [2.0, 4.0]), ("b", [5.0, 7.0]), ("sparse", [NA, 1.0])]);
    assert_holds(&read.y, &[("c", [2.0, 4.0])]);
    assert_eq!(read.adjust.unwrap().values.as_slice().unwrap(), [1.0, 0.0, 0.0, 1.0]);
    assert_warns(&read.warnings, &["x: left out 1 sample with missing values: m1", "values: m3"]);
}

#[test]
fn error_names_the_missing_cell() {
    let refused =
        |files: &[&str]| read_with(files, |flags| flags.missing = Missing::Error).err().unwrap();
    assert_mentions(&refused(&[X, Y]), &["x, line 2, column 3: 'b' of sample 'm1' is missing"]);
    assert_mentions(&refused(&[Y, &transposed(X)]), &["y, line 3, column 2"]);
    let adjust = "id,sex\nm1,F\nm2,F\nm3,NA\nm4,M\n";
    assert_mentions(&refused(&[Y, &Y.replace('c', "d"), adjust]), &["adjust, line 4, column 2"]);
}

#[test]
fn a_sample_without_any_value_is_left_out() {
    let read = read(&["id,a,b\nm1,1,2\nm2,,\nm3,3,4\nm4,5,6\n", Y]);
    assert_holds(&read.y, &[("c", [1.0, 3.0, 4.0])]);
    assert_warns(&read.warnings, &["without any value: m2"]);
}

#[test]
fn infinity_or_a_word_among_numbers_is_refused_with_its_place() {
    for word in ["Inf", "-inf", "Infinity", "failed", "TRUE", "<0.1", "1.2.3", "-"] {
        let x = format!("id,a,b\nm1,1,5\nm2,2,{word}\nm3,3,6\n");
        assert_mentions(&refusal(&[&x, Y]), &["x, line 3, column 3", word]);
        assert_mentions(&refusal(&[Y, &transposed(&x)]), &["y, line 3, column 3", word]);
    }
    let column = "id,a,b\nm1,1,-Inf\nm2,2,-Inf\nm3,3,-Inf\n";
    assert_mentions(&refusal(&[column, Y]), &["line 2, column 3", "logarithm"]);
}

#[test]
fn a_logical_variable_counts_as_zero_and_one() {
    assert_holds(&alone("id,a\nm1,TRUE\nm2,False\nm3,NA\n").x, &[("a", [1.0, 0.0, NA])]);
}

#[test]
fn a_number_that_may_stand_for_missing_gets_a_warning() {
    assert_warns(&alone("id,a,b\nm1,0,2\nm2,-1,1\n").warnings, &["-1 was read as a number"]);
    assert_warns(&alone("id,a\nm1,0.5\nm2,-999\n").warnings, &["-999 was read as a number"]);
    assert_eq!(alone("id,a,b\nm1,0,1\nm2,-1,1\n").warnings, [""; 0]);
}

#[test]
fn min_maf_goes_by_the_rarer_allele_among_the_matched_samples() {
    let statuses = |x: &str, least| {
        read_with(&[x, Y], |flags| flags.min_maf = Some(least)).map(|read| read.x.statuses)
    };
    let x = "id,a,b,c,age\nm1,0,2,1,30\nm2,0,2,1,40\nm3,0,2,0,50\nm4,1,1,0,60\nm5,2,0,0,70\n";
    assert_eq!(statuses(x, 0.25).unwrap(), [Rare, Rare, Used, Used]);
    assert_eq!(statuses(x, 0.125).unwrap(), [Used; 4]);
    let haploid = "id,a,b\nm1,0,0\nm2,0,0\nm3,0,1\nm4,1,1\n";
    assert_eq!(statuses(haploid, 0.4).unwrap(), [Rare, Used]);
    let calls = vcf(&["1 a A G GT 0/0 0/1 0/0", "2 b A G GT 0 1 0", "3 c A G GT 0/1 ./. 0/1"]);
    assert_eq!(statuses(&calls, 0.3).unwrap(), [Rare, Used, Used]);
    assert_mentions(
        &statuses(&Y.replace('c', "d"), 0.1).unwrap_err(),
        &["`min_maf` is for genotypes"],
    );
}

#[test]
fn the_digest_covers_statuses_and_alleles() {
    let digest = |first: &str, least| {
        let x = vcf(&[first, "2 b A G GT 0/1 0/1 0/0"]);
        read_with(&[&x, Y], |flags| flags.min_maf = least).unwrap().x.digest()
    };
    let usual = digest("1 a A G GT 0/0 0/1 0/0", None);
    assert_eq!(usual, digest("1 a A G GT 0|0 1|0 0|0", Some(0.1)));
    assert_ne!(usual, digest("1 a A G GT 0/0 0/1 0/0", Some(0.2)));
    assert_ne!(usual, digest("1 a A T GT 0/0 0/1 0/0", None));
}
