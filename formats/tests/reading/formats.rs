//! The formats of genomics, and compression.

use amcr_formats::input::{Samples, Source};

use crate::support::*;
use crate::writers::{BGZIP_END, archive, bgzip, gzip, npy, workbook_parts};

pub(crate) const VCF_HEADER: &str =
    "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tm1\tm2\tm3\n";

/// Each record is `POS ID REF ALT FORMAT` and three calls.
pub(crate) fn vcf(records: &[&str]) -> String {
    let line = |record: &&str| {
        let fields: Vec<_> = record.split(' ').collect();
        format!("1\t{}\t.\tq10\t.\t{}\n", fields[..4].join("\t"), fields[4..].join("\t"))
    };
    records.iter().map(line).fold(VCF_HEADER.to_owned(), |text, line| text + &line)
}

fn alleles(read: &Samples) -> Vec<String> {
    read.x.alleles.iter().flatten().map(|one| format!("{}/{}", one.counted, one.other)).collect()
}

#[test]
fn vcf_gives_a_variable_for_each_alt_from_ds_or_else_gt() {
    let read = alone(vcf(&[
        "10 rs1 A G GT 0/0 0|1 1/1",
        "20 rs2 A G GT:GQ:DS 0/0:9:0.25 0/1:9:. 1/1",
        "30 rs3 C G,T GT 1/2 2|2 ./.",
        "40 . C . GT 0/0 0/0 0/0",
        "50 . T TA GT 1 0/1/1 ./1",
        "60 rs1 A C,T DS 0.5,1.5 0,0 .",
        "70 rs7 A C DP 3 4 5",
    ]));
    assert_holds(
        &read.x,
        &[
            ("rs1", [0.0, 1.0, 2.0]),
            ("rs2", [0.25, 1.0, 2.0]),
            ("rs3", [1.0, 0.0, NA]),
            ("1:30:C:T", [1.0, 2.0, NA]),
            ("1:50:T:TA", [1.0, 2.0, NA]),
            ("1:60:A:C", [0.5, 0.0, NA]),
            ("1:60:A:T", [1.5, 0.0, NA]),
            ("rs7", [NA, NA, NA]),
        ],
    );
    assert_eq!(alleles(&read)[2..5], ["G/C", "T/C", "TA/T"]);
    assert_warns(
        &read.warnings,
        &["1 variable without a name, as 1:50:T:TA", "3 variables with a repeated name"],
    );
}

#[test]
fn a_broken_vcf_is_refused_at_the_place() {
    for (text, parts) in [
        (vcf(&["10 rs1 A G GT 0/0 0/2 1/1"]), &["line 3, column 11", "'0/2'"][..]),
        (vcf(&["10 rs1 A G GT 0/0 A/G 1/1"]), &["line 3, column 11"]),
        (vcf(&["10 rs1 A G DS 0 1 inf"]), &["line 3, column 12"]),
        (vcf(&["10 rs1 A G GT 0/0 0/1"]), &["line 3: 11 fields, where the header has 12"]),
        (vcf(&["10 rs1 A G GT 0/0 0/1 0/0 0/0"]), &["line 3: 13 fields"]),
        (vcf(&["10 rs1 A G GT 0/0 0/1 1/1"]).repeat(2), &["line 4", "bcftools concat"]),
        (VCF_HEADER.replace("\tFORMAT\tm1\tm2\tm3", ""), &["no samples"]),
        (VCF_HEADER.to_owned(), &["no variant"]),
    ] {
        assert_mentions(&refusal_alone(text), parts);
    }
}

#[test]
fn plink_counts_the_first_allele_of_the_individuals() {
    let files = Files::new();
    let bed = files.write("g.v1.bed", [0x6c, 0x1b, 0x01, 0b11_10_01_00, 0b10, 0b00_00_11_11, 0b01]);
    let error = |path| files.message(read_path(path, Source::new(path)).err().unwrap());
    assert_mentions(&error(&bed), &["no g.v1.fam beside it"]);
    let bim = files.write("g.v1.bim", "1\trs1\t0\t10\tA\tG\n2\t.\t0\t20\tT\tC\n");
    files.write("g.v1.fam", table("", 5, |i| format!("family m{i} 0 0 1 -9")));
    for path in [&bed, &bim, &bed.with_extension("")] {
        let read = read_path(path, Source::new(path)).unwrap();
        assert_eq!(read.ids, ["m1", "m2", "m3", "m4", "m5"]);
        assert_holds(
            &read.x,
            &[("rs1", [2.0, NA, 1.0, 0.0, 1.0]), ("2:20:C:T", [0.0, 0.0, 2.0, 2.0, NA])],
        );
        assert_eq!(alleles(&read), ["A/G", "T/C"]);
    }
    files.write("g.v1.fam", table("", 9, |i| format!("family m{i} 0 0 1 -9")));
    assert_mentions(&error(&bed), &["2 variants", "9 samples", "truncated"]);
}

