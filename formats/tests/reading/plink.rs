//! PLINK's text tables, its family IDs and its codes for missing values.

use amcr_formats::input::Source;

use crate::matching::{assert_paired, mouse, x_with, y_with};
use crate::support::*;

#[test]
fn a_traw_file_has_its_alleles_and_its_samples_in_columns() {
    let traw = "CHR\tSNP\t(C)M\tPOS\tCOUNTED\tALT\t0_m1\t0_m2\t0_m3\n\
                1\trs1\t0.5\t100\tG\tA\t0\t1\tNA\nX\t.\t0\t200\tT\tC\t2\t0.25\t0\n";
    let read = read(&[traw, "id,c\nm3,3\nm2,2\nm1,1\n"]);
    assert_eq!(read.ids, ["m1", "m2", "m3"]);
    assert_holds(&read.x, &[("rs1", [0.0, 1.0, NA]), ("X:200:C:T", [2.0, 0.25, 0.0])]);
    assert_eq!(read.x.alleles.unwrap()[0].counted, "G");
}

#[test]
fn a_table_without_a_header_is_matched_by_its_second_column() {
    let number = |i: usize| (1000 + i).to_string();
    let families: [&dyn Fn(usize) -> String; 6] = [
        &|_| "0".to_owned(),
        &number,
        &|i| format!("F{i}"),
        &|i| (i / 3).to_string(),
        &|i| (i + 40).to_string(),
        // Each family is named after one of its members.
        &|i| number(i.div_ceil(2) * 2),
    ];
    for (id, family) in
        [&number as &dyn Fn(_) -> _, &mouse].into_iter().flat_map(|id| families.map(|f| (id, f)))
    {
        for values in ["0.25 -1e-3", "37 1", "NA b1"] {
            let row = |i| format!("{} {} {i} {values}", family(i), id(i));
            let adjust = table("", 12, |line| row(line * 5 % 13));
            let read = read(&[x_with(id), y_with(id), adjust.clone()]);
            assert_eq!(read.adjust.unwrap().values.row(0), read.x.values.row(0), "{adjust}");
            assert!(!read.warnings.concat().contains("position"), "{adjust}");
        }
    }
}

#[test]
fn alone_such_a_table_is_known_by_its_name_or_its_zeros() {
    let rows =
        |family: fn(usize) -> usize| table("", 12, |i| format!("{} {} 0.5", family(i), 113 - i));
    assert_eq!(alone(rows(|_| 0)).ids[0], "101");
    let files = Files::new();
    let path = files.write("pcs.eigenvec", rows(|i| i));
    let read = read_path(&path, Source::new(&path)).unwrap();
    assert_eq!((&*read.ids[0], read.x.names.len()), ("101", 1));
}

#[test]
fn a_first_column_of_ids_is_not_taken_for_families() {
    let number = |i: usize| i.to_string();
    let ages = table("", 12, |i| format!("{i} {} 0.5", i + 5));
    let read =
        gather(&[("x", &x_with(number)), ("y", &y_with(number)), ("adjust.cov", &ages)], |_| {});
    let read = read.unwrap().samples;
    assert_eq!(read.adjust.unwrap().values.row(0), &read.x.values.row(0) + 5.0);
}

/// Four families of three, whose members are all called 1, 2 and 3.
fn families(heading: &str, line_of: fn(usize) -> usize) -> String {
    table(heading, 12, |line| {
        let i = line_of(line);
        format!("F{} {} {i}.5", i.div_ceil(3), (i - 1) % 3 + 1)
    })
}

#[test]
fn one_id_in_two_families_is_two_samples() {
    let x = families("FID IID a", |i| i);
    let y = families("#FID IID c", |i| 13 - i);
    let joined = y.replacen("#FID IID", "id", 1).replace("F1 ", "F1:").replace("F2 ", "F2:");
    let joined = joined.replace("F3 ", "F3:").replace("F4 ", "F4:");
    for y in [y, families("", |i| 13 - i), joined.replace(':', "_"), joined] {
        let read = read(&[&x, &y]);
        assert_paired(&read, 12);
        assert_eq!(read.ids[3], "F2_1");
    }
    assert_mentions(
        &refusal(&[&x, "id,c\n1,1\n2,2\n3,3\n"]),
        &["no sample in common", "'1' could be 'F1_1' or 'F2_1'"],
    );
    assert_mentions(&refusal_alone(x + "F2 1 0.5\n"), &["'F2_1' comes twice"]);
}

