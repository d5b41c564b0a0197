//! PLINK 2: genotypes in `.pgen`, variants in `.pvar` and samples in `.psam`. There is one variable
//! for each ALT allele. A sample's value is its dosage, or else its call.
//!
//! This follows the "PLINK 2 File Format Specification Draft".

mod batch;
mod calls;
mod cursor;
mod genotypes;
mod haploid;
mod header;
mod lists;
mod record;

use std::iter;
use std::path::Path;

use amcr_common::packed::Packed;
use amcr_common::wording::counted;

use super::binary::{Part, Stream, error_at};
use super::fileset::companion;
use super::variables::Variables;
use crate::FileError;
use crate::error::shown;
use crate::input::SamplesIn;
use crate::input::bytes::Opened;
use crate::input::context::Context;
use crate::input::grid::{Format, Grid};
use crate::input::instructions::{Haploid, VcfField};
use crate::input::limits::Memory;
use crate::input::person::Person;
use crate::input::store;
use batch::{Batches, Decoding};
use haploid::Ploidies;
use header::Header;
use record::has_dosages;

const KEEP_TOGETHER: &str = "keep PLINK's .pgen, .pvar and .psam files together, under one name";

/// `named` is the file of the three that the user gave.
pub(super) fn read(
    path: &Path,
    named: &Path,
    opened: Opened,
    context: Context,
) -> Result<Grid, FileError> {
    let mut memory = Memory::new(path);
    let mut stream = Stream::new(path, opened.content, opened.size);
    let header = Header::read(&mut stream)?;
    let mut variables = Variables::new(path);
    let (people, alt_counts) = read_lists(path, named, &header, &mut variables, &mut memory)?;
    memory.claim((variables.names.len() * header.samples.div_ceil(4)) as u64)?;

    let takes_dosages = context.vcf_field != Some(VcfField::Calls);
    let ploidies = Ploidies::new(path, &people, context.haploid);
    let decoding = Decoding { path, header: &header, takes_dosages, ploidies };
    let mut batches = Batches::new(&header, &alt_counts, &mut variables);
    let (mut heterozygous, mut without_allele) = (0, Vec::new());
    let packed = store::fill(
        path,
        (header.samples, context.threads),
        iter::from_fn(|| batches.read(&mut stream).transpose()),
        |batch, packed: &mut Packed| batch.decode(&decoding, packed),
        |found| {
            heterozygous += found.heterozygous;
            without_allele.extend(found.without_allele);
        },
    )?;
    variables.leave_out(&without_allele);
    if !header.has_extensions {
        stream.finish(Part::Variant(header.variants - 1, b""))?;
    }

    let any_dosages = (0..header.variants).any(|variant| has_dosages(header.record(variant).0));
    let source = match takes_dosages && any_dosages {
        true => "copies of ALT from dosages where present, else calls",
        false => "copies of ALT from calls",
    };
    let mut grid = variables.into_grid(Format::PGEN, packed, source)?;
    grid.set_people(SamplesIn::Columns, people);
    if context.haploid == Some(Haploid::Double) {
        grid.details.push("haploid calls doubled".to_owned());
    }
    if heterozygous > 0 {
        grid.warn(format!(
            "kept {} as 1 on X, Y or MT, where the sample should have one copy; check the sexes, \
             and that PAR1 and PAR2 are split from X",
            counted(heterozygous, "heterozygous call")
        ));
    }
    Ok(grid)
}

/// Gives the samples, and how many ALT alleles each variant has.
fn read_lists(
    path: &Path,
    named: &Path,
    header: &Header,
    variables: &mut Variables,
    memory: &mut Memory,
) -> Result<(Vec<Person>, Vec<u32>), FileError> {
    let check = |list: &Path, listed: usize, stored: usize, noun: &str, byte: u64| {
        if listed == stored {
            return Ok(());
        }
        let [stored, listed] = [stored, listed].map(|count| counted(count, noun));
        let cause = format!("it has {stored}, and {} has {listed}", shown(list));
        Err(error_at(path, Part::Header, byte, cause)
            .with_help("one of them is damaged, or the three files do not belong together"))
    };
    let psam = companion(path, named, &["psam", "fam"], KEEP_TOGETHER)?;
    let pvar = companion(path, named, &["pvar", "bim"], KEEP_TOGETHER)?;
    let people = lists::read_samples(&psam, memory)?;
    check(&psam, people.len(), header.samples, "sample", 7)?;
    let alt_counts = lists::read_variants(&pvar, variables, memory)?;
    check(&pvar, alt_counts.len(), header.variants, "variant", 3)?;
    Ok((people, alt_counts))
}
