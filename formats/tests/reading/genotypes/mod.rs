//! PGEN and BGEN. PLINK 2 wrote those in `files` from the VCFs beside them, through
//! `reference/compare_genotypes.py`.

mod bgen;
mod bgen_writer;
mod damage;
mod pgen;
mod public_files;

use std::fs;

use amcr_formats::input::{Instructions, Origin, Samples, Source, gather_samples};

use crate::support::{Files, selection};

/// By name. The first is the one that the user gives.
type Fileset = Vec<(String, Vec<u8>)>;

fn fileset(files: &[(&str, &dyn AsRef<[u8]>)]) -> Fileset {
    files.iter().map(|(name, bytes)| ((*name).to_owned(), bytes.as_ref().to_vec())).collect()
}

fn stored(stem: &str, extensions: &[&str]) -> Fileset {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reading/genotypes/files");
    let file =
        |ending| (format!("g.{ending}"), fs::read(format!("{folder}/{stem}.{ending}")).unwrap());
    extensions.iter().map(file).collect()
}

fn stored_pgen(stem: &str) -> Fileset {
    stored(stem, &["pgen", "pvar", "psam"])
}

/// As both X and Y.
fn read_with(set: &Fileset, instruct: impl FnOnce(&mut Instructions)) -> Result<Samples, String> {
    let (files, mut selection) = (Files::new(), selection());
    let paths: Vec<_> = set.iter().map(|(name, bytes)| files.write(name, bytes)).collect();
    instruct(&mut selection.instructions);
    let [x, y] = [0; 2].map(|_| Origin::File(Source::new(&paths[0])));
    let read = gather_samples(x, y, None, None, &selection);
    read.map(|read| read.samples).map_err(|error| files.message(error))
}

#[track_caller]
fn read(set: &Fileset) -> Samples {
    read_with(set, |_| {}).unwrap_or_else(|message| panic!("{message}"))
}

#[track_caller]
fn refusal(set: &Fileset) -> String {
    read_with(set, |_| {}).err().expect("the files were accepted")
}

/// In their samples, names, alleles and values.
#[track_caller]
fn assert_alike(ours: &Samples, theirs: &Samples, tolerance: f64) {
    assert_eq!((&ours.ids, &ours.x.names), (&theirs.ids, &theirs.x.names));
    assert_eq!(ours.x.alleles, theirs.x.alleles);
    for ((place, a), b) in ours.x.values.indexed_iter().zip(&theirs.x.values) {
        assert!((a - b).abs() <= tolerance || a.is_nan() && b.is_nan(), "{place:?}: {a}, not {b}");
    }
}
