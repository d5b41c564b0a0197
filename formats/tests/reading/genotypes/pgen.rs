//! PLINK 2's `.pgen`, `.pvar` and `.psam`.

use amcr_formats::input::{Haploid, Placement, Source, VcfField, inspect};

use super::{Fileset, assert_alike, fileset, read, read_with, refusal, stored, stored_pgen};
use crate::support::{Files, NA, assert_holds, assert_mentions, assert_warns, gather};
use crate::writers::{gzip, zstd};

const PSAM: &str = "#IID\tSEX\nm1\t1\nm2\t2\nm3\t1\n";
/// Of 0, 1 and 2 copies.
const CALLS: u8 = 0b10_01_00;

/// For three samples, with a byte for each type and each length.
fn pgen(records: &[(u8, &[u8])]) -> Vec<u8> {
    let count = records.len() as u32;
    let mut file = [&[0x6c, 0x1b, 0x10], &count.to_le_bytes()[..], &[3, 0, 0, 0, 0x44]].concat();
    file.extend((20 + 2 * u64::from(count)).to_le_bytes());
    file.extend(records.iter().map(|&(record_type, _)| record_type));
    file.extend(records.iter().map(|(_, record)| record.len() as u8));
    file.extend(records.iter().flat_map(|(_, record)| *record));
    file
}

/// Each line of `sites` is `CHROM POS ID REF ALT`.
fn with_sites(pgen: Vec<u8>, sites: &str) -> Fileset {
    let pvar = format!("##a note\n#CHROM POS ID REF ALT\n{sites}\n");
    fileset(&[("g.pgen", &pgen), ("g.pvar", &pvar), ("g.psam", &PSAM)])
}

fn dosages(values: [u16; 3]) -> Vec<u8> {
    values.map(u16::to_le_bytes).concat()
}

/// Those that Debian's PLINK 2 does not write. Each has the values 0.25, 1 and a missing one.
pub(super) fn other_storage_modes() -> Vec<Fileset> {
    let record = [vec![0b11_01_00], dosages([1 << 12, 1 << 14, u16::MAX])].concat();
    let phases = dosages([0, 1 << 14, 1 << 15]);
    let start = |mode: u8, flags: u8| vec![0x6c, 0x1b, mode, 1, 0, 0, 0, 3, 0, 0, 0, flags];
    // With an allele count, and a flag for a provisional REF.
    let listed = |mode, offset: u64| {
        [&start(mode, 0xd4), &offset.to_le_bytes()[..], &[0x40, 7, 2, 1]].concat()
    };
    let extensions = [&[2, 1][..], &43u64.to_le_bytes(), &[1, b'w']].concat();
    let alone = [
        [&start(3, 0xc0), &[1][..], &record].concat(),
        [start(4, 0x40), record.clone(), phases].concat(),
        [listed(0x11, 36), extensions, record.clone(), vec![1, 0]].concat(),
    ];
    let mut indexed = with_sites([vec![0x6c, 0x1b, 0x20], record].concat(), "1 10 a A G");
    indexed.push(("g.pgen.pgi".to_owned(), listed(0x30, 3)));
    alone.into_iter().map(|file| with_sites(file, "1 10 a A G")).chain([indexed]).collect()
}

#[test]
fn what_plink_wrote_is_read_as_its_vcf_is() {
    for stem in ["calls", "dosages"] {
        assert_alike(&read(&stored_pgen(stem)), &read(&stored(stem, &["vcf"])), 0.0);
    }
}

#[test]
fn every_storage_mode_is_read() {
    for mut set in other_storage_modes() {
        let y = "id,c\nm1,1\nm2,2\nm3,3\n";
        set.iter_mut().for_each(|(name, _)| name.replace_range(..1, "x"));
        let mut files: Vec<(&str, &dyn AsRef<[u8]>)> = vec![("y", &y)];
        files.extend(set.iter().map(|(name, bytes)| (&**name, bytes as _)));
        assert_holds(&gather(&files, |_| {}).unwrap().samples.x, &[("a", [0.25, 1.0, NA])]);
    }
}

#[test]
fn any_of_the_three_files_names_the_set_and_each_may_be_compressed() {
    let mut set = stored_pgen("calls");
    let expected = read(&set);
    set[0].1 = gzip(&set[0].1);
    set[1] = ("g.pvar.zst".to_owned(), zstd(&set[1].1));
    let files = Files::new();
    let mut paths: Vec<_> = set.iter().map(|(name, bytes)| files.write(name, bytes)).collect();
    paths.push(paths[0].with_extension(""));
    for path in &paths {
        let found = serde_json::json!(inspect(&Source::new(path)).unwrap());
        assert_eq!(found["format"], "pgen");
        assert_eq!(found["variables"], expected.x.names.len());
    }
    assert_alike(&read(&set), &expected, 0.0);
    set.pop();
    assert_mentions(&refusal(&set), &["there is no g.psam beside it"]);
}

