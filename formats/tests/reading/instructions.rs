//! Samples to exclude, and further codes for a missing value.

use amcr_common::Status;
use amcr_formats::input::{
    Array, Gathered, Haploid, Origin, SampleList, Values, VcfField, gather_samples,
};
use ndarray::array;

use crate::matching::{assert_paired, mouse, x_with, y_with};
use crate::support::*;

fn without(list: &str, x: &str, y: &str) -> Result<Gathered, String> {
    let files = Files::new();
    let list = SampleList::File(files.write("list", list));
    gather(&[("x", &x), ("y", &y)], |all| all.instructions.exclude_samples = Some(list))
}

#[test]
fn samples_are_excluded_however_they_are_listed() {
    let (x, y) = (x_with(|i| format!("0_{}", mouse(i))), y_with(mouse));
    for list in [
        "m03\nm07\n",
        "0_m07\r\n0_m03",
        "\u{feff}\"sample\"\n\"m03\"\n\"m07\"\n",
        "#FID\tIID\n0\tm03\n0\tm07\n",
        "F1 m03 0 0 1 -9\nF2 m07 0 0 2 -9\n",
        "# failed\nm03 low depth\nm07,swapped\n",
        "m03, m07",
        "#REF!\tm03\n0\tm07\n",
        "bam/m03.bam\nbam/m07.bam\n",
    ] {
        let read = without(list, &x, &y).unwrap_or_else(|why| panic!("{list}: {why}")).samples;
        assert_paired(&read, 10);
        assert!(!read.ids.contains(&mouse(3)) && !read.ids.contains(&mouse(7)), "{list}");
        assert!(!read.warnings.concat().contains("lacks"), "{:?}", read.warnings);
        assert_eq!(read.readings["y"]["left_out"][0]["count"], 2);
    }
}

#[test]
fn an_id_that_looks_like_a_heading_is_excluded_too() {
    let x = x_with(|i| format!("sample {i}"));
    assert_eq!(without("sample 1\nsample 2\n", &x, &x).unwrap().excluded, ["sample 1", "sample 2"]);
}

#[test]
fn a_list_that_misses_is_reported() {
    let (x, y) = (x_with(mouse), y_with(mouse));
    let read = without("m03\nm99\n", &x, &y).unwrap();
    assert_eq!(read.excluded, ["m03"]);
    assert_warns(&read.samples.warnings, &["1 ID that no input has: m99"]);
    assert_warns(&without("#FID\tIID\n", &x, &y).unwrap().samples.warnings, &["lists no sample"]);
    assert_mentions(
        &without("m98\nm99\n", &x, &y).err().unwrap(),
        &["no input has any of its samples: m98, m99"],
    );
    assert_mentions(&without(&table("", 12, mouse), &x, &y).err().unwrap(), &["no sample is left"]);
}

#[test]
fn a_family_id_says_which_namesake_is_excluded() {
    let x = "FID IID a\nF1 1 1\nF1 2 2\nF2 1 3\nF2 2 4\n";
    assert_eq!(without("F2 1\n", x, x).unwrap().samples.ids, ["F1_1", "F1_2", "F2_2"]);
    assert!(without("1\n", x, x).is_err());
    let numbers = x_with(|i| i.to_string());
    assert_eq!(without("3 7\n", &numbers, &numbers).unwrap().excluded, ["7"]);
}

#[test]
fn an_excluded_sample_can_spoil_nothing() {
    let x = x_with(mouse).replace("m05,5,", "m05,failed,") + "m05,1,1\n";
    assert_paired(&without("m05\n", &x, &y_with(mouse)).unwrap().samples, 11);
    let x = "id,a,b\nm1,1,NA\nm2,2,NA\nm3,3,1\n";
    assert_eq!(without("m1\n", x, x).unwrap().samples.x.statuses, [Status::Used; 2]);
}

#[test]
fn files_that_are_matched_by_position_lose_the_same_sample() {
    let bare = table("", 12, |i| format!("{i}.0"));
    let read = without("m03\n", &x_with(mouse), &bare).unwrap().samples;
    assert_paired(&read, 11);
    let read = without("10\n", &bare, &bare).unwrap().samples;
    assert!(!read.x.values.iter().any(|&value| value == 10.0) && read.ids.len() == 11);
}

fn with_codes(codes: &[&str], x: &str) -> Gathered {
    let codes = codes.iter().map(|&code| code.to_owned()).collect();
    gather(&[("x", &x), ("y", &x), ("adjust", &x)], |all| all.instructions.na_values = codes)
        .unwrap()
}

#[test]
fn a_named_code_is_missing_in_every_table_however_it_is_spelt() {
    let x = "id,a,b\n-9,1.5,?\n2,-9,1\n3,-9.0,2\n4,-90,3\n5,9,Unknown\n";
    for x in [x.to_owned(), x.replace(',', ";").replace('.', ",")] {
        let read = with_codes(&["-9", "?", "unknown", "none"], &x).samples;
        assert_eq!(read.ids[0], "-9");
        for matrix in [&read.x, &read.y] {
            assert_holds(
                matrix,
                &[("a", [1.5, NA, NA, -90.0, 9.0]), ("b", [NA, 1.0, 2.0, 3.0, NA])],
            );
        }
        assert_eq!(read.readings["adjust"]["missing"], 4);
        assert_warns(&read.warnings, &["`na_value` is 'none', which no table holds"]);
    }
}

#[test]
fn a_named_code_is_missing_in_arrays() {
    let numbers = Array::new(array![[1.0], [f64::from(-99.9f32)], [2.0], [f64::NEG_INFINITY]]);
    let texts = Values::Text(["a", "?", "b", "a"].map(|text| Some(text.to_owned())).to_vec());
    let [x, y, adjust] =
        [numbers.clone(), numbers, Array::of_variables([("site", texts)])].map(Origin::Array);
    let mut selection = selection();
    selection.instructions.na_values = ["-99.9", "?", "-inf"].map(String::from).to_vec();
    let read = gather_samples(x, y, Some(adjust), None, &selection).unwrap().samples;
    assert_holds(&read.x, &[("x1", [1.0, NA, 2.0, NA])]);
    assert_eq!(read.adjust.unwrap().terms.len(), 2);
}

#[test]
fn the_codes_that_a_check_looks_for_get_no_warning_here() {
    let warnings =
        |code| with_codes(&[], &format!("id,a,b\nm1,0,2\nm2,{code},1\nm3,1,1\n")).samples.warnings;
    assert_eq!([warnings(-9), warnings(-999)].concat(), [""; 0]);
    assert_warns(&warnings(-1), &["`na_value: -1`"]);
}

#[test]
fn an_instruction_that_cannot_apply_is_not_passed_over() {
    let read = |x: &str| {
        gather(&[("x", &x), ("y", &"id,c\nm1,1\nm2,2\n")], |all| {
            all.instructions.haploid = Some(Haploid::Single);
            all.instructions.vcf_field = Some(VcfField::Calls);
        })
    };
    let warnings = read("id,a\nm1,0\nm2,1\n").unwrap().samples.warnings;
    assert_warns(&warnings, &["`haploid` has no effect", "`vcf_field` has no effect"]);
    let traw = "CHR SNP (C)M POS COUNTED ALT m1 m2\nX a 0 1 G A 2 1\n";
    assert_mentions(&read(traw).err().unwrap(), &["`haploid: single` cannot apply"]);
}
