//! Reads the inputs of a prediction.

use std::collections::HashSet;

use amcr_common::wording::{counted, excerpt, listed};
use ndarray::{Array2, Axis};

use super::alleles::{self, Agreement};
use super::context::Context;
use super::exclusion::Exclusion;
use super::haploid_calls::{FittedCalls, NewCalls};
use super::instructions::Instructions;
use super::matching::pairing::partners;
use super::matching::{self, orientation};
use super::origin::Origin;
use super::table::Table;
use super::{Alleles, Missing, NewRequest, NewSamples, Wanted};
use super::{adjustment, missing, names, parts, words};
use crate::FileError;

/// Where a wanted covariate is, along the grid's axis.
struct Found {
    variable: usize,
    /// Whether the file counts the other allele.
    is_reversed: bool,
}

pub fn read_new_samples(request: &NewRequest, wanted: &Wanted) -> Result<NewSamples, FileError> {
    let &NewRequest { x, adjust, missing } = request;
    let (x, adjust) = (Origin::File(x), adjust.map(Origin::File));
    gather_new_samples(
        x,
        adjust,
        missing,
        &Instructions::default(),
        wanted,
        &FittedCalls::default(),
    )
}

pub fn gather_new_samples(
    mut x: Origin,
    adjust: Option<Origin>,
    policy: Missing,
    instructions: &Instructions,
    wanted: &Wanted,
    calls: &FittedCalls,
) -> Result<NewSamples, FileError> {
    let mut exclusion = Exclusion::read(instructions.exclude_samples.as_ref())?;
    // Haploid calls are read as they stand, and then counted as the fit's were, variant by variant.
    let context = Context { haploid: None, ..Context::new(instructions) };
    let names: Vec<_> = wanted.covariates.iter().map(|(name, _)| name.as_str()).collect();
    let further = x.take_further_files();
    let mut grid = x.into_grid("x", context)?;
    let direction = orientation::by_variables(&mut grid, &names, wanted.known);
    let mut x = parts::join(Table::new(grid, direction, "x"), further, context, false)?;
    let found = find(&mut x, wanted, &names)?;
    let variables: Vec<_> = found.iter().map(|found| found.variable).collect();
    let mut adjust = read_adjust(adjust, context, wanted, &x)?;
    let mut tables: Vec<_> =
        [&mut x].into_iter().chain(adjust.as_mut().map(|(table, _)| table)).collect();
    exclusion.before_matching(&mut tables)?;
    // What the model does not use cannot spoil a prediction.
    words::resolve_for(tables[0], &variables)?;
    tables.iter_mut().for_each(|table| missing::warn_of_codes(table, false));
    let ids = matching::align(&mut tables)?;
    let mut ids =
        ids.unwrap_or_else(|| tables[0].samples.iter().map(|&at| tables[0].id(at)).collect());
    exclusion.after_matching(&mut tables, &mut ids)?;

    let mut values = Array2::from_shape_fn((found.len(), ids.len()), |(j, i)| {
        let value = x.value(variables[j], x.samples[i]);
        let reversed = x.variant(variables[j]).filter(|_| found[j].is_reversed);
        reversed.map_or(value, |variant| variant.ploidy_of(x.samples[i]) - value)
    });
    let new = NewCalls { table: &x, names: &names, variables: &variables, values: &mut values };
    new.rescale(calls, instructions.haploid)?.into_iter().for_each(|warning| x.grid.warn(warning));
    let mut terms = (adjust.as_ref())
        .map(|(table, names)| adjustment::values(table, names, wanted.terms))
        .transpose()?;

    let mut is_kept = vec![true; ids.len()];
    let mut settle = |table: &mut Table, names: &[&str], variables: &[usize]| {
        settle_missing(table, names, variables, policy, &mut is_kept)
    };
    settle(&mut x, &names, &variables)?;
    if let Some((table, known)) = &mut adjust {
        let mut names: Vec<_> = wanted.terms.iter().map(|term| term.variable.as_str()).collect();
        names.dedup();
        let places = partners(&names, &known.iter().map(String::as_str).collect::<Vec<_>>());
        let variables: Vec<_> = places.into_iter().flatten().map(|j| table.variables[j]).collect();
        settle(table, &names, &variables)?;
    }
    let kept: Vec<_> = (0..ids.len()).filter(|&i| is_kept[i]).collect();
    if kept.is_empty() {
        return Err(missing::none_complete());
    }
    if kept.len() < ids.len() {
        ids = kept.iter().map(|&i| std::mem::take(&mut ids[i])).collect();
        values = values.select(Axis(1), &kept);
        terms = terms.map(|terms| terms.select(Axis(1), &kept));
    }
    let mut warnings = x.grid.warnings;
    warnings.extend(adjust.into_iter().flat_map(|(table, _)| table.grid.warnings));
    warnings.append(&mut exclusion.warnings);
    Ok(NewSamples { ids, x: values, adjust: terms, warnings })
}

