//! Where the variants and the genes lie.

mod chromosomes;
mod data_files;
mod location_files;
mod names;

use amcr_common::loci::Position;
use amcr_formats::input::{Origin, Placement, Positions, Source, gather_samples};

use crate::support::{Files, selection, table};

const SAMPLES: usize = 12;

/// A table with one variable a row. Each of `rows` is what precedes the samples' cells.
fn matrix(header: &str, rows: &[&str], cell: fn(usize) -> String) -> String {
    let cells = |cell: &dyn Fn(usize) -> String| -> String {
        (0..SAMPLES).map(|i| format!("\t{}", cell(i))).collect()
    };
    let header = header.replace(' ', "\t") + &cells(&|i| format!("s{i}"));
    table(&header, rows.len(), |j| rows[j - 1].replace(' ', "\t") + &cells(&|i| cell(i + j)))
}

fn values(header: &str, rows: &[&str]) -> String {
    matrix(header, rows, |i| (i % 3).to_string())
}

fn named(names: &[&str]) -> String {
    values("id", names)
}

/// Each of `records` is a chromosome, a position, an ID, REF and ALT.
fn vcf(records: &[&str]) -> String {
    let rows: Vec<_> = records.iter().map(|record| format!("{record} . . . GT")).collect();
    let rows: Vec<_> = rows.iter().map(String::as_str).collect();
    matrix("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT", &rows, |i| format!("0/{}", i % 2))
}

fn bed(rows: &[&str]) -> String {
    values("#chr start end gene_id", rows)
}

/// Reads files named x and y, with the location files x.loc and y.loc.
fn try_place(data: [&str; 2], locations: [Option<&[u8]>; 2]) -> Result<Placement, String> {
    let files = Files::new();
    let [x, y] = [files.write("x", data[0]), files.write("y", data[1])];
    let place = || {
        let [x, y] = [&x, &y].map(|path| Origin::File(Source::new(path)));
        let read = gather_samples(x, y, None, None, &selection())?;
        let ([mut variants, mut genes], x, y) = (read.located, read.samples.x, read.samples.y);
        if let Some(text) = locations[0] {
            variants.override_with(&Positions::from(files.write("x.loc", text)), &x.names)?;
        }
        if let Some(text) = locations[1] {
            genes.override_with(&Positions::from(files.write("y.loc", text)), &y.names)?;
        }
        Ok(Placement::of(variants, &x.names, genes, &y.names))
    };
    place().map_err(|error| files.message(error))
}

#[track_caller]
fn place(x: &str, y: &str) -> Placement {
    try_place([x, y], [None, None]).unwrap()
}

fn try_variants(x: &str, locations: impl AsRef<[u8]>) -> Result<Placement, String> {
    try_place([x, &bed(&["1 0 1 gene"])], [Some(locations.as_ref()), None])
}

fn try_genes(y: &str, locations: impl AsRef<[u8]>) -> Result<Placement, String> {
    try_place([&vcf(&["1 1 variant A G"]), y], [None, Some(locations.as_ref())])
}

/// As `1:100 ? 2:300`.
fn shown(placement: &Placement, positions: &[Option<Position>]) -> String {
    let show = |position: &Option<Position>| match position {
        Some(at) => format!("{}:{}", placement.genome.chromosomes[at.chromosome as usize], at.base),
        None => "?".to_owned(),
    };
    positions.iter().map(show).collect::<Vec<_>>().join(" ")
}

pub(crate) fn variants(placement: &Placement) -> String {
    shown(placement, &placement.genome.variants)
}

fn genes(placement: &Placement) -> String {
    shown(placement, &placement.genome.genes)
}

#[track_caller]
fn refusal(placement: Placement) -> String {
    let error = placement.refusal.expect("the positions are usable");
    format!("{error}\n{}", error.help().unwrap_or_default())
}
