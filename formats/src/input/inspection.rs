//! How a file is read on its own, or several as one X.

use amcr_common::wording::{counted, listed, printable};
use serde::Serialize;
use serde_json::Value;

use super::context::Context;
use super::matching::orientation;
use super::origin::Origin;
use super::table::Table;
use super::{Source, missing, names, parts, words};
use crate::FileError;

/// Its fields are the keys of what `amcr inspect` prints as JSON.
#[derive(Serialize)]
pub struct Inspection {
    file: String,
    /// Each of several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    files: Vec<Value>,
    format: &'static str,
    description: String,
    samples_in: String,
    /// Whether nothing but the look of a plain table's labels says so.
    samples_in_assumed: bool,
    samples: usize,
    variables: usize,
    missing: usize,
    /// Of the values that are not missing, to 9 decimals.
    sum: f64,
    first_sample: Option<String>,
    first_variable: Option<String>,
    left_out: Vec<Value>,
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub text: String,
}

pub fn inspect(source: &Source) -> Result<Inspection, FileError> {
    inspect_origin(Origin::File(*source))
}

pub fn inspect_origin(mut origin: Origin) -> Result<Inspection, FileError> {
    let (context, further) = (Context::default(), origin.take_further_files());
    let grid = origin.into_grid("x", context)?;
    let (direction, is_assumed) = (orientation::assumed(&grid), grid.samples_in.is_none());
    let mut table = parts::join(Table::new(grid, direction, "x"), further, context, false)?;
    words::resolve(&mut table)?;
    table.check_ids()?;
    missing::warn_of_codes(&mut table, false);
    let ids: Vec<_> = table.samples.iter().map(|&sample| table.id(sample)).collect();
    let (names, values) = (names::distinct(&mut table), table.take_values(1));

    let gaps = missing::counts(&values);
    let missing = gaps.iter().sum();
    let present = || values.view().rows().flatten().filter(|value| !value.is_nan());
    let mut lines = vec![("file", table.file()), ("format", printable(&table.layout()))];
    if is_assumed {
        lines[1].1 += &format!(" (assumed; see `samples_in: {}`)", direction.other());
    }
    for (title, noun, names) in [("samples", "sample", &ids), ("variables", "variable", &names)] {
        lines.push((title, format!("{}: {}", counted(names.len(), noun), listed(names))));
    }
    lines.push(("missing", describe_gaps(&gaps, ids.len())));
    if let Some((least, most)) = present().reduce(f64::min).zip(present().reduce(f64::max)) {
        lines.push(("values", format!("from {least:?} to {most:?}")));
    }
    let lines = lines.iter().map(|(title, text)| format!("{title:<11}{text}"));

    Ok(Inspection {
        file: table.path().to_string_lossy().into_owned(),
        files: table.parts().iter().map(Table::reading_as_part).collect(),
        format: table.grid.format.key,
        description: table.layout(),
        samples_in: direction.to_string(),
        samples_in_assumed: is_assumed,
        samples: ids.len(),
        variables: names.len(),
        missing,
        sum: format!("{:.9}", compensated_sum(present())).parse().unwrap_or(f64::NAN),
        first_sample: ids.into_iter().next(),
        first_variable: names.into_iter().next(),
        left_out: table.left_out().to_vec(),
        warnings: table.grid.warnings,
        text: lines.collect::<Vec<_>>().join("\n"),
    })
}

fn describe_gaps(gaps: &[usize], samples: usize) -> String {
    let above = |least: usize| gaps.iter().filter(|&&count| count > least).count();
    let total = counted(gaps.iter().sum(), "value");
    match (above(0), above(samples / 2)) {
        (0, _) => "none".to_owned(),
        (some, 0) => format!("{total} of {}", counted(some, "variable")),
        (some, most) => format!("{total} of {} ({most} mostly missing)", counted(some, "variable")),
    }
}

/// Neumaier's, so that the order of the values does not show in the ninth decimal.
fn compensated_sum(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, lost) = values.fold((0.0f64, 0.0), |(sum, lost), value| {
        let (large, small) = if sum.abs() >= value.abs() { (sum, value) } else { (value, sum) };
        (sum + value, lost + ((large - (sum + value)) + small))
    });
    sum + lost
}