#[test]
fn plinks_text_files_have_their_samples_in_rows() {
    let raw = alone(
        "FID IID PAT MAT SEX PHENOTYPE rs_1_A rs2_T(/C)\nf m1 0 0 1 -9 2 NA\nf m2 0 0 2 -9 0 1\n",
    );
    assert_eq!(raw.ids, ["m1", "m2"]);
    assert_holds(&raw.x, &[("rs_1", [2.0, 0.0]), ("rs2", [NA, 1.0])]);
    assert_eq!(alleles(&raw), ["A/", "T/C"]);

    let phenotypes = alone("FID IID bmi\n1 m1 21.5\n2 m2 -9\n");
    assert_holds(&phenotypes.x, &[("bmi", [21.5, NA])]);
    assert_warns(&phenotypes.warnings, &["-9 is PLINK's code for missing"]);
}

#[test]
fn annotations_of_expression_formats_are_no_data() {
    for (format, text) in [
        ("bed", "#Chr\tstart\tend\tID\tm1\tm2\n1\t5\t6\ta\t1.5\t3\n1\t7\t8\tb\t2\t4.5\n"),
        (
            "bed",
            "#chr\tstart\tend\tpid\tlen\tsense\tm1\tm2\nX\t5\t6\ta\t90\t+\t1.5\t3\n1\t7\t8\tb\t80\t-\t2\t4.5\n",
        ),
        (
            "gct",
            "#1.2\t\t\n2\t2\t\t\nName\tDescription\tm1\tm2\na\t7\t1.5\t3\nb\tthe other\t2\t4.5\n",
        ),
        (
            "gct",
            "#1.3\n2\t2\t1\t1\nid\tsize\tm1\tm2\ndose\t-666\t10\t20\na\t7\t1.5\t3\nb\t8\t2\t4.5\n",
        ),
        ("cbioportal", "Hugo_Symbol\tEntrez_Gene_Id\tm1\tm2\na\t11\t1.5\t3\n\tb\t2\t4.5\n"),
        (
            "firehose",
            "Hybridization REF\tm1\tm2\nComposite Element REF\tlog2 ratio\tlog2 ratio\na\t1.5\t3\nb\t2\t4.5",
        ),
        (
            "firehose",
            "Hybridization REF\tm1\tm1\tm2\tm2\nComposite Element REF\tBeta_Value\tChromosome\tBeta_Value\tChromosome\n\
             a\t1.5\t16\t3\t16\nb\t2\tX\t4.5\tX\n",
        ),
    ] {
        let read = alone(text);
        assert_eq!(read.readings["x"]["format"], format);
        assert_eq!(read.ids, ["m1", "m2"], "{text}");
        assert_holds(&read.x, &[("a", [1.5, 3.0]), ("b", [2.0, 4.5])]);
        assert_eq!(read.warnings, [""; 0]);
    }
}

#[test]
fn matrixeqtl_files_have_their_samples_in_columns() {
    let read = read(&[
        "snpid\tm1\tm2\tm3\r\nrs1\t0\t1\t2\r\n",
        "geneid\tm3\tm2\tm1\r\na\t1.5\t2.5\t3.5\r\n",
        "\tm2\tm1\tm3\r\nage\t40\t30\t50\r\n",
    ]);
    assert_holds(&read.x, &[("rs1", [0.0, 1.0, 2.0])]);
    assert_holds(&read.y, &[("a", [3.5, 2.5, 1.5])]);
    assert_eq!(read.adjust.unwrap().values.as_slice().unwrap(), [30.0, 40.0, 50.0]);
}

