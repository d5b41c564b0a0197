//! Variants and genes on one set of chromosomes.

use std::collections::{HashMap, HashSet};

use amcr_common::loci::{Genome, Position};
use amcr_common::wording::{counted, grouped, listed};
use ndarray::aview1;

use super::located::Located;
use crate::FileError;
use crate::input::chromosomes;
use crate::input::digest::Digest;

/// Nothing in it stops a fit that has no use for positions.
pub struct Placement {
    pub genome: Genome,
    /// For each of the genome's chromosomes, a name that does not depend on how it was spelt.
    pub keys: Vec<String>,
    pub warnings: Vec<String>,
    /// Why no variant can be near any gene, if so.
    pub refusal: Option<FileError>,
}

impl Placement {
    pub fn of(x: Located, covariates: &[String], y: Located, responses: &[String]) -> Self {
        let keys = chromosomes::common_keys([&x.sites.chromosomes, &y.sites.chromosomes]);
        let [in_x, in_y] = [(&x, &keys[0]), (&y, &keys[1])].map(|(side, keys)| spelt(side, keys));
        let refusal = lack_of_positions(&x, &y).or_else(|| mismatch([&x, &y], [&in_x, &in_y]));

        let mut all: Vec<_> = in_x.iter().chain(&in_y).copied().collect();
        all.sort_by_cached_key(|(key, _)| chromosomes::order(key));
        all.dedup_by_key(|(key, _)| *key);
        let numbers: HashMap<_, _> = all.iter().map(|&(key, _)| key).zip(0..).collect();
        let [variants, genes] = [(&x, &keys[0]), (&y, &keys[1])].map(|(side, keys)| {
            let numbers: Vec<u32> = keys.iter().map(|key| numbers[key.as_str()]).collect();
            let renumber =
                |old: Position| Position { chromosome: numbers[old.chromosome as usize], ..old };
            side.sites.positions.iter().map(|position| position.map(renumber)).collect()
        });

        let mut warnings = [&x.warnings[..], &y.warnings[..]].concat();
        warnings.extend(unplaced(&x, covariates).into_iter().chain(unplaced(&y, responses)));
        warnings.extend(guesses(&in_x, &in_y));
        let (keys, chromosomes) =
            all.into_iter().map(|(key, name)| (key.to_owned(), name.to_owned())).unzip();
        Self { genome: Genome { chromosomes, variants, genes }, keys, warnings, refusal }
    }

    /// Of a placement's genome and keys, so it does not depend on how the files were saved.
    pub fn digest(genome: &Genome, keys: &[String]) -> String {
        let mut digest = Digest::default();
        digest.add(&keys.iter().map(String::as_str).collect::<Vec<_>>(), aview1(&[]));
        for positions in [&genome.variants, &genome.genes] {
            digest.add(&[], aview1(&[positions.len() as f64]));
            for position in positions {
                let numbers = position.map(|at| [f64::from(at.chromosome), at.base as f64]);
                digest.add(&[], aview1(&numbers.unwrap_or_default()));
            }
        }
        digest.finish()
    }
}

/// A chromosome's key, and its name in one file.
type Spelt<'a> = (&'a str, &'a str);

/// In order, with one name for each.
fn spelt<'a>(side: &'a Located, keys: &'a [String]) -> Vec<Spelt<'a>> {
    let names = side.sites.chromosomes.iter().map(String::as_str);
    let mut all: Vec<_> = keys.iter().map(String::as_str).zip(names).collect();
    all.sort_by_cached_key(|&(key, name)| {
        (chromosomes::order(key), chromosomes::is_pseudoautosomal(name), name)
    });
    all.dedup_by_key(|(key, _)| *key);
    all
}

fn lack_of_positions(x: &Located, y: &Located) -> Option<FileError> {
    let variants = format!(
        "give {} a table of variant, chromosome and position, or a .bim, VCF or BED file",
        x.setting()
    );
    let genes = format!(
        "give {} a GTF or BED file, or a table of gene, chromosome, start, end and strand",
        y.setting()
    );
    let lacking = [(x, variants), (y, genes)].into_iter().filter(|(side, _)| !side.sites.has_any());
    let cause = |side: &Located| format!("no {} has a position in {}", side.noun(), side.origin);
    let (causes, helps): (Vec<_>, Vec<_>) = lacking.map(|(side, help)| (cause(side), help)).unzip();
    (!causes.is_empty()).then(|| FileError::new(causes.join(", and ")).with_help(helps.join("; ")))
}

fn mismatch([x, y]: [&Located; 2], [in_x, in_y]: [&[Spelt]; 2]) -> Option<FileError> {
    let keys: HashSet<_> = in_x.iter().map(|(key, _)| key).collect();
    if in_y.iter().any(|(key, _)| keys.contains(key)) {
        return None;
    }
    // Whether the first chromosome of each file passes.
    let each = |test: fn(&str) -> bool| [in_x, in_y].map(|all| test(all[0].1));
    let is_roman = each(|name| chromosomes::roman(&chromosomes::key(name)).is_some());
    let is_arabic = each(|name| chromosomes::key(name).parse::<u32>().is_ok());
    let has_only_x = [in_x, in_y].iter().any(|all| all[0].0 == "X");
    let has_ten = in_x.iter().chain(in_y).any(|&(key, _)| key == "10");
    let likely = match each(chromosomes::is_accession) {
        [true, true] => "their accessions differ, so they may be of different genome builds",
        [true, false] | [false, true] => "one file names them by accession, as RefSeq does",
        _ if is_roman.contains(&true) && is_arabic.contains(&true) && (!has_only_x || has_ten) => {
            "one file has Roman numerals and the other Arabic ones, and the numbers differ"
        }
        _ if each(chromosomes::is_usual) == [true; 2] => {
            "the files may cover different chromosomes, or be of different species"
        }
        _ => "the files may be of different species or genome builds",
    };
    let examples = |side: &Located, all: &[Spelt]| {
        format!("\n  {}s in {}: {}", side.noun(), side.origin, listed(all.iter().map(|one| one.1)))
    };
    let (of_x, of_y) = (examples(x, in_x), examples(y, in_y));
    let cause = format!("the variants and the genes share no chromosome; {likely}{of_x}{of_y}");
    Some(FileError::new(cause).with_help(format!(
        "name the chromosomes alike in both, or give positions on one build with {} or {}",
        x.setting(),
        y.setting()
    )))
}

fn unplaced(side: &Located, names: &[String]) -> Option<String> {
    // Without any position, the refusal says so.
    side.sites.has_any().then_some(())?;
    let all = names.iter().zip(&side.sites.positions);
    let lacking: Vec<_> = all.filter(|(_, at)| at.is_none()).map(|(name, _)| name).collect();
    (!lacking.is_empty()).then(|| {
        format!(
            "{}: no position for {} of {} ({}), whose effects are neither cis nor trans",
            side.origin,
            grouped(lacking.len()),
            counted(names.len(), side.noun()),
            listed(lacking)
        )
    })
}

/// The names that were matched by more than their spelling.
fn guesses(in_x: &[Spelt], in_y: &[Spelt]) -> Option<String> {
    let of_genes: HashMap<_, _> = in_y.iter().copied().collect();
    let pair = |&(key, name): &Spelt| {
        let other = of_genes.get(key)?;
        (chromosomes::key(name) != chromosomes::key(other)).then(|| format!("{name} is {other}"))
    };
    let pairs: Vec<_> = in_x.iter().filter_map(pair).collect();
    (!pairs.is_empty()).then(|| {
        format!("the variants' chromosomes were matched to the genes' so that {}", listed(pairs))
    })
}
