//! The columns of a location file by what they hold: BED, PLINK's `.bim` and `.map`, and
//! MatrixEQTL's files, whose headings are free.

use std::collections::HashSet;

use super::columns::{
    Columns, Row, cell, holds_numbers, holds_strands, is_number, is_one_short, share,
};
use super::headings::other_unit;
use super::listing::Subject;
use crate::input::chromosomes;
use crate::input::readers::text::coordinates::Fault;
use crate::input::vocabulary::heads_index;

/// As opposed to a title or a header. pandas numbers the columns that have no headings.
pub(super) fn is_data(row: &Row) -> bool {
    let filled = row.iter().filter(|cell| !cell.is_empty());
    filled.clone().count() >= 3
        && row[1..].iter().take(4).any(|cell| is_number(cell))
        && !filled.zip(0..).all(|(cell, column)| cell.parse() == Ok(column))
}

pub(super) fn columns(
    header: Option<&Row>,
    rows: &[Row],
    subject: Subject,
) -> Option<Result<Columns, Fault>> {
    let is_short = header.is_some_and(|header| header.len() >= 3 && is_one_short(header, rows));
    let counts_rows =
        (rows.iter().zip(1..)).all(|(row, number)| cell(row, 0).parse() == Ok(number));
    let has_index = is_short || header.is_some_and(|header| heads_index(&header[0]));
    let has_row_numbers = rows[0].len() > 3
        && (has_index && holds_numbers(rows, 0) || counts_rows && rows.len() > 40);
    let first = usize::from(has_row_numbers);
    let has_numbers = |column| holds_numbers(rows, first + column);
    let has_text = |column| !has_numbers(column) && !cell(&rows[0], first + column).is_empty();

    let (name, chromosome, start, end, is_bed) = if has_name_first(rows, first) {
        (0, 1, 2, Some(3).filter(|_| subject == Subject::Genes && has_numbers(3)), false)
    } else if has_numbers(3)
        && (!has_numbers(1) || share(rows, first + 2, |cell| cell == "0") == 1.0)
    {
        match subject {
            Subject::Variants => (1, 0, 3, None, false),
            Subject::Genes => (1, 0, 2, Some(3), false),
        }
    } else if has_numbers(1) && has_numbers(2) {
        if !has_numbers(3) && !has_text(3) {
            let cause = "there are starts and ends, but no names".to_owned();
            return Some(Err(Fault { cause, help: "give a BED file its names in column 4" }));
        }
        (3, 0, 1, Some(2), true)
    } else if has_numbers(1) {
        (2, 0, 1, None, false)
    } else {
        (1, 0, 2, None, false)
    };
    if !has_numbers(start) {
        return None;
    }
    let heading = header.map_or("", |header| cell(header, first + start - usize::from(is_short)));
    if let Some(fault) = other_unit(heading) {
        return Some(Err(fault));
    }
    let strand = [first + 5, first + 4].into_iter().find(|&at| holds_strands(rows, at));
    Some(Ok(Columns {
        names: vec![first + name],
        chromosome: first + chromosome,
        start: first + start,
        end: end.map(|end| first + end),
        strand: strand.filter(|_| subject == Subject::Genes && end.is_some()),
        is_bed,
        doubtful: None,
    }))
}

/// Of the first two columns, the chromosomes' is the one that looks like it, or else repeats itself.
fn has_name_first(rows: &[Row], first: usize) -> bool {
    let is_chromosome = |cell: &str| chromosomes::is_usual(cell) || chromosomes::is_accession(cell);
    let [a, b] = [first, first + 1].map(|column| share(rows, column, is_chromosome) > 0.5);
    // Small starts look like chromosomes too, but no marker is called chr1.
    if a != b || a && !holds_numbers(rows, first) {
        return !a;
    }
    let distinct = |column| rows.iter().map(|row| cell(row, column)).collect::<HashSet<_>>().len();
    let has_text_second = !holds_numbers(rows, first + 1);
    distinct(first + 1) < distinct(first) || !a && has_text_second && distinct(first) == rows.len()
}
