//! Phenotype BED: `#chr start end ID`, in QTLtools two more columns, then the samples.

use super::coordinates::{Extent, Strand, StrandsSeen};
use super::head::{Head, Row};
use super::numbers::Sort;
use super::{Layout, Role};
use crate::FileError;
use crate::input::grid::{Format, Grid};
use crate::input::sites::Sites;
use crate::input::vocabulary::{heads_chromosomes, heads_extent, key};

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
    let mut layout =
        Layout::of_variables(FORMAT, head, header, (3, if has_strand { 6 } else { 4 }));
    let kept = [0, 1, 2].into_iter().chain(has_strand.then_some(5));
    for column in kept {
        if let Some(role) = layout.roles.get_mut(column) {
            *role = Role::Kept;
        }
    }
    Ok(Some(layout))
}

/// `kept` are each row's chromosome, start, end and perhaps strand. A row where they make no
/// sense has no position, as a fit may have no use for it.
pub(in crate::input::readers) fn complete(mut grid: Grid, kept: &[String]) -> Grid {
    let (mut sites, mut strands) = (Sites::default(), StrandsSeen::default());
    for cells in kept.chunks(kept.len() / grid.rows.len) {
        let strand = cells.get(3).map_or(Ok(Strand::Unknown), |cell| Strand::parse(cell));
        let extent = strand.and_then(|strand| Extent::of_bed(&cells[1], &cells[2], strand));
        let extent = extent.ok().flatten().inspect(|&extent| strands.add(extent));
        sites.push(&cells[0], extent.map(Extent::start_of_transcription));
    }
    grid.sites = Some((sites, strands.warning()));
    grid
}

/// Tables of genotypes start with `#chr` too, but have one position and not two.
fn is_header(row: &Row) -> bool {
    let [chromosome, start, end] = [0, 1, 2].map(|column| row.cell(column));
    let is_marked =
        chromosome.starts_with('#') && row.used > 4 && !matches!(&*key(end), "id" | "ref");
    heads_chromosomes(chromosome) && (heads_extent(start, end) || is_marked)
}
