//! A [`Grid`] whose orientation is known, and the samples and variables that are still in it.

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use amcr_common::packed::Stored;
use amcr_common::wording::{counted, excerpt, listed};
use ndarray::Array2;
use serde_json::{Value, json};

use super::grid::{Axis, Format, Grid};
use super::variant::Variant;
use super::vocabulary::{is_annotation, is_no_variable, is_summary};
use super::{SamplesIn, arrange};
use crate::FileError;
use crate::error::shown;

/// Of each kind of thing that is left out, the summary names so many.
const NAMES_RECORDED: usize = 50;

pub(super) struct Table {
    pub(super) grid: Grid,
    pub(super) samples_in: SamplesIn,
    /// Places along the grid's axis, in the order wanted.
    pub(super) samples: Vec<usize>,
    /// Places along the other axis, ascending.
    pub(super) variables: Vec<usize>,
    /// What variables without names are called, before their numbers.
    prefix: &'static str,
    left_out: Vec<Value>,
    /// The files that it was joined from, if several. They keep only what messages need.
    parts: Vec<Table>,
}

impl Table {
    pub(super) fn new(grid: Grid, samples_in: SamplesIn, prefix: &'static str) -> Self {
        let [samples, variables] =
            [samples_in, samples_in.other()].map(|axis| (0..grid.axis(axis).len).collect());
        let (left_out, parts) = (Vec::new(), Vec::new());
        let mut table = Self { grid, samples_in, samples, variables, prefix, left_out, parts };
        if table.grid.variants.is_none() {
            if !table.grid.is_array() {
                table.leave_out_spacers();
            }
            table.leave_out_margins();
        } else if [Format::PLINK, Format::PGEN].contains(&table.grid.format) {
            table.leave_out_variables("with a negative position, as PLINK does", |table, at| {
                table.variant(at).is_some_and(|variant| variant.locus.contains(":-"))
            });
        }
        table
    }

    /// `grid` has what was left of the parts' variables, one a row.
    pub(super) fn of_parts(grid: Grid, mut parts: Vec<Table>) -> Self {
        let mut left_out = Vec::new();
        for part in &mut parts {
            for mut entry in part.left_out.drain(..) {
                entry["file"] = json!(part.grid.path.to_string_lossy());
                left_out.push(entry);
            }
        }
        let [samples, variables] = [&grid.columns, &grid.rows].map(|axis| (0..axis.len).collect());
        let (samples_in, prefix) = (SamplesIn::Columns, parts[0].prefix);
        Self { grid, samples_in, samples, variables, prefix, left_out, parts }
    }

    pub(super) fn parts(&self) -> &[Table] {
        &self.parts
    }

    /// Each with the places of its variables in the whole.
    pub(super) fn parts_with_variables(&self) -> impl Iterator<Item = (&Table, Range<usize>)> {
        self.parts.iter().scan(0, |end, part| {
            let start = std::mem::replace(end, *end + part.variables.len());
            Some((part, start..*end))
        })
    }

    /// Of several files, the first.
    pub(super) fn path(&self) -> &Path {
        &self.parts.first().unwrap_or(self).grid.path
    }

    /// Where the user sees the samples.
    pub(super) fn shown_direction(&self) -> SamplesIn {
        if self.grid.is_array() { SamplesIn::Rows } else { self.samples_in }
    }

    pub(super) fn sample_axis(&self) -> &Axis {
        self.grid.axis(self.samples_in)
    }

    pub(super) fn variable_axis(&self) -> &Axis {
        self.grid.axis(self.samples_in.other())
    }

    pub(super) fn file(&self) -> String {
        shown(&self.grid.path)
    }

    /// The row and the column.
    fn cell(&self, variable: usize, sample: usize) -> (usize, usize) {
        if self.samples_in == SamplesIn::Rows { (sample, variable) } else { (variable, sample) }
    }

    pub(super) fn index(&self, variable: usize, sample: usize) -> usize {
        let (row, column) = self.cell(variable, sample);
        row * self.grid.columns.len + column
    }

    pub(super) fn value(&self, variable: usize, sample: usize) -> f64 {
        let (row, column) = self.cell(variable, sample);
        self.grid.value(row, column)
    }

    pub(super) fn variant(&self, variable: usize) -> Option<&Variant> {
        self.grid.variants.as_ref().map(|variants| &variants[variable])
    }

    /// Those of [`Self::samples`], if the file has any.
    pub(super) fn ids(&self) -> Option<Vec<&str>> {
        self.samples.iter().map(|&sample| self.sample_axis().label(sample)).collect()
    }

