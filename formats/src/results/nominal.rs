//! Every variant of every window, in one compressed table a chromosome.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use amcr_common::loci::{Association, Nominal};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::findings::Results;
use super::locus_tables::{ALLELES, PLACE, alleles, distance, place};
use super::tsv::Cell::{Count, Missing, Number, Text};
use super::tsv::write_row;

const PREFIX: &str = "nominal.";
const SUFFIX: &str = ".tsv.gz";
const LONGEST_CHROMOSOME: usize = 100;
const TENSORQTL_COLUMNS: [&str; 9] = [
    "phenotype_id",
    "variant_id",
    "start_distance",
    "af",
    "ma_samples",
    "ma_count",
    "pval_nominal",
    "slope",
    "slope_se",
];

pub(super) fn is_file_name(name: &str) -> bool {
    name.starts_with(PREFIX) && name.ends_with(SUFFIX) && name.chars().all(is_plain)
}

fn is_plain(character: char) -> bool {
    character.is_ascii_alphanumeric() || "._-".contains(character)
}

/// Those that are in the folder, whoever wrote them.
pub(super) fn files_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(|n| is_file_name(n))
}

/// The name of each file of these results, with its responses.
pub(super) fn files(results: &Results) -> Vec<(String, Vec<usize>)> {
    let Some(mapped) = results.mapped.filter(|mapped| mapped.nominal.is_some()) else {
        return Vec::new();
    };
    let mut by_chromosome = BTreeMap::<u32, Vec<usize>>::new();
    for response in mapped.loci.cis.iter().map(|test| test.response) {
        if let Some(place) = mapped.genome.genes[response] {
            by_chromosome.entry(place.chromosome).or_default().push(response);
        }
    }
    let mut taken = HashSet::new();
    let named = |(chromosome, responses): (u32, _)| {
        let name = mapped.genome.chromosomes[chromosome as usize].chars().take(LONGEST_CHROMOSOME);
        let mut name: String = name.map(|c| if is_plain(c) { c } else { '_' }).collect();
        // Some file systems do not tell capitals from small letters.
        while !taken.insert(name.to_lowercase()) {
            name += &format!(".{}", chromosome + 1);
        }
        (format!("{PREFIX}{name}{SUFFIX}"), responses)
    };
    by_chromosome.into_iter().map(named).collect()
}

/// Only one window is ever in memory.
pub(super) fn write(results: &Results, responses: &[usize], out: &mut dyn Write) -> io::Result<()> {
    let Some((mapped, prepared)) = results.mapped.and_then(|all| Some((all, all.nominal?))) else {
        return Ok(());
    };
    let mut text = BufWriter::with_capacity(1 << 17, GzEncoder::new(out, Compression::new(2)));
    let header = TENSORQTL_COLUMNS.into_iter().chain(PLACE).chain(ALLELES);
    write_row(&mut text, header.chain(["slope_var", "maf", "n"]).map(Text))?;
    let nominal = Nominal::new(prepared);
    for &response in responses {
        for Association { covariate, beta, std_error, p_value } in nominal.of(response) {
            let counts = mapped.allele_counts[covariate];
            let frequency = counts.map(|counts| counts.frequency);
            let cells = [
                Text(&results.responses[response]),
                Text(&results.covariates[covariate]),
                distance(mapped, covariate, response),
                frequency.into(),
                counts.map_or(Missing, |counts| Count(counts.minor_samples)),
                counts.map_or(Missing, |counts| Count(counts.minor_copies)),
                Number(p_value),
                Number(beta),
                Number(std_error),
            ];
            let variant = place(mapped, mapped.genome.variants[covariate]).into_iter();
            let for_coloc = [
                Number(std_error * std_error),
                frequency.map(|frequency| frequency.min(1.0 - frequency)).into(),
                Count(results.samples.len()),
            ];
            let cells = cells.into_iter().chain(variant).chain(alleles(results, covariate));
            write_row(&mut text, cells.chain(for_coloc))?;
        }
    }
    text.into_inner().map_err(io::IntoInnerError::into_error)?.finish().map(drop)
}