#[test]
fn a_namesake_in_another_family_is_another_person() {
    let with = |name: &str, family: &dyn Fn(usize) -> String| {
        table(&format!("FID IID {name}"), 12, |i| format!("{} {} {i}", family(i), mouse(i)))
    };
    let x = with("a", &|i| format!("F{}", i / 3));
    let read_beside = |y: String| read(&[&x, &y]);
    let moved = read_beside(x.replace("F1 m04", "F9 m04"));
    assert_paired(&moved, 11);
    assert_warns(&moved.warnings, &["did not match 1 sample with another family ID"]);
    for idle in [with("c", &|_| "0".to_owned()), with("c", &mouse)] {
        let read = read_beside(idle);
        assert_eq!((read.ids.len(), read.warnings.len()), (12, 0));
    }
    assert_warns(
        &read_beside(with("c", &|i| i.to_string())).warnings,
        &["matched 12 samples with another family ID"],
    );
}

#[test]
fn plinks_codes_are_missing_where_plink_says_so() {
    let rows = ["1 0 1 a", "2 1 0 NONE", "0 2 -9.0 b", "1 2 1 a", "2 1 0 b"];
    let text = table("#FID IID SEX status smokes site", 5, |i| format!("0 m{i} {}", rows[i - 1]));
    let read = read(&[&text, &text, &text]);
    let (sex, smokes) = (("SEX", [1.0, 2.0, NA, 1.0, 2.0]), ("smokes", [1.0, 0.0, NA, 1.0, 0.0]));
    assert_holds(&read.x, &[sex, ("status", [0.0, 1.0, 2.0, 2.0, 1.0]), smokes]);
    assert_holds(&read.y, &[sex, ("status", [NA, 1.0, 2.0, 2.0, 1.0]), smokes]);
    let levels: Vec<_> =
        read.adjust.unwrap().terms.into_iter().filter_map(|term| term.level).collect();
    assert_eq!(levels, ["a", "b"]);
    assert_warns(&read.warnings, &["NONE is PLINK's code", "read so in SEX, status"]);
}

#[test]
fn a_bed_file_has_families_and_may_strike_out_a_variant() {
    let files = Files::new();
    let bed = files.write("g.bed", [0x6c, 0x1b, 0x01, 0b11_10_00, 0b00_00_00]);
    files.write("g.bim", "1 rs1 0 10 A G\n1 rs2 0 -20 T C\n");
    files.write("g.fam", "B 1 0 0 1 -9\nA 1 0 0 1 -9\nA 2 0 0 2 -9\n");
    let read = read_path(&bed, Source::new(&bed)).unwrap();
    assert_eq!(read.ids, ["A_1", "A_2", "B_1"]);
    assert_holds(&read.x, &[("rs1", [1.0, 0.0, 2.0])]);
    assert_warns(&read.warnings, &["negative position, as PLINK does: rs2"]);
}

#[test]
fn a_title_does_not_hide_the_format() {
    for text in [
        "FID IID PAT MAT SEX PHENOTYPE a_G\nF m1 0 0 1 2 0\nF m2 0 0 2 1 2\n",
        "CHR SNP (C)M POS COUNTED ALT m1 m2\n1 a 0 10 G A 0 2\n",
    ] {
        let read = alone(format!("Genotypes 2021\n\n{text}"));
        assert_holds(&read.x, &[("a", [0.0, 2.0])]);
        assert_eq!(read.x.alleles.unwrap()[0].counted, "G");
        assert_warns(&read.warnings, &["'Genotypes 2021') was passed over"]);
    }
}

#[test]
fn ids_that_were_saved_as_fractions_are_never_adjusted_for() {
    let number = |i: usize| (100 + i).to_string();
    let adjust = table("", 12, |i| format!("0.0 {}.0 0.{i}", 113 - i));
    let files = [x_with(number), x_with(number), adjust];
    assert_mentions(&refusal(&files), &["looks like the sample IDs"]);
}
