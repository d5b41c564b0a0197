//! Files that are cut, that claim too much, or that are changed at random.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer run of the last kind.

use amcr_formats::input::{Source, inspect};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::bgen::{IDS, unusual_variants, usual_variants};
use super::bgen_writer::{bgen, old_bgen};
use super::pgen::other_storage_modes;
use super::{Fileset, fileset, stored, stored_pgen};
use crate::support::{Files, assert_mentions, table};
use crate::writers::gzip;

fn pgen_sets() -> Vec<Fileset> {
    [stored_pgen("calls"), stored_pgen("dosages")]
        .into_iter()
        .chain(other_storage_modes())
        .collect()
}

fn bgen_sets() -> Vec<Fileset> {
    let written = [(0, &IDS[..]), (0, &[]), (1, &IDS), (2, &[])]
        .map(|(compression, ids)| bgen(compression, ids, &unusual_variants()));
    let written = written
        .into_iter()
        .chain([old_bgen(&[[0, 32768, 0]; 3]), bgen(0, &IDS, &usual_variants())]);
    let written = written.map(|file| fileset(&[("g.bgen", &file)]));
    written.chain([stored("dosages", &["bgen", "sample"])]).collect()
}

/// Compressed, the file's size is as unknown as that of a pipe.
fn inspected(set: &Fileset, is_compressed: bool) -> Result<Value, String> {
    let files = Files::new();
    let paths: Vec<_> = set.iter().map(|(name, bytes)| files.write(name, bytes)).collect();
    if is_compressed {
        files.write(&set[0].0, gzip(&set[0].1));
    }
    inspect(&Source::new(&paths[0])).map(|found| json!(found)).map_err(|error| files.message(error))
}

#[test]
fn a_file_that_is_cut_anywhere_or_goes_on_is_refused_with_the_place() {
    for mut set in pgen_sets().into_iter().chain(bgen_sets()) {
        let whole = set[0].1.clone();
        // Before its signature it is no such file, and a footer is not read.
        let has_footer = whole.starts_with(b"\x6c\x1b\x11");
        let ends =
            if set[0].0 == "g.pgen" { 3 } else { 20 }..whole.len() - 2 * usize::from(has_footer);
        for end in ends.step_by(1 + whole.len() / 150) {
            set[0].1 = whole[..end].to_vec();
            assert_mentions(&inspected(&set, end % 2 == 0).unwrap_err(), &[", byte ", "truncated"]);
        }
        set[0].1 = [&whole[..], &[0]].concat();
        if !has_footer {
            assert_mentions(&inspected(&set, false).unwrap_err(), &["more follows"]);
        }
    }
}

#[test]
fn a_count_or_length_that_the_file_cannot_hold_is_damage_and_not_a_lack_of_memory() {
    let pgens = pgen_sets().into_iter().take(4).map(|set| (set, &[3, 7][..]));
    let bgens = bgen_sets().into_iter().take(5).map(|set| (set, &[0, 4, 8, 12][..]));
    // The lengths of the first variant's first allele, of its block, and of that when inflated.
    let within = (bgen_sets().swap_remove(3), &[49, 59, 63][..]);
    for (set, places) in pgens.chain(bgens).chain([within]) {
        for (&place, claim) in places.iter().flat_map(|at| [(at, 40_000_000), (at, u32::MAX)]) {
            let mut set = set.clone();
            set[0].1[place..][..4].copy_from_slice(&claim.to_le_bytes());
            assert_mentions(&inspected(&set, false).unwrap_err(), &[", byte ", "damaged"]);
        }
    }
}

/// A kind of change, its place and its bytes.
type Mutation = (u8, Index, [u8; 4]);

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let byte = || prop_oneof![any::<u8>(), select(vec![0, 1, 2, 3, 0x7f, 0x80, 0xff, b',', b'\n'])];
    vec((0..16u8, any::<Index>(), [byte(), byte(), byte(), byte()]), 1..4)
}

/// Most keep the length, or the header alone would refuse the file.
fn mutate(bytes: &mut Vec<u8>, &(kind, place, new): &Mutation) {
    let at = place.index(if kind % 4 == 0 { bytes.len().min(100) } else { bytes.len() });
    match kind {
        0..6 => bytes[at] ^= 1 << (new[0] % 8),
        6..11 => bytes[at] = new[0],
        11..14 => bytes[at..].iter_mut().zip(new).for_each(|(old, new)| *old = new),
        14 => bytes.insert(at, new[0]),
        _ => drop(bytes.remove(at)),
    }
}

/// Neither format has a checksum of its own, so some damage gives other values.
fn assert_survives(mut set: Fileset, victim: Option<Index>, all: &[Mutation], is_compressed: bool) {
    let victim = victim.map_or(0, |victim| victim.index(set.len()));
    all.iter().for_each(|mutation| mutate(&mut set[victim].1, mutation));
    match inspected(&set, is_compressed) {
        Ok(found) => assert!(found["sum"].is_number(), "{found}"),
        Err(message) => assert!(!message.contains("memory"), "{message}"),
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_mutated_pgen_file_never_panics(
        set in select(pgen_sets()),
        victim in proptest::option::weighted(0.3, any::<Index>()),
        mutations in mutations(),
        is_compressed: bool,
    ) {
        assert_survives(set, victim, &mutations, is_compressed);
    }

    #[test]
    fn a_mutated_bgen_file_never_panics(
        set in select(bgen_sets()),
        victim in proptest::option::weighted(0.3, any::<Index>()),
        mutations in mutations(),
        is_compressed: bool,
    ) {
        assert_survives(set, victim, &mutations, is_compressed);
    }

    #[test]
    fn a_mutated_bed_file_is_refused_or_gives_the_calls_in_its_bytes(
        samples in 1..14usize,
        calls in vec(any::<u8>(), 5 * 4),
        mutations in mutations(),
        is_compressed: bool,
    ) {
        let (start, stride) = ([0x6c, 0x1b, 1], samples.div_ceil(4));
        let mut bed = [&start, &calls[..5 * stride]].concat();
        mutations.iter().for_each(|mutation| mutate(&mut bed, mutation));
        let bim = table("", 5, |j| format!("1 v{j} 0 {j} G A"));
        let fam = table("", samples, |i| format!("0 m{i} 0 0 0 -9"));
        let found = inspected(&fileset(&[("g.bed", &bed), ("g.bim", &bim), ("g.fam", &fam)]), is_compressed);
        match bed.strip_prefix(&start) {
            Some(calls) if calls.len() == 5 * stride => {
                let codes = calls.chunks(stride).flat_map(|row| (0..samples).map(|i| row[i / 4] >> (i % 4 * 2) & 3));
                let count = |code| codes.clone().filter(|&found| found == code).count();
                let found = found.unwrap();
                assert_eq!(found["missing"], count(1));
                assert_eq!(found["sum"], (2 * count(0) + count(2)) as f64);
            }
            Some(_) => assert_mentions(&found.unwrap_err(), &["g.bed", "its size does not suit"]),
            None => assert!(found.is_err() || found.is_ok_and(|found| found["format"] != "plink")),
        }
    }
}
