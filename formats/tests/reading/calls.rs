//! A VCF's fields and ploidy.

use amcr_common::Status;
use amcr_formats::input::{DoubtKind, Gathered, Haploid, Instructions, SampleList, VcfField};

use crate::formats::vcf;
use crate::support::*;

fn with(records: &[&str], instruct: impl FnOnce(&mut Instructions)) -> Result<Gathered, String> {
    gather(&[("x", &vcf(records)), ("y", &"id,c\nm1,1\nm2,2\nm3,3\n")], |all| {
        instruct(&mut all.instructions)
    })
}

#[test]
fn probabilities_stand_in_wherever_calls_are_absent() {
    let read = alone(vcf(&[
        "1 a A G GP 1,0,0 0.25,0.5,0.25 0,0.25,0.75",
        "2 b A G GT:GP 0/1:0.25,0.75,0 ./.:0.5,0.5,0 ./.:.",
        "3 c A G GT:DS:GP ./.:0.75:1,0,0 ./.:.:0,0,1 ./.:.:0.333,0.333,0.334",
        "4 d A G,T GP 0,0,0,0,1,0 0,0,0,0.5,0,0.5 0.25,0.75,0",
        "5 e A G GP 0.25,0.75 0,0,0 0,0.25,0.25",
        "6 f A G GP 0,1000,2000 1000,0,1000 0,0,1000",
    ]));
    assert_holds(
        &read.x,
        &[
            ("a", [0.0, 1.0, 1.75]),
            ("b", [1.0, 0.5, NA]),
            ("c", [0.75, 2.0, NA]),
            ("d", [1.0, 0.0, 0.75]),
            ("1:4:A:T", [1.0, 1.5, 0.0]),
            ("e", [0.75, NA, 1.5]),
            ("f", [1e-100, 1.0, 0.5]),
        ],
    );
    for broken in ["0.9,0.9,0", "0.5,half,0", "-0.5,1,0.5", "1,0,0,0"] {
        assert_mentions(
            &refusal_alone(vcf(&[&format!("1 a A G,T GP {broken} . .")])),
            &["column 10", broken],
        );
    }
}

#[test]
fn likelihoods_are_read_only_where_a_file_has_nothing_else() {
    let read =
        alone(vcf(&["1 a A G PL 10,0,10 0,0,0 9000,0,0", "2 b A G GL -1,0,-1 -900,-900,0 ."]));
    let rounded = read.x.values.mapv(|value| (value * 1e9).round() / 1e9);
    assert_eq!(format!("{:?}", rounded.as_slice().unwrap()), "[1.0, NaN, 1.5, 1.0, 2.0, NaN]");
    assert_warns(&read.warnings, &["only likelihoods"]);
    let called = alone(vcf(&[
        "1 a A G PL 10,0,10 0,9,90 90,0,9",
        "2 b A G GT:PL 0/0:0,9,90 ./.:0,3,30 1/1:90,9,0",
        "3 c A G GL -1,0,-1 -9,-9,0 0,-1,-9",
        "4 d A G GT 0/1 0/1 0/1",
    ]));
    assert_holds(
        &called.x,
        &[("a", [NA; 3]), ("b", [0.0, NA, 2.0]), ("c", [NA; 3]), ("d", [1.0; 3])],
    );
    assert!(!called.warnings.concat().contains("likelihoods"));
    assert_mentions(
        &refusal_alone(vcf(&["1 a A G AD 1,2 3,4 5,6"])),
        &["no record has GT", "the first has AD"],
    );
}