/// With the names of its variables.
fn read_adjust(
    adjust: Option<Origin>,
    context: Context,
    wanted: &Wanted,
    x: &Table,
) -> Result<Option<(Table, Vec<String>)>, FileError> {
    match (adjust, wanted.terms) {
        (None, []) => Ok(None),
        (Some(_), []) => Err(FileError::new("the fit adjusted for nothing".to_owned())
            .with_help("leave out `adjust`")),
        (None, terms) => {
            let mut variables: Vec<_> = terms.iter().map(|term| &term.variable).collect();
            variables.dedup();
            Err(FileError::new(format!("the fit adjusted for {}", listed(variables)))
                .with_help("give the new samples' values with `adjust: FILE`"))
        }
        (Some(origin), _) => {
            let grid = origin.into_grid("adjust", Context { beside: &[&x.grid], ..context })?;
            let direction = orientation::beside(&grid, x);
            let mut table = Table::new(grid, direction, "adjust");
            let names = names::distinct(&mut table);
            Ok(Some((table, names)))
        }
    }
}

fn find(x: &mut Table, wanted: &Wanted, names: &[&str]) -> Result<Vec<Found>, FileError> {
    let places = places_by_name(x, wanted, names)?;
    let (mut found, mut absent) = (Vec::new(), Vec::new());
    let (mut reversed, mut other_strand, mut unchecked) = (Vec::new(), Vec::new(), 0);
    let candidates = alleles::candidates(x, names);
    for (((name, fitted), place), others) in wanted.covariates.iter().zip(places).zip(candidates) {
        let variables: Vec<_> = place.into_iter().chain(others).map(|j| x.variables[j]).collect();
        let Some(&first) = variables.first() else {
            absent.push(name);
            continue;
        };
        let Some((fitted, variants)) = fitted.as_ref().zip(x.grid.variants.as_ref()) else {
            unchecked += usize::from(fitted.is_some() != x.grid.variants.is_some());
            found.push(Found { variable: first, is_reversed: false });
            continue;
        };
        let agreement =
            |&one: &usize| Some((Agreement::between(fitted, &variants[one].alleles)?, one));
        let best = variables.iter().filter_map(agreement).min_by_key(|&(agreement, _)| agreement);
        let Some((agreement, variable)) =
            best.filter(|&(agreement, one)| !agreement.is_reversed() || variants[one].reversible)
        else {
            return Err(conflict(x, name, fitted, &variants[first].alleles));
        };
        reversed.extend(agreement.is_reversed().then_some(name));
        other_strand.extend((agreement >= Agreement::OtherStrand).then_some(name));
        found.push(Found { variable, is_reversed: agreement.is_reversed() });
    }
    if !absent.is_empty() {
        let cause = format!(
            "it lacks {} that the fit selected: {}",
            counted(absent.len(), "covariate"),
            listed(absent)
        );
        let names = listed(x.variables.iter().map(|&variable| x.name(variable)));
        return Err(FileError::in_file(&x.grid.path, cause)
            .with_help(format!("covariates are matched by name, and it has {names}")));
    }
    for (names, how) in
        [(reversed, "counting the other allele"), (other_strand, "on the other strand")]
    {
        if !names.is_empty() {
            x.grid.warn(format!(
                "corrected {} {how}: {}",
                counted(names.len(), "variant"),
                listed(names)
            ));
        }
    }
    if unchecked > 0 {
        x.grid.warn(
            "it or the fit's file names no alleles, so both are trusted to count the same ones",
        );
    }
    Ok(found)
}

