//! Reads the inputs of a fit.

use amcr_common::Status;
use amcr_common::wording::counted;
use serde_json::Map;

use super::context::{Context, Purpose};
use super::exclusion::Exclusion;
use super::free_memory::FreeMemory;
use super::gathered::Gathered;
use super::instructions::Instructions;
use super::matching::{self, orientation};
use super::origin::Origin;
use super::positions::Located;
use super::table::Table;
use super::{Adjustment, Missing, Request, Samples, StoredMatrix};
use super::{
    adjustment, doubts, frequency, limits, missing, names, parts, related, unheeded, words,
};
use crate::FileError;

/// Which samples and variables of the inputs are wanted. Its first fields are those of a [`Request`].
pub struct Selection {
    pub missing: Missing,
    pub min_maf: Option<f64>,
    pub most_covariates: Option<usize>,
    pub most_responses: Option<usize>,
    pub instructions: Instructions,
    /// Whether the engine's checks will look at the values, and say what the readers otherwise would.
    pub is_checked: bool,
}

pub fn read_samples(request: &Request) -> Result<Samples, FileError> {
    let &Request { x, y, adjust, missing, min_maf, most_covariates, most_responses } = request;
    let selection = Selection {
        missing,
        min_maf,
        most_covariates,
        most_responses,
        instructions: Instructions::default(),
        is_checked: false,
    };
    gather_samples(Origin::File(x), Origin::File(y), adjust.map(Origin::File), None, &selection)
        .map(|all| all.samples)
}

/// As [`gather_stored`], with X in doubles.
pub fn gather_samples(
    x: Origin,
    y: Origin,
    adjust: Option<Origin>,
    related: Option<Origin>,
    selection: &Selection,
) -> Result<Gathered, FileError> {
    let Gathered { samples, codings, relatedness, doubts, excluded, located } =
        gather_stored(x, y, adjust, related, selection)?;
    let Samples { ids, adjust, readings, x, y, warnings } = samples;
    let samples = Samples { ids, adjust, readings, x: x.unpacked()?, y, warnings };
    Ok(Gathered { samples, codings, relatedness, doubts, excluded, located })
}

pub fn gather_stored(
    x: Origin,
    y: Origin,
    adjust: Option<Origin>,
    related: Option<Origin>,
    selection: &Selection,
) -> Result<Gathered<StoredMatrix>, FileError> {
    let instructions = &selection.instructions;
    let mut exclusion = Exclusion::read(instructions.exclude_samples.as_ref())?;
    let (mut x, mut y, mut adjust) = read_tables(x, y, adjust, selection)?;
    let mut tables: Vec<_> = [&mut x, &mut y].into_iter().chain(&mut adjust).collect();
    let with_parts = tables.iter().flat_map(|table| [&**table].into_iter().chain(table.parts()));
    let grids: Vec<_> = with_parts.map(|table| &table.grid).collect();
    let unheeded = unheeded::warnings(instructions, &grids)?;
    exclusion.before_matching(&mut tables)?;
    for (t, table) in tables.iter_mut().enumerate() {
        if t < 2 {
            words::make_numeric(table)?;
        }
        missing::warn_of_codes(table, selection.is_checked);
    }

    let found = matching::align(&mut tables)?;
    let mut order: Vec<_> = (0..tables[0].samples.len()).collect();
    if let Some(ids) = &found {
        order.sort_by_key(|&i| &ids[i]);
    }
    let mut ids = found.unwrap_or_else(|| order.iter().map(|i| (i + 1).to_string()).collect());
    keep(&mut tables, &mut ids, &order);
    exclusion.after_matching(&mut tables, &mut ids)?;
    if selection.missing != Missing::Error {
        leave_out_empty_samples(&mut tables, &mut ids)?;
    }

    let (mut x, mut y) = (Side::new(x, instructions.threads), Side::new(y, instructions.threads));
    let codings = frequency::codings(&x.table, &x.matrix);
    if selection.min_maf.is_some() {
        frequency::explain(&mut x.table, &x.matrix, &codings)?;
    }
    let mark_rare = |x: &mut Side| {
        if let Some(least) = selection.min_maf {
            frequency::mark_rare(&mut x.matrix, &codings, least);
        }
    };
    mark_rare(&mut x);
    if selection.missing == Missing::Error {
        [&x, &y].into_iter().try_for_each(Side::refuse_missing)?;
        adjust.iter().try_for_each(refuse_missing_adjustment)?;
    }
    adjust.iter_mut().for_each(adjustment::leave_out_unusable);
    if selection.missing == Missing::Drop {
        drop_incomplete([&mut x, &mut y], adjust.as_mut(), &mut ids, instructions.threads)?;
        mark_rare(&mut x);
    }

    let filled = [x.report(selection.min_maf)?, y.report(None)?];
    x.matrix.values = x.matrix.values.packed_if_smaller();
    let [p, q] = [(&x, selection.most_covariates), (&y, selection.most_responses)]
        .map(|(side, most)| side.used().count().min(most.unwrap_or(usize::MAX)));
    limits::check_fit((&x.matrix.values, p, q), instructions.local_workers, FreeMemory::now())?;
    let mut readings = Map::new();
    readings.insert("x".to_owned(), x.table.reading(filled[0]));
    if !x.table.parts().is_empty() {
        readings["x"]["files"] = parts::readings(&x.table, &x.matrix, instructions.threads).into();
    }
    readings.insert("y".to_owned(), y.table.reading(filled[1]));
    let mut warnings = [&x, &y].map(|side| &side.table.grid.warnings[..]).concat();
    let adjust = adjust.map(|mut table| {
        let (adjustment, filled) = terms(&mut table, selection.is_checked)?;
        readings.insert("adjust".to_owned(), table.reading(filled));
        warnings.append(&mut table.grid.warnings);
        Ok(adjustment)
    });
    let adjust = adjust.transpose()?;
    let relatedness = related.map(|origin| {
        let fitted = related::Fitted { ids: &ids, tables: [&x.table, &y.table] };
        let (relatedness, reading) =
            related::read(origin, Context::new(instructions), &fitted, &mut warnings)?;
        readings.insert("related".to_owned(), reading);
        Ok(relatedness)
    });
    let relatedness = relatedness.transpose()?;
    warnings.extend(exclusion.warnings.into_iter().chain(unheeded));
    let doubts = doubts::find(&x.table, &x.matrix, &ids, instructions);
    let located =
        [Located::variants(&x.table, &x.matrix.names), Located::genes(&y.table, &y.matrix.names)];
    let samples = Samples { ids, adjust, readings, x: x.matrix, y: y.matrix.unpacked()?, warnings };
    let excluded = exclusion.excluded.into_iter().collect();
    Ok(Gathered { samples, codings, relatedness, doubts, excluded, located })
}

