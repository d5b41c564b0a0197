//! X in several files, such as one a chromosome. They become the table that their concatenation
//! would have given.

mod repeats;

use std::sync::Arc;

use amcr_common::packed::{Packed, Stored};
use amcr_common::parallel::each_in_order;
use serde_json::{Value, json};

use super::context::Context;
use super::grid::{Axis, Grid};
use super::instructions::Instructions;
use super::limits::{Memory, check_count};
use super::matching::{self, orientation};
use super::origin::{InputFile, Origin};
use super::readers::base_or_unknown;
use super::sites::Sites;
use super::table::Table;
use super::variant::Variant;
use super::{SamplesIn, StoredMatrix, missing, unheeded, words};
use crate::FileError;

/// Reads the other files, and puts their variables after the first's. The samples are those that
/// all have, in the first's order. `is_checked` is as in a [`Selection`](super::Selection).
pub(super) fn join(
    first: Table,
    others: Vec<InputFile>,
    context: Context,
    is_checked: bool,
) -> Result<Table, FileError> {
    if others.is_empty() {
        return Ok(first);
    }
    let mut parts = vec![first];
    for file in others {
        let context = Context { beside: &[&parts[0].grid], ..context };
        let grid = Origin::Files(vec![file]).into_grid("x", context)?;
        let direction = orientation::beside(&grid, &parts[0]);
        parts.push(Table::new(grid, direction, "x"));
    }
    let haploid = Instructions { haploid: context.haploid, ..Instructions::default() };
    for part in &mut parts {
        // One file may be unable to count as it is told, though another can.
        unheeded::warnings(&haploid, &[&part.grid])?;
        words::make_numeric(part)?;
        missing::warn_of_codes(part, is_checked);
    }
    let ids = matching::align(&mut parts.iter_mut().collect::<Vec<_>>())?;
    repeats::warn(&mut parts);
    let grid = concatenate(&mut parts, ids, context.threads)?;
    Ok(Table::of_parts(grid, parts))
}

/// What the summary records of each file, with the digest that it would have as the only one.
pub(super) fn readings(table: &Table, matrix: &StoredMatrix, threads: usize) -> Vec<Value> {
    let mut readings = Vec::new();
    let read = |(part, variables): (&Table, _)| {
        let mut reading = part.reading_as_part();
        reading["digest"] = json!(matrix.digest_of(variables, 1));
        reading
    };
    each_in_order(threads, table.parts_with_variables(), read, |reading| readings.push(reading));
    readings
}

/// Takes the parts' names, variants, values and warnings. Their samples are aligned.
fn concatenate(
    parts: &mut [Table],
    ids: Option<Vec<String>>,
    threads: usize,
) -> Result<Grid, FileError> {
    let mut name = parts[0].grid.path.clone();
    name.as_mut_os_string().push(format!(" (and {} more)", parts.len() - 1));
    let count = parts.iter().map(|part| part.variables.len()).sum();
    check_count(&name, count, "variable")?;
    // The format says how haploid calls count, so a file that has any must give it.
    let authority = |part: &&Table| {
        let variants = part.grid.variants.as_ref();
        variants.map(|variants| variants.iter().any(|variant| !variant.haploid.is_empty()))
    };
    let format = parts.iter().rev().max_by_key(authority).unwrap_or(&parts[0]).grid.format;
    let axes = (
        Axis { len: count, labels: take_names(parts), places: Vec::new() },
        Axis { len: parts[0].samples.len(), labels: ids, places: Vec::new() },
    );
    let mut grid = Grid::new(&name, format, axes, Vec::new());
    (grid.samples_in, grid.corner) = (Some(SamplesIn::Columns), parts[0].grid.corner.clone());
    if let Some(part) = parts.iter().find(|part| !part.grid.people.is_empty()) {
        grid.people = part.samples.iter().map(|&at| part.grid.people[at].clone()).collect();
    }
    grid.sites = sites(parts);
    if parts.iter().any(|part| part.grid.variants.is_some()) {
        let mut variants = Vec::with_capacity(count);
        parts.iter_mut().for_each(|part| move_variants(part, &mut variants));
        grid.variants = Some(variants);
    }
    if parts.iter().any(|part| part.grid.packed.is_some()) {
        grid.packed = Some(Packed::new(grid.columns.len));
    }
    for part in parts {
        append_values(&mut grid, part.take_values(threads))?;
        grid.warnings.append(&mut part.grid.warnings);
        grid.na_values_found.append(&mut part.grid.na_values_found);
    }
    Ok(grid)
}

fn append_values(grid: &mut Grid, values: Stored) -> Result<(), FileError> {
    match (&mut grid.packed, values) {
        (Some(all), Stored::Packed(more)) => all.append(Arc::unwrap_or_clone(more)),
        (Some(all), Stored::Dense(more)) => {
            more.outer_iter().for_each(|row| all.push(&row.to_vec()))
        }
        (None, more) => {
            let more = more.into_dense();
            Memory::new(&grid.path).reserve(&mut grid.values, more.len())?;
            grid.values.extend(&more);
        }
    }
    Ok(())
}

/// Beside files with names, the variables of one without get empty ones.
fn take_names(parts: &mut [Table]) -> Option<Vec<String>> {
    parts.iter().find(|part| part.variable_axis().labels.is_some())?;
    let mut all = Vec::with_capacity(parts.iter().map(|part| part.variables.len()).sum());
    for Table { grid, samples_in, variables, .. } in parts {
        let axis = if *samples_in == SamplesIn::Rows { &mut grid.columns } else { &mut grid.rows };
        let mut labels = axis.labels.take().unwrap_or_else(|| vec![String::new(); axis.len]);
        all.extend(variables.iter().map(|&variable| std::mem::take(&mut labels[variable])));
    }
    Some(all)
}

fn move_variants(part: &mut Table, all: &mut Vec<Variant>) {
    let Some(variants) = part.grid.variants.take() else {
        let unknown = Variant::diploid(String::new(), "", "");
        return all.extend(std::iter::repeat_n(unknown, part.variables.len()));
    };
    let mut kept = part.variables.iter().peekable();
    for (at, mut variant) in variants.into_iter().enumerate() {
        if kept.next_if_eq(&&at).is_some() {
            variant.haploid = variant.haploid.among(&part.samples);
            all.push(variant);
        }
    }
}

/// Only if a phenotype BED is among the files. Otherwise the variants tell their own positions.
fn sites(parts: &[Table]) -> Option<(Sites, Option<String>)> {
    let (_, warning) = parts.iter().find_map(|part| part.grid.sites.as_ref())?;
    let mut all = Sites::default();
    for part in parts {
        for &variable in &part.variables {
            let of_bed = part.grid.sites.as_ref().and_then(|(sites, _)| {
                let position = sites.positions[variable]?;
                Some((&*sites.chromosomes[position.chromosome as usize], position.base))
            });
            match of_bed.or_else(|| site(part.variant(variable)?)) {
                Some((chromosome, base)) => all.push(chromosome, Some(base)),
                None => all.positions.push(None),
            }
        }
    }
    Some((all, warning.clone()))
}

/// Its chromosome and base.
fn site(variant: &Variant) -> Option<(&str, u64)> {
    let (chromosome, base) = variant.locus.rsplit_once(':')?;
    Some((chromosome, base_or_unknown(base)?))
}
