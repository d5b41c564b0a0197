//! Minor allele frequencies, for `min_maf`.

use amcr_common::Status;
use amcr_common::wording::{counted, listed};
use ndarray::ArrayView1;

use super::Matrix;
use super::table::Table;
use crate::FileError;

/// The values of no copy of an allele, and of all copies.
#[derive(Clone, Copy)]
pub(super) struct Coding(f64, f64);

/// One a variable; `None` for what is no genotype.
pub(super) fn codings(table: &mut Table, x: &Matrix) -> Result<Vec<Option<Coding>>, FileError> {
    if table.grid.variants.is_some() {
        let ploidy = |&variable: &usize| table.variant(variable).map(|one| Coding(0.0, one.ploidy));
        return Ok(table.variables.iter().map(ploidy).collect());
    }
    // `min` and `max` pass over NaN.
    let range = |values: ArrayView1<f64>| {
        values
            .fold((f64::MAX, f64::MIN), |(least, most), &value| (least.min(value), most.max(value)))
    };
    let ranges: Vec<_> = x.values.outer_iter().map(range).collect();
    let is_genotype = |&(least, most): &(f64, f64)| least >= 0.0 && most <= 2.0;
    let genotypes = || ranges.iter().filter(|range| is_genotype(range));
    if genotypes().next().is_none() {
        return Err(FileError::in_file(&table.grid.path, "no variable lies between 0 and 2")
            .with_help("`min_maf` is for genotypes; leave it out"));
    }
    // A cross of haploid or inbred lines has two genotypes in the whole table.
    let coding = [Coding(0.0, 1.0), Coding(1.0, 2.0)]
        .into_iter()
        .find(|coding| genotypes().all(|range| range.0 >= coding.0 && range.1 <= coding.1));
    if let Some(Coding(least, most)) = coding {
        table.grid.warn(format!(
            "its genotypes all lie between {least} and {most}, so `min_maf` takes them as haploid"
        ));
    }
    let others = x.names.iter().zip(&ranges).filter(|(_, range)| !is_genotype(range));
    let others: Vec<_> = others.map(|(name, _)| name).collect();
    if !others.is_empty() {
        let (count, names) = (counted(others.len(), "variable"), listed(others));
        table
            .grid
            .warn(format!("`min_maf` passes over {count} with values outside 0 to 2: {names}"));
    }
    let coding = coding.unwrap_or(Coding(0.0, 2.0));
    Ok(ranges.iter().map(|range| is_genotype(range).then_some(coding)).collect())
}

pub(super) fn mark_rare(x: &mut Matrix, codings: &[Option<Coding>], least: f64) {
    for ((status, values), coding) in x.statuses.iter_mut().zip(x.values.outer_iter()).zip(codings)
    {
        if let (Status::Used, Some(Coding(none, all))) = (*status, coding) {
            let called = values.iter().filter(|value| !value.is_nan());
            let (sum, count) =
                called.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            let frequency = (sum / count - none) / (all - none);
            // A frequency that equals the threshold must not fall to rounding.
            if frequency.min(1.0 - frequency) < least - 1e-12 {
                *status = Status::Rare;
            }
        }
    }
}