    /// Its number, in a file without IDs.
    pub(super) fn id(&self, sample: usize) -> String {
        self.sample_axis().label(sample).map_or_else(|| (sample + 1).to_string(), str::to_owned)
    }

    /// As the file has it, so perhaps not the only one of that name.
    pub(super) fn name(&self, variable: usize) -> String {
        match self.variable_axis().label(variable) {
            None | Some("") => format!("{}{}", self.prefix, variable + 1),
            Some(label) => label.to_owned(),
        }
    }

    /// `what` continues "… 'gene1' of sample 's1'".
    pub(super) fn error_at(&self, variable: usize, sample: usize, what: impl Display) -> FileError {
        let (name, id) = (excerpt(&self.name(variable)), excerpt(&self.id(sample)));
        let part = self.parts_with_variables().find(|(_, own)| own.contains(&variable));
        let (table, variable, sample) = part.map_or((self, variable, sample), |(part, own)| {
            (part, part.variables[variable - own.start], part.samples[sample])
        });
        let (row, column) = table.cell(variable, sample);
        table.grid.error_at(row, column, format!("'{name}' of sample '{id}' {what}"))
    }

    /// Warns, and records it for the summary. `reason` continues "left out 3 samples …".
    pub(super) fn record_left_out(&mut self, noun: &str, reason: &str, names: Vec<String>) {
        self.record("left out", noun, reason, names);
    }

    /// For variables that stay in the result tables, with a status.
    pub(super) fn record_set_aside(&mut self, reason: &str, names: Vec<String>) {
        self.record("set aside", "variable", reason, names);
    }

    fn record(&mut self, verb: &str, noun: &str, reason: &str, mut names: Vec<String>) {
        if !names.is_empty() {
            let count = names.len();
            self.grid.warn(format!("{verb} {} {reason}: {}", counted(count, noun), listed(&names)));
            names.truncate(NAMES_RECORDED);
            let names: Vec<_> = names.iter().map(|name| excerpt(name)).collect();
            self.left_out
                .push(json!({ "what": noun, "reason": reason, "count": count, "names": names }));
        }
    }

    pub(super) fn leave_out_samples(
        &mut self,
        noun: &str,
        reason: &str,
        test: impl Fn(&Self, usize) -> bool,
    ) {
        let (out, kept): (Vec<_>, _) = self.samples.iter().partition(|&&sample| test(self, sample));
        self.samples = kept;
        self.record_left_out(noun, reason, out.into_iter().map(|sample| self.id(sample)).collect());
    }

    pub(super) fn leave_out_variables(
        &mut self,
        reason: &str,
        test: impl Fn(&Self, usize) -> bool,
    ) {
        let (out, kept): (Vec<_>, _) = self.variables.iter().partition(|&&one| test(self, one));
        self.variables = kept;
        self.record_left_out(
            "variable",
            reason,
            out.into_iter().map(|one| self.name(one)).collect(),
        );
    }

    /// Columns with neither a name nor a value.
    fn leave_out_spacers(&mut self) {
        let grid = &self.grid;
        let columns = match self.samples_in {
            SamplesIn::Rows => &mut self.variables,
            SamplesIn::Columns => &mut self.samples,
        };
        columns.retain(|&column| {
            let mut values = grid.values[column..].iter().step_by(grid.columns.len);
            grid.columns.label(column) != Some("")
                || values.any(|&value| !value.is_nan() || grid.words.get(value).is_some())
        });
    }

    /// Totals and annotations hold numbers, and two files may well share their labels.
    fn leave_out_margins(&mut self) {
        let is_marginal = |table: &Self, sample: usize, test: fn(&str) -> bool| {
            let axis = table.sample_axis();
            (sample < 10 || sample + 5 >= axis.len) && axis.label(sample).is_some_and(test)
        };
        let noun = if self.shown_direction() == SamplesIn::Rows { "row" } else { "column" };
        self.leave_out_samples(noun, "summing up the samples", |table, sample| {
            is_marginal(table, sample, is_summary)
        });
        if self.shown_direction() == SamplesIn::Columns {
            self.leave_out_samples(noun, "of annotations", |table, sample| {
                is_marginal(table, sample, is_annotation)
            });
        }
        self.leave_out_variables("of IDs or of unassigned reads", |table, variable| {
            table.variable_axis().label(variable).is_some_and(is_no_variable)
        });
        self.leave_out_variables("summing up the others", |table, variable| {
            table.variables.last() == Some(&variable) && table.sums_up_the_others(variable)
        });
    }

