//! Who is related to whom, as the user says: by a group for each sample, or by a kinship matrix.

mod groups;
mod kinship;

use amcr_common::wording::{counted, listed};
use serde_json::{Value, json};

use super::context::{Context, Purpose};
use super::gathered::Relatedness;
use super::grid::{Format, Grid};
use super::matching::ids::{Ids, Pairing};
use super::origin::Origin;
use super::table::Table;
use crate::FileError;

/// The samples of the fit.
pub(super) struct Fitted<'a> {
    pub(super) ids: &'a [String],
    pub(super) tables: [&'a Table; 2],
}

/// With how it was read, for the summary.
pub(super) fn read(
    origin: Origin,
    context: Context,
    fitted: &Fitted,
    warnings: &mut Vec<String>,
) -> Result<(Relatedness, Value), FileError> {
    let mut grid =
        origin.into_grid("related", Context { purpose: Purpose::Relatedness, ..context })?;
    let (relatedness, description) = if grid.format == Format::LIST {
        groups::of_list(&mut grid, fitted)?
    } else if grid.samples_in.is_some_and(|samples| grid.axis(samples.other()).len == 1) {
        groups::of_variable(&mut grid, fitted)?
    } else {
        kinship::read(&mut grid, fitted)?
    };
    warnings.append(&mut grid.warnings);
    let reading = json!({
        "file": (!grid.is_array()).then(|| grid.path.to_string_lossy()),
        "description": format!("{description}; {} taken", counted(fitted.ids.len(), "sample")),
        "format": match relatedness {
            Relatedness::Groups(_) => "groups",
            Relatedness::Kinship(_) => "kinship",
        },
        "samples": fitted.ids.len(),
    });
    Ok((relatedness, reading))
}

/// For each sample of the fit, its place in a file.
struct Places {
    places: Vec<Option<usize>>,
    warnings: Vec<String>,
}

impl Places {
    fn count(&self) -> usize {
        self.places.iter().flatten().count()
    }
}

impl Fitted<'_> {
    /// The file may name the samples as X does, as Y does, or as the results will.
    fn find(&self, theirs: &Ids) -> Places {
        let plain = Ids::new(self.ids.iter().map(String::as_str));
        let [x, y] = self.tables.map(Ids::of);
        // Only their families can tell two people with one ID apart.
        let by_family = [&x, &y].map(|ids| ids.are_in_families() && theirs.are_in_families());
        let namings = match by_family {
            [true, _] => vec![x],
            [_, true] => vec![y],
            _ => vec![y, x, plain],
        };
        let places = namings.iter().filter(|ours| !ours.labels.is_empty()).map(|ours| {
            let pairing = Pairing::new(ours, theirs);
            let warnings = pairing.warnings(ours, theirs, "the fit's samples");
            Places { places: pairing.places(), warnings }
        });
        let best = places.max_by_key(|places| (places.count(), places.warnings.is_empty()));
        best.expect("the fit has samples")
    }

    /// Refuses a file that lacks any. `what` is what it should have for each.
    fn require(&self, grid: &mut Grid, found: Places, what: &str) -> Result<Vec<usize>, FileError> {
        let lacking = self.ids.iter().zip(&found.places).filter(|(_, place)| place.is_none());
        let lacking: Vec<_> = lacking.map(|(id, _)| id).collect();
        if lacking.is_empty() {
            for warning in found.warnings {
                if !grid.warnings.iter().any(|given| given.ends_with(&warning)) {
                    grid.warn(warning);
                }
            }
            return Ok(found.places.into_iter().flatten().collect());
        }
        let (count, ids) = (counted(lacking.len(), "sample"), listed(lacking));
        let remedy =
            "samples are matched by ID; add them, or leave them out with `exclude_samples`";
        let help: Vec<_> = found.warnings.into_iter().chain([remedy.to_owned()]).collect();
        Err(FileError::in_file(
            &grid.path,
            format!("it has no {what} for {count} of the fit: {ids}"),
        )
        .with_help(help.join("; ")))
    }

    /// For `count` samples without IDs, which must be those of X and of Y in their order.
    fn by_position(&self, grid: &mut Grid, count: usize) -> Result<Vec<usize>, FileError> {
        let [x, y] = self.tables;
        if x.samples != y.samples || [x, y].iter().any(|table| table.sample_axis().len != count) {
            let (count, x, y) = (counted(count, "sample"), x.file(), y.file());
            let cause = format!(
                "it has no sample IDs, and its {count} cannot be matched by position with {x} and {y}"
            );
            return Err(FileError::in_file(&grid.path, cause).with_help("give it sample IDs"));
        }
        if !grid.is_array() || x.sample_axis().labels.is_some() {
            grid.warn(format!(
                "it has no sample IDs, so it was matched by position with {}",
                x.file()
            ));
        }
        Ok(x.samples.clone())
    }
}