#[test]
fn npy_is_read_in_either_order_and_any_numeric_type() {
    let (c, fortran) = ([1, 2, 3, 4, 5, 6], [1, 3, 5, 2, 4, 6]);
    let bytes = |values: [u8; 6], encode: fn(u8) -> Vec<u8>| values.map(encode).concat();
    for file in [
        npy("<f8", false, "(3, 2)", &bytes(c, |v| f64::from(v).to_le_bytes().into())),
        npy("<f4", true, "(3, 2)", &bytes(fortran, |v| f32::from(v).to_le_bytes().into())),
        npy(">i4", false, "(3, 2)", &bytes(c, |v| i32::from(v).to_be_bytes().into())),
        npy("<i8", true, "(3, 2)", &bytes(fortran, |v| i64::from(v).to_le_bytes().into())),
        gzip(&npy("|u1", false, "(3, 2)", &c)),
    ] {
        assert_holds(&alone(file).x, &[("x1", [1.0, 3.0, 5.0]), ("x2", [2.0, 4.0, 6.0])]);
    }
    assert_holds(&alone(npy("|i1", false, "(2,)", &[0xff, 2])).x, &[("x1", [-1.0, 2.0])]);
    let infinite = npy("<f8", false, "(1, 1)", &f64::INFINITY.to_le_bytes());
    assert_mentions(&refusal_alone(infinite), &["row 1, column 1", "inf"]);
    assert_mentions(&refusal_alone(npy("|O", false, "(1, 1)", &[0; 8])), &["'|O'", "astype"]);
    assert_mentions(&refusal_alone(npy("|u1", false, "(1, 2, 3)", &c)), &["[1, 2, 3]"]);
}

#[test]
fn npy_written_by_python_2_is_read() {
    assert_holds(&alone(npy("|u1", false, "(2L, 1L)", &[1, 2])).x, &[("x1", [1.0, 2.0])]);
}

#[test]
fn npy_with_a_deeply_nested_or_endless_header_is_refused() {
    let endless = b"\x93NUMPY\x02\0\xff\xff\xff\xff{'descr': ".to_vec();
    for file in [npy("<f8", false, &"{".repeat(40), &[0; 8]), endless] {
        assert_mentions(&refusal_alone(file), &["header is not NumPy's"]);
    }
}

#[test]
fn a_header_that_claims_more_than_the_file_holds_is_refused() {
    let mut parts = workbook_parts(&[("one", "id\ta\nm1\t1\n")]);
    for (_, text) in &mut parts {
        *text = text.replace("uniqueCount=\"3\"", "uniqueCount=\"99999999999\"");
    }
    for file in [
        npy("<f8", false, "(40000000, 40000000)", &[0; 8]),
        gzip(&npy("<f8", false, "(10, 10)", &[0; 8])),
        npy("<f8", false, "(18446744073709551615, 2)", &[0; 8]),
        b"#1.2\n4000000000\t1\nName\tDescription\tm1\na\t\t1\n".to_vec(),
        b"#1.2\n1\t4000000000\nName\tDescription\tm1\na\t\t1\n".to_vec(),
        archive(&parts),
    ] {
        assert_mentions(&refusal_alone(file), &["header claims"]);
    }
}

#[test]
fn compressed_data_that_is_cut_anywhere_is_refused() {
    let text = table("id,a", 20, |i| format!("m{i:02},{}", i % 10));
    for whole in [gzip(text.as_bytes()), bgzip(text.as_bytes(), 5 + 6 * 10)] {
        assert_eq!(alone(&whole).ids.len(), 20);
        for end in 2..whole.len() {
            assert_mentions(&refusal_alone(&whole[..end]), &["truncated"]);
        }
    }
    let blocks = bgzip(text.as_bytes(), 1000);
    assert_mentions(
        &refusal_alone(blocks.strip_suffix(BGZIP_END).unwrap()),
        &["end-of-file block"],
    );
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_on() {
    for (file, parts) in [
        (gzip(b"BCF\x02\x01"), ["BCF of another version", "write VCF"]),
        (gzip(b"X\n\0\0\0\x03"), [".rds", "write.csv"]),
        (b"\xd0\xcf\x11\xe0\xa1\xb1".to_vec(), [".xls", "save it as .xlsx"]),
        (b"\x6c\x1b\x00\x01".to_vec(), ["sample-major", "--make-bed"]),
        (b"<!DOCTYPE html>".to_vec(), ["web page", "download"]),
        (archive(&[("x.csv".into(), "a".into())]), ["zip archive", "unpack"]),
        (vec![0; 100], ["binary", "text table"]),
    ] {
        assert_mentions(&refusal_alone(file), &parts);
    }
}