/// With the direction of their samples settled.
fn read_tables(
    mut x: Origin,
    y: Origin,
    adjust: Option<Origin>,
    selection: &Selection,
) -> Result<(Table, Table, Option<Table>), FileError> {
    let (context, further) = (Context::new(&selection.instructions), x.take_further_files());
    let mut x = x.into_grid("x", context)?;
    let y = y.into_grid("y", Context { purpose: Purpose::Responses, beside: &[&x], ..context })?;
    let adjust =
        adjust.map(|origin| origin.into_grid("adjust", Context { beside: &[&x, &y], ..context }));
    let adjust = adjust.transpose()?;
    let (in_x, in_y) = orientation::of_pair(&mut x, &y, adjust.as_ref())?;
    let (x, y) = (Table::new(x, in_x, "x"), Table::new(y, in_y, "y"));
    let x = parts::join(x, further, context, selection.is_checked)?;
    let adjust = adjust.map(|grid| {
        let is_named = |table: &&Table| table.sample_axis().labels.is_some();
        let named = [&x, &y].into_iter().find(is_named).unwrap_or(&x);
        let direction = orientation::beside(&grid, named);
        Table::new(grid, direction, "adjust")
    });
    Ok((x, y, adjust))
}

/// Keeps the samples at these places in every table, in this order.
fn keep(tables: &mut [&mut Table], ids: &mut Vec<String>, places: &[usize]) {
    for table in tables {
        table.samples = places.iter().map(|&i| table.samples[i]).collect();
    }
    *ids = places.iter().map(|&i| std::mem::take(&mut ids[i])).collect();
}

/// A sample that was never measured would be nothing but means.
fn leave_out_empty_samples(
    tables: &mut [&mut Table],
    ids: &mut Vec<String>,
) -> Result<(), FileError> {
    for t in 0..2 {
        let table = &mut *tables[t];
        let is_empty = |&i: &usize| {
            table.variables.len() > 1
                && table.variables.iter().all(|&one| table.value(one, table.samples[i]).is_nan())
        };
        let (empty, kept): (Vec<_>, Vec<_>) = (0..ids.len()).partition(is_empty);
        if kept.is_empty() {
            return Err(FileError::in_file(&table.grid.path, "every value is missing"));
        }
        let empty = empty.iter().map(|&i| ids[i].clone()).collect();
        table.record_left_out("sample", "without any value", empty);
        keep(tables, ids, &kept);
    }
    Ok(())
}

/// X or Y, with the table that it came from.
struct Side {
    table: Table,
    matrix: StoredMatrix,
    /// Missing values, by variable.
    gaps: Vec<usize>,
}

