//! Instructions that changed nothing, which is usually a slip.

use amcr_common::wording::excerpt;

use super::grid::{Format, Grid};
use super::instructions::{Haploid, Instructions, VcfField};
use super::variant::Chromosome;
use crate::FileError;

pub(super) fn warnings(
    instructions: &Instructions,
    grids: &[&Grid],
) -> Result<Vec<String>, FileError> {
    let is_found = |code: &&String| grids.iter().any(|grid| grid.na_values_found.contains(code));
    let absent = instructions.na_values.iter().filter(|code| !is_found(code));
    let mut warnings: Vec<_> = absent
        .map(|code| format!("`na_value` is '{}', which no table holds", excerpt(code)))
        .collect();
    if grids.iter().any(|grid| grid.format == Format::VCF) {
        return Ok(warnings);
    }
    let has = |format| grids.iter().any(|grid| grid.format == format);
    // A .pgen file holds calls and dosages, and BGEN probabilities.
    let holder = |field| if field == VcfField::Probabilities { Format::BGEN } else { Format::PGEN };
    if instructions.vcf_field.is_some_and(|field| !has(holder(field))) {
        warnings.push("`vcf_field` has no effect, since no input is a VCF".to_owned());
    }
    if Format::WITH_PLOIDY.iter().copied().any(has) {
        return Ok(warnings);
    }
    let of_plink = grids.iter().find_map(|grid| Some((grid, grid.variants.as_ref()?)));
    match (instructions.haploid, of_plink) {
        (Some(Haploid::Single), Some((grid, variants)))
            if variants.iter().any(|variant| variant.chromosome() != Chromosome::Other) =>
        {
            let cause =
                "PLINK 1's files count a haploid call as 0 or 2, so `haploid: single` cannot apply";
            return Err(
                FileError::in_file(&grid.path, cause).with_help("leave it out, or give a VCF")
            );
        }
        (Some(_), None) => {
            warnings.push("`haploid` has no effect, since no input is a VCF".to_owned())
        }
        _ => {}
    }
    Ok(warnings)
}
