//! BGEN, and its `.sample` file.

use amcr_formats::input::{DoubtKind, Gathered, Haploid};

use super::bgen_writer::{Variant, bgen, old_bgen};
use super::{assert_alike, fileset, read, read_with, refusal, stored};
use crate::support::{NA, assert_holds, assert_mentions, assert_warns, gather};
use crate::writers::gzip;

pub(super) const IDS: [&str; 3] = ["m1", "m2", "m3"];
const Y: &str = "id,c\nm1,1\nm2,2\nm3,3\n";
/// A probability of 1 at 8 bits, and the flag of a missing sample.
const ONE: u64 = 255;
const MISSING: u8 = 0x80;

#[track_caller]
fn read_beside_y(file: &[u8]) -> Gathered {
    gather(&[("x", &file), ("y", &Y)], |_| {}).unwrap()
}

fn plain() -> [Variant; 1] {
    [Variant::new("a", "A,G", &[(2, &[ONE, 0]), (2, &[0, ONE]), (2, &[0, 0])])]
}

/// Of two alleles and two copies, phased and not, in whole bytes and across them.
pub(super) fn usual_variants() -> Vec<Variant> {
    let variant = |(rsid, is_phased, bits)| {
        let fifth = ((1_u64 << bits) - 1) / 5;
        let samples: [(_, &[_]); 3] =
            [(2, &[fifth, 2 * fifth]), (MISSING | 2, &[0, 0]), (2, &[0, 5 * fifth])];
        Variant { is_phased, bits, ..Variant::new(rsid, "A,G", &samples) }
    };
    [("a", false, 8), ("b", true, 8), ("c", false, 12), ("d", true, 12)].map(variant).into()
}

pub(super) fn unusual_variants() -> Vec<Variant> {
    let phased = |variant| Variant { is_phased: true, ..variant };
    let triploid = [0, 0, 0, 0, 0, 0, ONE, 0, 0];
    vec![
        Variant::new("ploidies", "A,G", &[(1, &[51]), (4, &[0, 0, 0, ONE]), (0, &[])]),
        Variant::new("gap", "A,G", &[(MISSING | 3, &[0; 3]), (2, &[51, 102]), (2, &[128, 128])]),
        Variant::new("alone", "A", &[(2, &[]), (2, &[]), (2, &[])]),
        Variant::new("three", "A,C,T", &[(2, &[0, 0, 0, 51, 102]), (3, &triploid), (1, &[0, ONE])]),
        phased(Variant::new("phased", "A,G", &[(2, &[ONE, 51]), (1, &[0]), (3, &[0, 0, ONE])])),
        Variant {
            id: "by_id",
            ..phased(Variant::new(
                ".",
                "A,C,T",
                &[(2, &[0, ONE, 0, 0]), (1, &[51, 102]), (MISSING | 1, &[0, 0])],
            ))
        },
    ]
}

#[test]
fn what_plink_wrote_is_read_as_its_vcf_is() {
    let expected = read(&stored("dosages", &["vcf"]));
    for extensions in [&["bgen"][..], &["bgen", "sample"]] {
        assert_alike(&read(&stored("dosages", extensions)), &expected, 2.0 / 65535.0);
    }
}

#[test]
fn any_ploidy_phase_and_number_of_alleles_is_read_in_any_compression() {
    let files = [0, 1, 2].map(|compression| bgen(compression, &IDS, &unusual_variants()));
    for file in files.iter().chain([&gzip(&files[0])]) {
        let read = read_beside_y(file).samples;
        assert_holds(
            &read.x,
            &[
                ("ploidies", [0.8, 3.0, NA]),
                ("gap", [NA, 1.2, 128.0 / 255.0]),
                ("three", [0.4, 2.0, 1.0]),
                ("1:4:A:T", [1.4, 1.0, 0.0]),
                ("phased", [0.8, 1.0, 2.0]),
                ("by_id", [1.0, 0.4, NA]),
                ("1:6:A:T", [1.0, 0.4, NA]),
            ],
        );
        let alleles = &read.x.alleles.unwrap()[0];
        assert_eq!([&alleles.counted, &alleles.other], ["G", "A"]);
    }
}

#[test]
fn diploid_samples_are_read_also_where_the_signature_is_zeros() {
    // A sample with no value at all would be left out.
    let mut variants = usual_variants();
    variants.extend(plain().map(|variant| Variant { rsid: "e", ..variant }));
    let mut file = bgen(1, &IDS, &variants);
    let (unphased, phased) = ([1.2, NA, 1.0], [1.4, NA, 1.0]);
    for signature in [b"bgen", &[0; 4]] {
        file[16..20].copy_from_slice(signature);
        let expected = [
            ("a", unphased),
            ("b", phased),
            ("c", unphased),
            ("d", phased),
            ("e", [0.0, 1.0, 2.0]),
        ];
        assert_holds(&read_beside_y(&file).samples.x, &expected);
    }
}

