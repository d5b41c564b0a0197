//! The files in which `simulate` leaves the truth for `score`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use amcr_formats::Cell::{Number, Text};
use amcr_formats::write_row;
use amcr_study::{Design, Simulation};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::failure::Failure;

pub(super) const BETA: &str = "true_beta.tsv";
pub(super) const OMEGA: &str = "true_omega.tsv";
pub(super) const DESCRIPTION: &str = "truth.json";

/// Of all three files. Raise it only when an older amcr would misread them.
const FORMAT_VERSION: u32 = 1;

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
            format!("{name:?} is not one of the simulation's {0}1 to {0}{count}", self.0)
        })
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Description {
    format_version: u32,
    amcr_version: String,
    model: String,
    n: usize,
    pub(super) p: usize,
    pub(super) q: usize,
    seed: u64,
}

impl Description {
    pub(super) fn new(Design { model, n, p, q }: Design, seed: u64) -> Self {
        let (amcr_version, model) = (env!("CARGO_PKG_VERSION").into(), model.name().into());
        Self { format_version: FORMAT_VERSION, amcr_version, model, n, p, q, seed }
    }

    pub(super) fn read(folder: &Path) -> Result<Self, Failure> {
        let path = folder.join(DESCRIPTION);
        let unreadable = |cause: &dyn std::error::Error| {
            Failure::usage(format!("{}: cannot read the truth: {cause}", path.display()))
                .help("name the --out folder of an `amcr simulate` that has ended")
        };
        let bytes = fs::read(&path).map_err(|cause| unreadable(&cause))?;
        let json: Value = serde_json::from_slice(&bytes).map_err(|cause| unreadable(&cause))?;
        if json["format_version"].as_u64() > Some(FORMAT_VERSION.into()) {
            let message = format!("{}: this is from a newer version of amcr", path.display());
            return Err(Failure::usage(message).help("upgrade amcr"));
        }
        serde_json::from_value(json).map_err(|cause| unreadable(&cause))
    }
}

pub(super) fn write(
    simulation: &Simulation,
    description: &Description,
    folder: &Path,
) -> io::Result<()> {
    let beta = simulation.beta().iter().map(|entry| (entry.covariate, entry.response, entry.beta));
    write_entries(&folder.join(BETA), ["covariate", "response", "beta"], COVARIATES, beta)?;
    let omega = simulation.omega().upper_triangle();
    write_entries(&folder.join(OMEGA), ["source", "target", "omega"], RESPONSES, omega)?;
    fs::write(folder.join(DESCRIPTION), serde_json::to_string_pretty(description)? + "\n")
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
