//! The tables of B and Ω. The truth's start with the same columns as a fit's.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use amcr_common::wording::excerpt;
use amcr_engine::{Error, Outcome, Table};
use amcr_formats::Cell::{Number, Text};
use amcr_formats::{FileError, number, read_rows, write_row};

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
    let (mut coefficients, mut edges) = (BTreeMap::new(), Vec::new());
    read_rows(&folder.join(beta), ["covariate", "response", "beta"], |[x, y, beta]| {
        let (covariate, response) = (COVARIATES.index(x, p)?, RESPONSES.index(y, q)?);
        let entry = Coefficient { covariate, response, beta: number(beta)? };
        match coefficients.insert((covariate, response), entry) {
            Some(_) => Err(format!("the effect of {x} on {y} is given twice")),
            None => Ok(()),
        }
    })?;
    read_rows(&folder.join(pairs), ["source", "target"], |[source, target]| {
        edges.push((RESPONSES.index(source, q)?, RESPONSES.index(target, q)?));
        Ok(())
    })?;
    Ok(Pattern::new(coefficients.into_values(), edges))
}

/// From a fit of a simulation's arrays, whose variables get the same names as in its files.
pub(crate) fn pattern_of(outcome: &Outcome, p: usize, q: usize) -> Result<Pattern, Error> {
    let indices = |table: &Table, column, series: Series, count| {
        let names = table.text(column).unwrap_or_default().iter();
        names
            .map(|name| series.index(name, count).map_err(Error::failed))
            .collect::<Result<Vec<_>, _>>()
    };
    let (effects, edges) = (outcome.table("coefficients")?, outcome.table("edges")?);
    let covariates = indices(&effects, "covariate", COVARIATES, p)?;
    let places = covariates.into_iter().zip(indices(&effects, "response", RESPONSES, q)?);
    let values = effects.numbers("beta").unwrap_or_default();
    let coefficients = places.zip(values).map(|((covariate, response), beta)| Coefficient {
        covariate,
        response,
        beta: beta.unwrap_or(f64::NAN),
    });
    let sources = indices(&edges, "source", RESPONSES, q)?;
    Ok(Pattern::new(
        coefficients,
        sources.into_iter().zip(indices(&edges, "target", RESPONSES, q)?),
    ))
}
