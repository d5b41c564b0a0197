//! PLINK's tables without a header: a family's ID, an individual's, and values.
//!
//! Numeric IDs look like values, so the other files' IDs decide, or else the file's name or look.

use std::collections::HashSet;
use std::path::Path;

use crate::input::bytes::without_compression;
use crate::input::grid::{Format, Grid};
use crate::input::readers::text::head::{Head, Row, is_comment};
use crate::input::readers::text::numbers::Sort;
use crate::input::readers::text::{Layout, Role};
use crate::input::vocabulary::heads_labels;
use crate::input::{SamplesIn, Source};

const EXTENSIONS: [&str; 8] = ["eigenvec", "cov", "covar", "qcovar", "pheno", "phen", "phe", "pcs"];

pub(super) fn layout(
    format: Format,
    head: &Head,
    source: &Source,
    beside: &[&Grid],
) -> Option<Layout> {
    if source.labels.is_some() || source.samples_in == Some(SamplesIn::Columns) {
        return None;
    }
    let rows: Vec<_> =
        head.rows[head.start..].iter().filter(|row| !is_comment(&row.text)).collect();
    let width = rows.iter().map(|row| row.used).max()?;
    let has_two_ids = |row: &&Row| {
        (0..2).all(|column| {
            matches!(row.sort(column), Sort::Whole | Sort::Word) || row.cell(column) == "0.0"
        })
    };
    // A header may be written as a comment.
    let has_header = head.start > 0 && head.rows[head.start - 1].used.abs_diff(width) <= 1;
    if width < 3
        || rows.len() < 3
        || has_header
        || !rows.iter().all(|row| row.len == rows[0].len && has_two_ids(row))
        || starts_with_header(&rows)
        || !are_ids(&rows, head.path, beside)
    {
        return None;
    }
    let mut roles = vec![Role::Value; width];
    roles[..2].copy_from_slice(&[Role::Kept, Role::Label]);
    Some(Layout {
        format,
        roles,
        header: None,
        header_row: None,
        rows_above: head.start,
        samples_in: Some(SamplesIn::Rows),
        warnings: Vec::new(),
    })
}

fn starts_with_header(rows: &[&Row]) -> bool {
    let (first, below) = (rows[0], &rows[1..]);
    let is_heading = |column: usize| {
        first.is_name(column) && below.iter().all(|row| row.cell(column) != first.cell(column))
    };
    let stands_above_numbers =
        |column: usize| 2 * below.iter().filter(|row| row.is_value(column)).count() > below.len();
    first.seen().all(is_heading) && !first.has_values()
        || first.seen().any(|column| {
            is_heading(column)
                && if column < 2 {
                    heads_labels(first.cell(column))
                } else {
                    stands_above_numbers(column)
                }
        })
}

fn are_ids(rows: &[&Row], path: &Path, beside: &[&Grid]) -> bool {
    let column = |at: usize| rows.iter().map(|row| row.cell(at)).collect::<HashSet<_>>();
    let (families, individuals, n) = (column(0), column(1), rows.len());
    let joined: Vec<_> =
        rows.iter().map(|row| format!("{}_{}", row.cell(0), row.cell(1))).collect();
    let joined: HashSet<_> = joined.iter().map(String::as_str).collect();
    let [as_first, as_second, as_joined] =
        [&families, &individuals, &joined].map(|cells| known(cells, beside));
    // An ID that comes twice is to be reported, and not to hide the column.
    let is_distinct = |ids: &HashSet<_>| ids.len() + n / 20 >= n;
    let is_doubled = rows.iter().all(|row| row.cell(0) == row.cell(1));

    let enough = n.div_ceil(2).min(amcr_common::FEWEST_SAMPLES);
    if as_joined >= enough
        || as_second >= enough && as_second > as_first && is_distinct(&individuals)
    {
        return true;
    }
    if as_first >= enough && as_first > as_second && is_distinct(&families) {
        return false;
    }
    if has_plinks_extension(path) {
        return is_distinct(&individuals) || !is_distinct(&families) && is_distinct(&joined);
    }
    let has_no_families = families.len() == 1 && families.contains("0") && n >= 8;
    let next_has_counts =
        rows.iter().all(|row| row.sort(1) == Sort::Whole && row.sort(2) == Sort::Whole)
            && 2 * column(2).len() > n;
    is_distinct(&individuals) && n > 3 && (is_doubled || has_no_families && !next_has_counts)
}

/// How many of the cells name a sample in one of the files.
fn known(cells: &HashSet<&str>, grids: &[&Grid]) -> usize {
    let count = |grid: &&Grid| {
        let directions = [SamplesIn::Rows, SamplesIn::Columns].into_iter();
        let directions = directions.filter(|&one| grid.samples_in.is_none_or(|known| known == one));
        let labels =
            directions.filter_map(|direction| grid.axis(direction).labels.as_ref()).flatten();
        let joined: Vec<_> = grid.people.iter().map(|person| person.joined()).collect();
        let found = labels.chain(&joined).filter(|label| cells.contains(label.as_str()));
        found.collect::<HashSet<_>>().len()
    };
    grids.iter().map(count).max().unwrap_or(0)
}

fn has_plinks_extension(path: &Path) -> bool {
    let path = without_compression(path);
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.trim_end_matches(".txt");
    name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}