/// In [`Table::variables`].
fn places_by_name(
    x: &mut Table,
    wanted: &Wanted,
    names: &[&str],
) -> Result<Vec<Option<usize>>, FileError> {
    if x.variable_axis().labels.is_some() {
        // Of a file of a million variants, only the wanted ones deserve a warning.
        let before = x.grid.warnings.len();
        let own = names::distinct(x);
        let places = partners(names, &own.iter().map(String::as_str).collect::<Vec<_>>());
        let labels: Vec<_> = x.variables.iter().map(|&variable| x.name(variable)).collect();
        let used: HashSet<_> = places.iter().flatten().map(|&j| &labels[j]).collect();
        if labels.iter().filter(|label| used.contains(label)).count() == used.len() {
            x.grid.warnings.truncate(before);
        }
        return Ok(places);
    }
    let (count, known) = (counted(x.variables.len(), "variable"), wanted.known.len());
    if x.variables.len() != known {
        let cause = format!("it has {count} without names, and the fit had {known}");
        return Err(FileError::in_file(&x.grid.path, cause)
            .with_help("name the covariates, or give all of the fit's in their order"));
    }
    // An array has no other way to say which is which, unless the fit had names to go by.
    let is_numbered = |(name, number): (&String, usize)| *name == format!("x{number}");
    if !x.grid.is_array() || !wanted.known.iter().zip(1..).all(is_numbered) {
        x.grid.warn(format!(
            "its {count} have no names, and were matched with the fit's by position"
        ));
    }
    Ok(partners(names, &wanted.known.iter().map(String::as_str).collect::<Vec<_>>()))
}

fn conflict(x: &Table, name: &str, fitted: &Alleles, found: &Alleles) -> FileError {
    let [fitted, found] =
        [fitted, found].map(|Alleles { counted, other }| match other.is_empty() {
            true => excerpt(counted),
            false => format!("{} against {}", excerpt(counted), excerpt(other)),
        });
    let cause = format!(
        "'{}' counts {found}, which cannot be turned into the fit's {fitted}",
        excerpt(name)
    );
    FileError::in_file(&x.grid.path, cause)
        .with_help("give both files the same reference alleles, for instance with `bcftools norm`")
}

/// `names` are those of `variables`.
fn settle_missing(
    table: &mut Table,
    names: &[&str],
    variables: &[usize],
    policy: Missing,
    is_kept: &mut [bool],
) -> Result<(), FileError> {
    let gaps = missing::first_gaps(table, variables);
    let mut lacking = gaps.iter().enumerate().filter_map(|(i, variable)| Some((i, (*variable)?)));
    match policy {
        Missing::Error => {
            if let Some((i, variable)) = lacking.next() {
                return Err(missing::refusal(table, variable, table.samples[i]));
            }
        }
        Missing::Drop => {
            let ids = lacking.clone().map(|(i, _)| table.id(table.samples[i])).collect();
            lacking.for_each(|(i, _)| is_kept[i] = false);
            table.record_left_out("sample", "with missing values", ids);
        }
        Missing::Mean => {
            let counts: Vec<_> =
                variables.iter().map(|&one| missing::count_in(table, one)).collect();
            missing::warn_of_filling(table, names.iter().zip(counts), "the fit's means");
        }
    }
    Ok(())
}
