//! X in several files.

use amcr_common::Status;
use amcr_common::packed::Stored;
use amcr_formats::input::{
    DoubtKind, Gathered, Haploid, InputFile, Missing, Origin, Selection, Source, StoredMatrix,
    gather_stored,
};

use crate::formats::vcf;
use crate::support::*;

const RECORDS: [&str; 3] =
    ["10 rs1 A G GT 0/0 0/1 1/1", "20 . C T GT 0/1 1 ./.", "30 rs3 G A DS 0.25 1 1.5"];
/// The last two, with the samples in the order m3, m1, m2.
const ROTATED: [&str; 2] = ["20 . C T GT ./. 0/1 1", "30 rs3 G A DS 1.5 0.25 1"];

/// The files are named x1, x2 and so on.
fn joined(
    contents: &[&str],
    flags: impl FnOnce(&mut Selection),
) -> Result<Gathered<StoredMatrix>, String> {
    let files = Files::new();
    let paths: Vec<_> =
        contents.iter().zip(1..).map(|(text, i)| files.write(&format!("x{i}"), text)).collect();
    let x = paths.iter().map(|path| InputFile { source: Source::new(path), layer: None });
    let y = files.write("y", "id,c\nm1,1\nm2,2\nm3,4\n");
    let mut selection = selection();
    flags(&mut selection);
    gather_stored(Origin::Files(x.collect()), Origin::File(Source::new(&y)), None, None, &selection)
        .map_err(|error| files.message(error))
}

#[track_caller]
fn plainly(contents: &[&str]) -> Gathered<StoredMatrix> {
    joined(contents, |_| {}).unwrap_or_else(|message| panic!("{message}"))
}

fn rotated() -> String {
    vcf(&ROTATED).replace("m1\tm2\tm3", "m3\tm1\tm2")
}

#[test]
fn files_with_their_samples_in_any_order_give_their_concatenation() {
    let (whole, parts) = (plainly(&[&vcf(&RECORDS)]), plainly(&[&vcf(&RECORDS[..1]), &rotated()]));
    assert_eq!(parts.samples.x.digest(), whole.samples.x.digest());
    assert_eq!(parts.codings, whole.codings);
    assert!(matches!(parts.samples.x.values, Stored::Packed(_)));
    assert_eq!(parts.doubts[0].kind, DoubtKind::MixedPloidy);
    assert_eq!(parts.doubts[0].samples, ["m2"]);
}

#[test]
fn tables_are_joined_whichever_way_each_lies() {
    let whole = plainly(&["id,a,b,c\nm1,-1.1,2,7\nm2,3,-4.4,8\nm3,5,6,-9.9\n"]);
    let parts = plainly(&["id,a\nm1,-1.1\nm2,3\nm3,5\n", "id,m2,m3,m1\nb,-4.4,6,2\nc,8,-9.9,7\n"]);
    assert_eq!(parts.samples.x.digest(), whole.samples.x.digest());
}

#[test]
fn a_table_beside_genotypes_keeps_what_is_no_genotype_from_min_maf() {
    let table = "id,weight,rare\nm3,-7.5,0\nm2,80,0\nm1,71,0.1\n";
    let read =
        joined(&[table, &vcf(&RECORDS[..1])], |all| all.min_maf = Some(0.1)).unwrap().samples;
    assert!(matches!(read.x.values, Stored::Packed(_)));
    assert_eq!(read.x.values.view().row(0).to_vec(), [71.0, 80.0, -7.5]);
    assert_eq!(read.x.statuses, [Status::Used, Status::Rare, Status::Used]);
    assert_warns(&read.warnings, &["passes over 1 variable", "weight"]);
}

#[test]
fn each_file_is_recorded_with_the_digest_that_it_has_alone() {
    let first = vcf(&RECORDS[..1]);
    let read = plainly(&[&first, &rotated()]).samples;
    for (i, (text, variables)) in [(&first, 1), (&rotated(), 2)].into_iter().enumerate() {
        let (reading, alone) = (&read.readings["x"]["files"][i], plainly(&[text]).samples);
        assert!(reading["file"].as_str().unwrap().ends_with(&format!("x{}", i + 1)));
        assert_eq!(reading["digest"], alone.x.digest());
        assert_eq!(reading["variables"], variables);
        assert!(alone.readings["x"].get("files").is_none());
    }
}

#[test]
fn a_variant_in_two_files_is_named_by_its_id_or_by_its_site() {
    let again = vcf(&["20 other T C GT 0/1 0/0 0/0", "20 new C G GT 0/1 0/0 0/0"]);
    let again = again.replace("\n1\t", "\nchr1\t");
    let read = plainly(&[&vcf(&RECORDS), &again, "id,rs3\nm1,0\nm2,1\nm3,1\n"]).samples;
    assert_eq!(read.x.names.len(), 6);
    let repeats = read.warnings.iter().filter(|warning| warning.contains("it repeats"));
    let repeats: Vec<_> = repeats.collect();
    assert_eq!(repeats.len(), 2);
    assert_mentions(repeats[0], &["x2: it repeats 1 variant of", "x1, and both are kept: other"]);
    assert_mentions(repeats[1], &["x3: it repeats 1 variant of", "x1, and both are kept: rs3"]);
}

#[test]
fn a_sample_that_one_file_lacks_is_left_out_and_named() {
    let (first, fewer) = (vcf(&RECORDS[..1]), "id,m3,m1\na,0,1\nb,2,1\n");
    let read = plainly(&[&first, fewer]).samples;
    assert_eq!(read.ids, ["m1", "m3"]);
    assert_warns(&read.warnings, &["x1: left out 1 sample that another file lacks: m2"]);
    let strangers = joined(&[&first, &rotated().replace("\tm", "\tk")], |_| {});
    assert_mentions(&strangers.err().unwrap(), &["x1 and x2 have no sample in common"]);
}

#[test]
fn a_fault_is_named_at_its_place_in_its_own_file() {
    let first = vcf(&RECORDS[..1]);
    let missing = joined(&[&first, &rotated()], |all| all.missing = Missing::Error);
    assert_mentions(&missing.err().unwrap(), &["x2, line 3, column 10", "'m3' is missing"]);
    let word = joined(&[&first, "id,a,b\nm1,0,1\nm2,1,1\nm3,two,0\n"], |_| {});
    assert_mentions(&word.err().unwrap(), &["x2, line 4, column 2", "'two'"]);
}

#[test]
fn haploid_single_is_refused_if_any_file_cannot_count_so() {
    let traw = "CHR\tSNP\t(C)M\tPOS\tCOUNTED\tALT\t0_m1\t0_m2\t0_m3\nX\tb\t0\t5\tA\tG\t0\t2\t1\n";
    let single = |all: &mut Selection| all.instructions.haploid = Some(Haploid::Single);
    let refusal = joined(&[&vcf(&RECORDS), traw], single).err().unwrap();
    assert_mentions(&refusal, &["x2: ", "cannot apply"]);
}