#[test]
fn values_and_the_first_fault_follow_the_order_of_the_file_on_any_threads() {
    // Enough for three batches.
    let steps = (0..9000).map(|j| j % 251);
    let variant = |b| Variant::new(".", "A,G", &[(2, &[ONE - b, b]), (2, &[0, 0]), (2, &[0, 0])]);
    let mut variants: Vec<_> = steps.clone().map(variant).collect();
    let read = |variants: &[Variant], threads| {
        read_with(&fileset(&[("g.bgen", &bgen(0, &IDS, variants))]), |all| all.threads = threads)
    };
    for threads in [1, 3] {
        let x = read(&variants, threads).unwrap().x;
        assert_eq!(x.names[8999], "1:9000:A:G");
        assert!(x.values.column(0).iter().copied().eq(steps.clone().map(|b| b as f64 / 255.0)));
    }
    for at in [8000, 8200] {
        variants[at].samples[1].1 = vec![ONE, ONE];
    }
    assert_mentions(&read(&variants, 3).err().unwrap(), &["variant 8001, byte"]);
}

#[test]
fn any_bit_depth_is_read_and_a_certain_call_is_exact() {
    for bits in 1..=32 {
        let one = (1 << bits) - 1;
        let samples: [(_, &[_]); 3] = [(2, &[one, 0]), (2, &[0, one]), (2, &[one - 1, 0])];
        let file = bgen(1, &IDS, &[Variant { bits, ..Variant::new("a", "A,G", &samples) }]);
        assert_holds(&read_beside_y(&file).samples.x, &[("a", [0.0, 1.0, 2.0 / one as f64])]);
    }
}

#[test]
fn layout_one_is_read_and_samples_without_ids_are_matched_by_position() {
    let read = read_beside_y(&old_bgen(&[[0, 8192, 24576], [0; 3], [15000, 15000, 0]])).samples;
    assert_holds(&read.x, &[("a", [1.75, NA, 0.5])]);
    assert_warns(&read.warnings, &["no .sample file", "position"]);
}

#[test]
fn haploid_calls_count_as_in_a_vcf() {
    let file = bgen(0, &IDS, &[Variant::new("a", "A,G", &[(1, &[0]), (2, &[0, 0]), (1, &[ONE])])]);
    let single = read_beside_y(&file);
    assert_holds(&single.samples.x, &[("a", [1.0, 2.0, 0.0])]);
    assert!(single.doubts[0].kind == DoubtKind::MixedPloidy);
    let doubled =
        gather(&[("x", &file), ("y", &Y)], |all| all.instructions.haploid = Some(Haploid::Double));
    let doubled = doubled.unwrap();
    assert_holds(&doubled.samples.x, &[("a", [2.0, 2.0, 0.0])]);
    assert!(doubled.doubts.is_empty() && doubled.samples.warnings.is_empty());
}

#[test]
fn a_sample_file_names_the_samples_unless_it_contradicts_the_ids_inside() {
    let set = |ids: &[&str], sample: &str| {
        fileset(&[("g.bgen", &bgen(1, ids, &plain())), ("g.sample", &sample)])
    };
    let plinks = "ID_1 ID_2 missing sex\n0 0 0 D\nF m1 0 1\nF m2 0 2\nG m3 0 NA\n";
    let anonymous = ["(anonymous_sample_1)", "(anonymous_sample_2)", "(anonymous_sample_3)"];
    for ids in [&[][..], &IDS, &["F_m1", "F_m2", "G_m3"], &anonymous] {
        for sample in [plinks, "ID\n0\nm1\nm2\nm3\n"] {
            assert_eq!(read(&set(ids, sample)).ids, IDS);
        }
        assert_eq!(read(&set(ids, plinks)).warnings, [""; 0]);
    }
    assert_warns(
        &read(&set(&["7", "8", "9"], plinks)).warnings,
        &["differ from its own: 'm1' for '7'"],
    );
    for (ids, sample, cause) in [
        (["m2", "m1", "m3"], plinks, "g.sample has sample 'm2' in another place"),
        (["F_m2", "F_m1", "G_m3"], plinks, "g.sample has sample 'F_m2' in another place"),
        (IDS, "ID\n0\nm1\nm2\n", "it has 3 samples, and g.sample has 2 samples"),
        (IDS, "ID\nm1\nm2\nm3\n", "g.sample, line 2: the line of the columns' types is missing"),
    ] {
        assert_mentions(&refusal(&set(&ids, sample)), &[cause]);
    }
}

#[test]
fn impossible_probabilities_are_refused_at_their_variant() {
    let cases: [(&[u64], _); 3] =
        [(&[ONE, 9], "add up to more than 1"), (&[0], "too few"), (&[0; 3], "too many")];
    for (stored, cause) in cases {
        let [sound] = plain();
        let damaged = Variant::new("b", "A,G", &[(2, &[0, 0]), (2, stored), (2, &[0, 0])]);
        let set = fileset(&[("g.bgen", &bgen(0, &IDS, &[sound, damaged]))]);
        assert_mentions(&refusal(&set), &["g.bgen, variant 2 ('b'), byte 123:", cause]);
    }
    let mut file = bgen(0, &IDS, &plain());
    // The last sample's ploidy, before two bytes of form and six of probabilities.
    *file.iter_mut().nth_back(8).unwrap() = 1;
    assert_mentions(&refusal(&fileset(&[("g.bgen", &file)])), &["outside the variant's range"]);
}