impl Side {
    fn new(mut table: Table, threads: usize) -> Self {
        let (names, values) = (names::distinct(&mut table), table.take_values(threads));
        let gaps = missing::counts(&values);
        let status = |&gaps: &usize| match 2 * gaps > values.view().ncols() {
            true => Status::MostlyMissing,
            false => Status::Used,
        };
        let statuses = gaps.iter().map(status).collect();
        let alleles = table.grid.variants.as_ref().map(|variants| {
            table.variables.iter().map(|&one| variants[one].alleles.clone()).collect()
        });
        Self { table, matrix: StoredMatrix { names, values, statuses, alleles }, gaps }
    }

    fn with_status(&self, status: Status) -> impl Iterator<Item = usize> {
        (0..self.gaps.len()).filter(move |&j| self.matrix.statuses[j] == status)
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.with_status(Status::Used)
    }

    /// The samples that lack a variable.
    fn lacking(&self, j: usize) -> impl Iterator<Item = usize> {
        let values = (self.gaps[j] > 0).then(|| self.matrix.values.view().row(j));
        values.into_iter().flatten().enumerate().filter(|(_, value)| value.is_nan()).map(|(i, _)| i)
    }

    fn refuse_missing(&self) -> Result<(), FileError> {
        let mut kept = (0..self.gaps.len()).filter(|&j| self.matrix.statuses[j] != Status::Rare);
        kept.find_map(|j| Some((j, self.lacking(j).next()?))).map_or(Ok(()), |(j, i)| {
            Err(missing::refusal(&self.table, self.table.variables[j], self.table.samples[i]))
        })
    }

    /// Warns of what is set aside and filled in. Returns how many values are filled in.
    fn report(&mut self, min_maf: Option<f64>) -> Result<usize, FileError> {
        let rare = format!("with a minor allele frequency below {}", min_maf.unwrap_or(0.0));
        let reasons = [
            (Status::MostlyMissing, "with more than half of the values missing"),
            (Status::Rare, &rare),
        ];
        for (status, reason) in reasons {
            let names: Vec<_> =
                self.with_status(status).map(|j| self.matrix.names[j].clone()).collect();
            if !names.is_empty() && self.used().next().is_none() {
                let cause = format!(
                    "no variable is left after {} {reason}",
                    counted(names.len(), "variable")
                );
                return Err(FileError::in_file(&self.table.grid.path, cause));
            }
            self.table.record_set_aside(reason, names);
        }
        let gaps: Vec<_> = self.used().filter(|&j| self.gaps[j] > 0).collect();
        let gaps = gaps.into_iter().map(|j| (&self.matrix.names[j], self.gaps[j]));
        Ok(missing::warn_of_filling(&mut self.table, gaps, "their means"))
    }
}

fn refuse_missing_adjustment(table: &Table) -> Result<(), FileError> {
    let mut gaps = missing::first_gaps(table, &table.variables).into_iter().zip(&table.samples);
    gaps.find_map(|(variable, &sample)| Some(missing::refusal(table, variable?, sample)))
        .map_or(Ok(()), Err)
}

/// Variables that are set aside cost no sample.
fn drop_incomplete(
    mut sides: [&mut Side; 2],
    mut adjust: Option<&mut Table>,
    ids: &mut Vec<String>,
    threads: usize,
) -> Result<(), FileError> {
    let mut is_complete = vec![true; ids.len()];
    let mut record = |table: &mut Table, lacks: Vec<bool>| {
        let incomplete: Vec<_> = (0..ids.len()).filter(|&i| lacks[i]).collect();
        incomplete.iter().for_each(|&i| is_complete[i] = false);
        let incomplete = incomplete.iter().map(|&i| ids[i].clone()).collect();
        table.record_left_out("sample", "with missing values", incomplete);
    };
    for side in &mut sides {
        let mut lacks = vec![false; side.table.samples.len()];
        side.used().flat_map(|j| side.lacking(j)).for_each(|i| lacks[i] = true);
        record(&mut side.table, lacks);
    }
    if let Some(table) = &mut adjust {
        let gaps = missing::first_gaps(table, &table.variables);
        record(table, gaps.iter().map(Option::is_some).collect());
    }
    let kept: Vec<_> = (0..ids.len()).filter(|&i| is_complete[i]).collect();
    if kept.is_empty() {
        return Err(missing::none_complete());
    }
    for side in &mut sides {
        missing::keep_samples(&mut side.matrix.values, &kept, threads);
        side.gaps = missing::counts(&side.matrix.values);
    }
    let mut tables: Vec<_> = sides.into_iter().map(|side| &mut side.table).chain(adjust).collect();
    keep(&mut tables, ids, &kept);
    Ok(())
}

/// With the number of missing cells.
fn terms(table: &mut Table, is_checked: bool) -> Result<(Adjustment, usize), FileError> {
    let adjustment = adjustment::of_fit(table, is_checked)?;
    let gaps = table.variables.iter().map(|&one| (table.name(one), missing::count_in(table, one)));
    let gaps = gaps.collect::<Vec<_>>().into_iter();
    Ok((adjustment, missing::warn_of_filling(table, gaps, "their means")))
}
