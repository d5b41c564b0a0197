//! Phenotype BED: `#chr start end ID`, in QTLtools two more columns, then the samples.

use super::Layout;
use super::head::{Head, Row};
use super::numbers::Sort;
use crate::FileError;
use crate::input::grid::Format;
use crate::input::vocabulary::key;

const FORMAT: Format = Format { key: "bed", name: "phenotype BED" };

pub(super) fn layout(head: &Head) -> Result<Option<Layout>, FileError> {
    let Some(header) = head.find_header(is_header) else { return Ok(None) };
    let data = &head.rows[header + 1..];
    let is_fraction = |row: &&Row| matches!(row.sort(3), Sort::Needs(_) | Sort::Either(_));
    if 2 * data.iter().filter(is_fraction).count() > data.len() {
        return Err(head
            .error(header, "column 4 holds values, where a phenotype BED has the phenotype's ID")
            .with_help("add a column of IDs after chr, start and end"));
    }
    let has_strand = key(head.rows[header].cell(5)).starts_with("str")
        && !data.iter().any(|row| row.sort(5).is_number())
        || key(head.rows[header].cell(5)) == "strand"
        || data.iter().any(|row| matches!(row.cell(5), "+" | "-"))
            && data.iter().all(|row| matches!(row.cell(5), "+" | "-" | "." | "*"));
    Ok(Some(Layout::of_variables(FORMAT, head, header, (3, if has_strand { 6 } else { 4 }))))
}

/// Tables of genotypes start with `#chr` too, but have one position and not two.
fn is_header(row: &Row) -> bool {
    let [chromosome, start, end] = [0, 1, 2].map(|column| key(row.cell(column)));
    let is_named = start.contains("start") && (end.contains("end") || end.contains("stop"));
    let is_marked = row.cell(0).starts_with('#') && row.used > 4 && !matches!(&*end, "id" | "ref");
    ["chr", "chrom", "chromosome"].contains(&&*chromosome) && (is_named || is_marked)
}
