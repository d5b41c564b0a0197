//! Which columns of a Parquet file name its rows, give their positions, and hold their values.

use super::file::{Column, Holds};
use super::pandas::{Frame, Range};
use crate::input::Labels;
use crate::input::vocabulary::{
    heads_chromosomes, heads_extent, heads_groups, heads_index, heads_labels, heads_variables, key,
};

pub(super) enum RowNames {
    Column(usize),
    Range(Range),
}

/// Columns are given by their places in the file.
pub(super) struct Layout {
    pub(super) row_names: Option<RowNames>,
    /// In a phenotype BED: the chromosome, the start, the end and perhaps the strand.
    pub(super) extent: Vec<usize>,
    pub(super) values: Vec<usize>,
}

impl Layout {
    pub(super) fn of(columns: &[Column], frame: &Frame, rows: usize, said: Option<Labels>) -> Self {
        let is_index = |&at: &usize| {
            frame.is_index(&columns[at].name) || at == 0 && are_row_numbers(&columns[at])
        };
        let (mut index, mut values): (Vec<_>, Vec<_>) = (0..columns.len()).partition(is_index);
        index.retain(|&at| can_name(&columns[at]));
        let (numbers, names): (Vec<_>, _) =
            index.iter().partition(|&&at| are_row_numbers(&columns[at]));
        let in_index = headed(columns, &names).or(names.first().copied()).map(RowNames::Column);
        let range = frame.range(rows);
        let named_range = range.clone().filter(|range| range.name.is_some()).map(RowNames::Range);
        let in_columns = |among: &[usize]| {
            let is_said = matches!(said, Some(Labels::Both | Labels::Column));
            let first = among.first().filter(|&&at| is_said || columns[at].holds == Holds::Text);
            headed(columns, among).or(first.copied()).map(RowNames::Column)
        };

        let (extent, ids) = take_extent(columns, &mut values);
        let row_names = match said {
            _ if !extent.is_empty() => in_columns(ids.as_slice()).or(in_index).or(named_range),
            Some(Labels::Header | Labels::None) => None,
            _ => (in_index.or(named_range).or_else(|| in_columns(&values)))
                // What is left of the row numbers, once rows have been filtered or sorted.
                .or(numbers.first().copied().map(RowNames::Column))
                .or(range.filter(|range| (range.start, range.step) != (0, 1)).map(RowNames::Range)),
        };
        if let Some(RowNames::Column(names)) = row_names {
            values.retain(|&at| at != names);
        }
        Self { row_names, extent, values }
    }
}

/// Removes the leading columns of a phenotype BED. Returns those of [`Layout::extent`], and the one
/// where the IDs would be.
fn take_extent(columns: &[Column], values: &mut Vec<usize>) -> (Vec<usize>, Option<usize>) {
    let heading = |place: usize| values.get(place).map_or("", |&at| &columns[at].name);
    if !heads_chromosomes(heading(0)) || !heads_extent(heading(1), heading(2)) {
        return (Vec::new(), None);
    }
    // QTLtools has a group's ID between the phenotype's and the strand.
    let strand = (3..6).find(|&place| key(heading(place)) == "strand");
    let extent = [0, 1, 2].into_iter().chain(strand).map(|place| values[place]).collect();
    let ids = values.get(3).copied().filter(|_| strand != Some(3));
    values.drain(..=strand.unwrap_or(2));
    (extent, ids)
}

fn can_name(column: &Column) -> bool {
    matches!(column.holds, Holds::Text | Holds::Integers)
}

fn are_row_numbers(column: &Column) -> bool {
    column.holds == Holds::Integers && heads_index(column.heading())
}

/// The one whose heading says that it has IDs. Past the first, `gene` may well be a variable.
fn headed(columns: &[Column], among: &[usize]) -> Option<usize> {
    let has_ids = |&(place, &at): &(usize, &usize)| {
        let Column { name, holds } = &columns[at];
        let could_be_values = place > 0 && *holds != Holds::Text && heads_variables(name);
        can_name(&columns[at]) && heads_labels(name) && key(name) != "fid" && !could_be_values
    };
    let all = among.iter().enumerate().filter(has_ids).map(|(_, &at)| at);
    // A table of samples may name their donors before it names them.
    all.min_by_key(|&at| heads_groups(&columns[at].name))
}