#[test]
fn a_psam_file_beside_its_genotypes_is_still_a_table_of_covariates() {
    let psam = "#IID\tage\nm1\t30\nm2\t41\nm3\t52\n";
    let (pgen, pvar) = (pgen(&[(0, &[CALLS])]), "1 a 0 10 G A\n");
    let files = Files::new();
    let [_, _, psam] =
        [("g.pgen", &pgen[..]), ("g.pvar", pvar.as_bytes()), ("g.psam", psam.as_bytes())]
            .map(|(name, bytes)| files.write(name, bytes));
    let mut request = amcr_formats::input::Request::new(&psam, &psam);
    request.adjust = Some(Source::new(&psam));
    let read = amcr_formats::input::read_samples(&request).unwrap();
    assert_holds(&read.x, &[("a", [0.0, 1.0, 2.0])]);
    assert_holds(&read.y, &[("age", [30.0, 41.0, 52.0])]);
    assert_eq!(read.adjust.unwrap().terms[0].variable, "age");
}

#[test]
fn bim_and_fam_serve_too_with_their_families_and_positions() {
    let pgen = pgen(&[(0, &[CALLS]), (0, &[CALLS]), (0, &[0]), (0, &[CALLS])]);
    let bim = "1 a 0 10 G A\n1 b 0 -20 T C\n1 c 0 30 . C\n2 d 0 40 0 C\n";
    let fam = "B 1 0 0 1 -9\nA 1 0 0 1 -9\nA 2 0 0 2 -9\n";
    let y = "#chr\tstart\tend\tid\tA_1\tA_2\tB_1\n1\t0\t1\tgene\t1\t2\t3\n";
    let read = gather(&[("x.fam", &fam), ("x.pgen", &pgen), ("x.bim", &bim), ("y", &y)], |_| {});
    let (read, [x, y]) = read.map(|read| (read.samples, read.located)).unwrap();
    assert_eq!(read.ids, ["A_1", "A_2", "B_1"]);
    assert_holds(&read.x, &[("a", [1.0, 2.0, 0.0]), ("d", [1.0, 2.0, 0.0])]);
    assert_warns(&read.warnings, &["negative position, as PLINK does: b"]);
    assert_eq!(
        crate::positions::variants(&Placement::of(x, &read.x.names, y, &read.y.names)),
        "1:10 2:40"
    );
    let alleles = &read.x.alleles.unwrap()[0];
    assert_eq!([&alleles.counted, &alleles.other], ["G", "A"]);
}

#[test]
fn calls_can_be_read_in_place_of_dosages() {
    let record = [vec![CALLS], dosages([1 << 12, 1 << 14, 7 << 12])].concat();
    let set = |alts: &str| with_sites(pgen(&[(0x40, &record)]), &format!("1 10 a A {alts}"));
    let calls = |set| read_with(&set, |all| all.vcf_field = Some(VcfField::Calls)).unwrap();
    assert_holds(&read(&set("G")).x, &[("a", [0.25, 1.0, 1.75])]);
    assert_holds(&calls(set("G")).x, &[("a", [0.0, 1.0, 2.0])]);
    assert_eq!(calls(set("G")).warnings, [""; 0]);
    assert_mentions(&refusal(&set("G,T")), &["variant 1 ('a'), byte 22", "`vcf_field: GT`"]);
    assert_holds(&calls(set("G,T")).x, &[("a", [0.0, 1.0, 2.0]), ("1:10:A:T", [0.0; 3])]);
}

#[test]
fn haploid_calls_are_told_by_chromosome_and_sex() {
    let calls = [[0b10_10_10], [0b01_10_10], [0b10_11_00], [0b10_10_00]];
    let uncertain = [vec![0b01_01_00], dosages([1 << 12, 1 << 14, 1 << 14])].concat();
    let records = calls.iter().map(|calls| (0, &calls[..])).chain([(0x40, &*uncertain)]);
    let sites = "PAR1 1 p A G\nX 2 x A G\nY 3 y A G\nMT 4 m A G\nX 5 d A G";
    let mut set = with_sites(pgen(&records.collect::<Vec<_>>()), sites);
    let counting = |set: &Fileset, haploid| read_with(set, |all| all.haploid = Some(haploid));
    let rows =
        |[x, y, m, d]: [[f64; 3]; 4]| [("p", [2.0; 3]), ("x", x), ("y", y), ("m", m), ("d", d)];
    let single = [[1.0, 2.0, 1.0], [0.0, NA, 1.0], [0.0, 1.0, 1.0], [0.125, 1.0, 0.5]];
    let double = [[2.0, 2.0, 1.0], [0.0, NA, 2.0], [0.0, 2.0, 2.0], [0.25, 1.0, 1.0]];
    assert_holds(&read(&set).x, &rows(single));
    assert_warns(&read(&set).warnings, &["kept 1 heterozygous call as 1"]);
    assert_holds(&counting(&set, Haploid::Double).unwrap().x, &rows(double));

    set[2].1 = b"#IID\nm1\nm2\nm3\n".to_vec();
    assert_holds(&read(&set).x, &rows([double[0], single[1], single[2], double[3]]));
    let refused = |set: &Fileset| counting(set, Haploid::Single).err().unwrap();
    assert_mentions(&refused(&set), &["sexes of its samples are unknown"]);
    set[1].1 = b"23 a 1 G A\n".repeat(5);
    assert_mentions(&refused(&set), &["may or may not be X"]);
}

