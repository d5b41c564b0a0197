//! Minor allele frequencies, for `min_maf`.

use amcr_common::Status;
use amcr_common::wording::{counted, listed};
use ndarray::ArrayView1;

use super::matrices::StoredMatrix;
use super::table::Table;
use super::variant::Variant;
use crate::FileError;

/// How a variant's values count one of its alleles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coding {
    /// The value of a sample with no copy.
    pub none: f64,
    /// That of a sample with nothing else; its mean, if the samples differ in ploidy.
    pub all: f64,
}

impl Coding {
    const DIPLOID: Self = Self { none: 0.0, all: 2.0 };

    /// The copies of the rarer allele, and those of both, in the samples that have a value.
    pub fn minor_copies(self, values: ArrayView1<f64>) -> (f64, f64) {
        let called = values.iter().filter(|value| !value.is_nan());
        let (sum, count) =
            called.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        let (counted, both) = (sum - count * self.none, count * (self.all - self.none));
        (counted.min(both - counted), both)
    }
}

/// One a variable; `None` for what is no genotype.
pub(super) fn codings(table: &Table, x: &StoredMatrix) -> Vec<Option<Coding>> {
    if table.grid.variants.is_some() {
        let coding = |(j, &variable)| {
            let variant = table.variant(variable)?;
            if variant.is_unknown() {
                return range(x.values.view().row(j).view()).map(|_| Coding::DIPLOID);
            }
            let all = match variant.haploid.is_empty() {
                true => variant.ploidy,
                false => mean_ploidy(variant, &table.samples, x.values.view().row(j).view()),
            };
            Some(Coding { none: 0.0, all })
        };
        return table.variables.iter().enumerate().map(coding).collect();
    }
    let ranges: Vec<_> = x.values.view().rows().map(|row| range(row.view())).collect();
    // A cross of haploid or inbred lines has two genotypes in the whole table.
    let coding = [Coding { none: 0.0, all: 1.0 }, Coding { none: 1.0, all: 2.0 }].into_iter().find(
        |coding| {
            ranges.iter().flatten().all(|range| range.0 >= coding.none && range.1 <= coding.all)
        },
    );
    ranges.iter().map(|range| range.map(|_| coding.unwrap_or(Coding::DIPLOID))).collect()
}

/// The least and the most, if all lie between 0 and 2.
fn range(values: ArrayView1<f64>) -> Option<(f64, f64)> {
    // `min` and `max` pass over NaN.
    values.iter().try_fold((f64::MAX, f64::MIN), |(least, most), &value| {
        (value.is_nan() || (0.0..=2.0).contains(&value))
            .then(|| (least.min(value), most.max(value)))
    })
}

/// Over the samples that have a value.
fn mean_ploidy(variant: &Variant, samples: &[usize], values: ArrayView1<f64>) -> f64 {
    let called = samples.iter().zip(values).filter(|(_, value)| !value.is_nan());
    let (sum, count) = called.fold((0.0, 0.0), |(sum, count), (&sample, _)| {
        (sum + variant.ploidy_of(sample), count + 1.0)
    });
    if count > 0.0 { sum / count } else { variant.ploidy }
}

/// Says how `min_maf` takes a table, or refuses one that holds no genotypes.
pub(super) fn explain(
    table: &mut Table,
    x: &StoredMatrix,
    codings: &[Option<Coding>],
) -> Result<(), FileError> {
    let Some(&coding) = codings.iter().flatten().next() else {
        return Err(FileError::in_file(&table.grid.path, "no variable lies between 0 and 2")
            .with_help("`min_maf` is for genotypes; leave it out"));
    };
    if coding != Coding::DIPLOID && table.grid.variants.is_none() {
        let Coding { none, all } = coding;
        table.grid.warn(format!(
            "its genotypes all lie between {none} and {all}, so `min_maf` takes them as haploid"
        ));
    }
    let others = x.names.iter().zip(codings).filter(|(_, coding)| coding.is_none());
    let others: Vec<_> = others.map(|(name, _)| name).collect();
    if !others.is_empty() {
        let (count, names) = (counted(others.len(), "variable"), listed(others));
        table
            .grid
            .warn(format!("`min_maf` passes over {count} with values outside 0 to 2: {names}"));
    }
    Ok(())
}

pub(super) fn mark_rare(x: &mut StoredMatrix, codings: &[Option<Coding>], least: f64) {
    for ((status, values), coding) in x.statuses.iter_mut().zip(x.values.view().rows()).zip(codings)
    {
        if let (Status::Used, Some(coding)) = (*status, coding) {
            let (minor, both) = coding.minor_copies(values.view());
            // A frequency that equals the threshold must not fall to rounding.
            if minor / both < least - 1e-12 {
                *status = Status::Rare;
            }
        }
    }
}
