//! The tables of B and Ω. The truth's start with the same columns as a fit's.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use amcr_common::wording::excerpt;
use amcr_engine::{Error, Outcome, Table};
use amcr_formats::Cell::{Number, Text};
use amcr_formats::{FileError, number, read_rows, write_row};

use crate::divergence::Triangle;
use crate::score::{Coefficient, Pattern};
use crate::simulation::Simulation;

pub(super) const BETA: &str = "true_beta.tsv";
pub(super) const OMEGA: &str = "true_omega.tsv";

/// Variables that are named by a letter and a number from 1.
#[derive(Clone, Copy)]
pub(super) struct Series(char);

pub(super) const COVARIATES: Series = Series('x');
pub(super) const RESPONSES: Series = Series('y');

impl Series {
    pub(super) fn name(self, index: usize) -> String {
        format!("{}{}", self.0, index + 1)
    }

    pub(super) fn index(self, name: &str, count: usize) -> Result<usize, String> {
        let index = name.strip_prefix(self.0).and_then(|n| n.parse::<usize>().ok()?.checked_sub(1));
        index.filter(|&index| index < count && self.name(index) == name).ok_or_else(|| {
            format!("'{}' is not one of the simulation's {1}1 to {1}{count}", excerpt(name), self.0)
        })
    }
}

pub(super) fn write_truth(simulation: &Simulation, folder: &Path) -> io::Result<()> {
    let beta = simulation.beta().iter().map(|entry| (entry.covariate, entry.response, entry.beta));
    write_entries(&folder.join(BETA), ["covariate", "response", "beta"], COVARIATES, beta)?;
    let omega = simulation.omega().upper_triangle();
    write_entries(&folder.join(OMEGA), ["source", "target", "omega"], RESPONSES, omega)
}

fn write_entries(
    path: &Path,
    header: [&str; 3],
    rows: Series,
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    write_row(&mut out, header.map(Text))?;
    for (row, k, value) in entries {
        write_row(&mut out, [Text(&rows.name(row)), Text(&RESPONSES.name(k)), Number(value)])?;
    }
    out.flush()
}

/// From a folder's table of coefficients and its table of pairs of responses.
pub(super) fn read_pattern(
    folder: &Path,
    [beta, pairs]: [&str; 2],
    p: usize,
    q: usize,
) -> Result<Pattern, FileError> {
    let mut coefficients = BTreeMap::new();
    read_rows(&folder.join(beta), ["covariate", "response", "beta"], |[x, y, beta]| {
        let (covariate, response) = (COVARIATES.index(x, p)?, RESPONSES.index(y, q)?);
        let entry = Coefficient { covariate, response, beta: number(beta)? };
        match coefficients.insert((covariate, response), entry) {
            Some(_) => Err(format!("the effect of {x} on {y} is given twice")),
            None => Ok(()),
        }
    })?;
    Ok(Pattern::new(coefficients.into_values(), read_pairs(&folder.join(pairs), q)?))
}

pub(super) fn read_pairs(path: &Path, q: usize) -> Result<Vec<(usize, usize)>, FileError> {
    let mut pairs = Vec::new();
    read_rows(path, ["source", "target"], |[source, target]| {
        pairs.push((RESPONSES.index(source, q)?, RESPONSES.index(target, q)?));
        Ok(())
    })?;
    Ok(pairs)
}

/// `column` holds the entries of Ω.
pub(super) fn read_precision(path: &Path, column: &str, q: usize) -> Result<Triangle, FileError> {
    let mut entries = Triangle::new();
    read_rows(path, ["source", "target", column], |[source, target, value]| {
        let (s, k) = (RESPONSES.index(source, q)?, RESPONSES.index(target, q)?);
        match entries.insert((s.min(k), s.max(k)), number(value)?) {
            Some(_) => Err(format!("the entry of {source} and {target} is given twice")),
            None => Ok(()),
        }
    })?;
    Ok(entries)
}

/// From a fit of a simulation's arrays, whose variables get the same names as in its files.
pub(crate) fn pattern_of(outcome: &Outcome, p: usize, q: usize) -> Result<Pattern, Error> {
    let effects = outcome.table("coefficients")?;
    let covariates = indices(&effects, "covariate", COVARIATES, p)?;
    let places = covariates.into_iter().zip(indices(&effects, "response", RESPONSES, q)?);
    let coefficients = (places.zip(values(&effects, "beta")))
        .map(|((covariate, response), beta)| Coefficient { covariate, response, beta });
    Ok(Pattern::new(coefficients, pairs_of(&outcome.table("edges")?, q)?))
}

pub(crate) fn pairs_of(table: &Table, q: usize) -> Result<Vec<(usize, usize)>, Error> {
    let sources = indices(table, "source", RESPONSES, q)?;
    Ok(sources.into_iter().zip(indices(table, "target", RESPONSES, q)?).collect())
}

pub(crate) fn precision_of(table: &Table, q: usize) -> Result<Triangle, Error> {
    let places = pairs_of(table, q)?.into_iter().map(|(s, k)| (s.min(k), s.max(k)));
    Ok(places.zip(values(table, "precision")).collect())
}

fn indices(table: &Table, column: &str, series: Series, count: usize) -> Result<Vec<usize>, Error> {
    let names = table.text(column).unwrap_or_default().iter();
    names.map(|name| series.index(name, count).map_err(Error::failed)).collect()
}

fn values(table: &Table, column: &str) -> impl Iterator<Item = f64> {
    table.numbers(column).unwrap_or_default().iter().map(|value| value.unwrap_or(f64::NAN))
}