#[test]
fn a_record_may_refer_to_one_of_an_earlier_batch_on_any_threads() {
    // Each run is more than two batches long, and ends with a variant that is left out.
    const PAIRS: usize = 4500;
    let (as_before, inverted, without_alt) = ((2, &[0][..]), (3, &[0][..]), (4, &[0][..]));
    let run = |calls| {
        [(0, calls)].into_iter().chain([as_before, inverted].repeat(PAIRS)).chain([without_alt])
    };
    let records: Vec<_> = [&[CALLS][..], &[0b01_00_10]].into_iter().flat_map(run).collect();
    let has_alt = |j: &usize| records[j - 1] != without_alt;
    let site = |j| format!("1 {j} v{j} A {}\n", if has_alt(&j) { "G" } else { "." });
    let set = with_sites(pgen(&records), &(1..=records.len()).map(site).collect::<String>());
    let names: Vec<_> = (1..=records.len()).filter(has_alt).map(|j| format!("v{j}")).collect();
    let rows = [[0.0, 1.0, 2.0], [2.0, 0.0, 1.0]]
        .map(|row| [vec![row], [row, row.map(|copies| 2.0 - copies)].repeat(PAIRS)].concat());
    for threads in [1, 3] {
        let x = read_with(&set, |all| all.threads = threads).unwrap().x;
        assert!(x.names == names && x.values.iter().eq(rows.concat().as_flattened()));
    }
}

#[test]
fn lists_that_belong_to_another_file_are_refused() {
    let mut set = with_sites(pgen(&[(0, &[CALLS])]), "1 10 a A G\n1 20 b A G");
    assert_mentions(&refusal(&set), &["it has 1 variant, and g.pvar has 2 variants"]);
    set[2].1.extend(b"m4\t1\n");
    assert_mentions(&refusal(&set), &["it has 3 samples, and g.psam has 4 samples"]);
    set[2].1.extend(b"m5\n");
    assert_mentions(&refusal(&set), &["g.psam, line 6: 1 field, where 2 are needed"]);
}

#[test]
fn a_damaged_record_is_refused_at_its_byte() {
    let cases: [(u8, &[u8], &str, usize, &str); 13] = [
        (0, &[CALLS, 0], "G", 1, "longer than its contents"),
        (1, &[4, 0, 0], "G", 0, "unknown pair"),
        (2, &[0], "G", 0, "refers to an earlier one"),
        (4, &[4], "G", 1, "more samples than the file"),
        (4, &[1, 3, 1], "G", 3, "out of range"),
        (4, &[2, 1, 5, 0], "G", 4, "out of order"),
        (5, &[0], "G", 0, "unknown type"),
        (0x08, &[CALLS, 0xf0, 1], "G", 1, "ALT allele that the list of variants lacks"),
        (0x08, &[CALLS, 0x0f, 1, 0x0f], "C,G,T", 4, "ALT allele that the list of variants lacks"),
        (0x08, &[CALLS, 0xf1, 1, 0], "G,T", 4, "contradict its call"),
        (0x10, &[CALLS], "G", 1, "ends too soon"),
        (0x10, &[CALLS, 0b100], "G", 2, "too many bits"),
        (0x60, &[CALLS, 1, 1, 0x80], "G", 2, "above 2"),
    ];
    for (record_type, record, alts, byte, cause) in cases {
        let set = with_sites(pgen(&[(record_type, record)]), &format!("1 10 a A {alts}"));
        let place = format!("g.pgen, variant 1 ('a'), byte {}:", 22 + byte);
        assert_mentions(&refusal(&set), &[&place, cause]);
    }
}

#[test]
fn a_header_in_lower_case_is_not_taken_for_a_comment() {
    let mut set = stored_pgen("dosages");
    let expected = read(&set);
    for (_, list) in &mut set[1..] {
        let text = String::from_utf8(list.clone()).unwrap();
        *list = text.replace("#CHROM", "#chrom").replace("#IID", "#iid").into_bytes();
    }
    assert_alike(&read(&set), &expected, 1e-12);
}