#[test]
fn a_chosen_field_is_the_only_one_read() {
    let record = ["1 a A G GT:DS:GP 0/0:0.25:0.5,0.5,0 0/1:.:0,0,1 ./.:1.75:."];
    for (field, values) in [
        (VcfField::Calls, [0.0, 1.0, NA]),
        (VcfField::Dosages, [0.25, NA, 1.75]),
        (VcfField::Probabilities, [0.5, 2.0, NA]),
    ] {
        let read = with(&record, |all| all.vcf_field = Some(field)).unwrap();
        assert_holds(&read.samples.x, &[("a", values)]);
    }
    let refusal = with(&["1 a A G GT 0/0 0/1 1/1"], |all| all.vcf_field = Some(VcfField::Dosages));
    assert_mentions(&refusal.err().unwrap(), &["no record has DS", "`vcf_field`"]);
}

#[test]
fn haploid_calls_count_as_they_are_told_to() {
    let records = [
        "1 a A G GT 1 0/1 0",
        "2 b A G GT:DS 1:0.75 0/1:1 .:0.5",
        "3 c A G GT:DS 1:1.5 0/1:1 0:0",
        "4 d A G GP 0.25,0.75 0,1,0 1,0",
    ];
    let (single, double) = ([0.75, 1.0, 0.0], [1.5, 1.0, 0.0]);
    for (haploid, [a, b, c, d]) in [
        (None, [[1.0, 1.0, 0.0], [0.75, 1.0, 0.5], double, single]),
        (Some(Haploid::Single), [[1.0, 1.0, 0.0], [0.75, 1.0, 0.5], single, single]),
        (Some(Haploid::Double), [[2.0, 1.0, 0.0], [1.5, 1.0, 1.0], double, double]),
    ] {
        let read = with(&records, |all| all.haploid = haploid).unwrap();
        assert_holds(&read.samples.x, &[("a", a), ("b", b), ("c", c), ("d", d)]);
        assert_eq!(read.doubts.is_empty(), haploid.is_some());
    }
    let read = with(&["1 a A G DS 0 1 2"], |all| all.haploid = Some(Haploid::Double)).unwrap();
    assert_warns(&read.samples.warnings, &["no effect on its records without GT"]);
}

#[test]
fn mixed_ploidy_is_doubted_among_the_samples_that_are_kept() {
    let records = ["1 a A G GT 0/0 0/1 1/1", "2 b A G GT 1 0/1 0", "3 c A G GT 1 . 0"];
    let read = with(&records, |_| {}).unwrap();
    let [doubt] = &read.doubts[..] else { panic!("{:?}", read.doubts) };
    assert_eq!(doubt.kind, DoubtKind::MixedPloidy);
    assert_eq!((doubt.samples.join(" "), doubt.variables.join(" ")), ("m1 m3".into(), "b".into()));
    assert!(!read.samples.warnings.concat().contains("ploid"));

    let males = gather(&[("x", &vcf(&records)), ("y", &vcf(&records))], |all| {
        all.min_maf = Some(0.5);
        all.instructions.exclude_samples = Some(SampleList::Ids(vec!["m2".into()]));
    });
    let males = males.unwrap();
    assert!(males.doubts.is_empty());
    assert_eq!(males.samples.x.statuses, [Status::Used; 3]);
}

#[test]
fn dosages_against_the_calls_are_doubted_and_still_read() {
    let records = [
        "1 a A G GT:DS 0/0:2 0/1:1 1/1:0.25",
        "2 b A G GT:DS 0/0:0.25 0/1:1 1/1:2",
        "3 c A G GT:DS 0/0:1.25 0/0:1 1/1:0.75",
    ];
    let read = with(&records, |_| {}).unwrap();
    let [doubt] = &read.doubts[..] else { panic!("{:?}", read.doubts) };
    assert_eq!(
        (doubt.kind, &doubt.variables),
        (DoubtKind::DosageAgainstCalls, &vec!["a".to_owned()])
    );
    assert_eq!(read.samples.x.values.row(0).to_vec(), [2.0, 1.0, 0.25]);
    assert_eq!(read.samples.warnings, [""; 0]);
    for field in [VcfField::Calls, VcfField::Dosages] {
        assert!(with(&records, |all| all.vcf_field = Some(field)).unwrap().doubts.is_empty());
    }
}