    /// A variable may be called "total" and be none, so the numbers decide.
    fn sums_up_the_others(&self, last: usize) -> bool {
        let others = &self.variables[..self.variables.len() - 1];
        let agrees = |&sample: &usize| {
            let values =
                others.iter().map(|&other| self.value(other, sample)).filter(|v| !v.is_nan());
            let (sum, count) = (values.clone().sum::<f64>(), values.count() as f64);
            let claimed = self.value(last, sample);
            [sum, sum / count]
                .iter()
                .any(|found| (found - claimed).abs() <= 1e-3 * (1.0 + claimed.abs()))
        };
        others.len() > 1
            && self.variable_axis().label(last).is_some_and(is_summary)
            && self.samples.iter().take(20).all(agrees)
    }

    /// Every sample must have an ID of its own.
    pub(super) fn check_ids(&self) -> Result<(), FileError> {
        if self.samples.is_empty() {
            return Err(FileError::in_file(&self.grid.path, "there is no sample"));
        }
        let Some(ids) = self.ids() else { return Ok(()) };
        let place = |sample: usize| match (self.sample_axis().places.get(sample), self.samples_in) {
            (Some(line), SamplesIn::Rows) => format!("on line {line}"),
            (Some(column), SamplesIn::Columns) => format!("in column {column}"),
            (None, _) => format!("as number {}", sample + 1),
        };
        let mut firsts = HashMap::new();
        for (&sample, id) in self.samples.iter().zip(ids) {
            let cause = match firsts.insert(id, sample) {
                _ if id.is_empty() => format!("the sample {} has no ID", place(sample)),
                Some(first) => {
                    let (id, first, second) = (excerpt(id), place(first), place(sample));
                    format!("sample '{id}' comes twice: {first} and {second}")
                }
                None => continue,
            };
            let help = match self.grid.samples_in {
                Some(_) => "give each sample an ID of its own".to_owned(),
                None => format!(
                    "give each sample an ID of its own; if these are variables, say `samples_in: {}`",
                    self.samples_in.other()
                ),
            };
            return Err(FileError::in_file(&self.grid.path, cause).with_help(help));
        }
        Ok(())
    }

    /// One variable a row, made in the grid's own memory.
    pub(super) fn take_values(&mut self, threads: usize) -> Stored {
        if let Some(packed) = self.grid.packed.take() {
            return Stored::Packed(packed.select(&self.variables, &self.samples, threads).into());
        }
        let (mut values, width) = (std::mem::take(&mut self.grid.values), self.grid.columns.len);
        match self.samples_in {
            SamplesIn::Rows => {
                arrange::transpose(&mut values, width, &self.samples, &self.variables)
            }
            SamplesIn::Columns => {
                arrange::select(&mut values, width, &self.variables, &self.samples)
            }
        }
        let values = Array2::from_shape_vec((self.variables.len(), self.samples.len()), values);
        Stored::Dense(values.expect("that is what was selected"))
    }

    /// "table (tab-separated, gzip), samples in rows"
    pub(super) fn layout(&self) -> String {
        if !self.parts.is_empty() {
            let mut layouts: Vec<_> = self.parts.iter().map(Self::layout).collect();
            layouts.sort();
            layouts.dedup();
            return format!("{} files joined: {}", self.parts.len(), layouts.join("; "));
        }
        let (name, details) = (self.grid.format.name, self.grid.details.join(", "));
        let details = if details.is_empty() { details } else { format!(" ({details})") };
        format!("{name}{details}, samples in {}", self.shown_direction())
    }

    pub(super) fn left_out(&self) -> &[Value] {
        &self.left_out
    }

    pub(super) fn reading_as_part(&self) -> Value {
        json!({
            "file": self.grid.path.to_string_lossy(),
            "description": self.layout(),
            "format": self.grid.format.key,
            "variables": self.variables.len(),
        })
    }

    /// How the file was read, for the summary.
    pub(super) fn reading(&self, missing: usize) -> Value {
        let (samples, variables) = (self.samples.len(), self.variables.len());
        let (layout, sizes) =
            (self.layout(), [counted(samples, "sample"), counted(variables, "variable")]);
        json!({
            "file": (!self.grid.is_array()).then(|| self.path().to_string_lossy()),
            "description": format!("{layout}; {} and {} taken", sizes[0], sizes[1]),
            "format": self.grid.format.key,
            "samples_in": self.shown_direction().to_string(),
            "samples": samples,
            "variables": variables,
            "missing": missing,
            "left_out": self.left_out,
        })
    }
}
