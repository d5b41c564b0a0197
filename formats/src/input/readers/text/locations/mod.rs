//! Location files: names, and where each lies. They are streamed, as one may list a whole genome.

mod annotation;
mod columns;
mod headings;
mod listing;
mod unheaded;

use std::path::Path;

use amcr_common::wording::excerpt;

use super::cells::{Cells, SPACES};
use super::coordinates::{Fault, StrandsSeen};
use super::head::{complete_row, is_comment};
use super::separator;
use crate::FileError;
use crate::input::bytes::{self, Kind, Lines};
use crate::input::readers::decode;
use annotation::Annotation;
use columns::{Columns, Row};
use listing::Entry;
pub(in crate::input) use listing::{Listing, Subject};

/// The layout is judged by so many rows, and by so many cells of each.
const ROWS_SEEN: usize = 200;
const CELLS_SEEN: usize = 64;
const MOST_TITLES: usize = 10;
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

enum Layout {
    Annotation(Annotation),
    Columns(Columns),
}

/// The first lines, held back until the layout is known.
#[derive(Default)]
struct Start {
    /// The last one above the rows, which may be their header.
    comment: Vec<u8>,
    /// With their numbers.
    lines: Vec<(u64, Vec<u8>)>,
    separator: Option<u8>,
}

/// Hands over each thing that the file lists, and returns the warnings. With its text given, the
/// path is only for messages.
pub(in crate::input) fn read(
    (path, text): (&Path, Option<&str>),
    subject: Subject,
    mut take: impl FnMut(Listing),
) -> Result<Vec<String>, FileError> {
    let mut lines = match text {
        Some(text) => Lines::new(path, Box::new(text.as_bytes()), None),
        None => open(path)?,
    };
    let start = Start::read(&mut lines)?;
    let (separator, rows_above, mut layout) = start.layout(path, subject)?;
    let mut strands = StrandsSeen::default();
    let mut emit = |Entry { names, chromosome, extent }: Entry| {
        extent.inspect(|&extent| strands.add(extent));
        let base = extent.map(|extent| match subject {
            Subject::Variants => extent.first,
            Subject::Genes => extent.start_of_transcription(),
        });
        take(Listing { names, chromosome, base });
    };
    let header = rows_above.checked_sub(1).map(|row| &start.lines[row].1[..]);
    let mut add = |line: u64, text: &[u8]| {
        // Files that were joined repeat their header.
        if is_note(text) || Some(text) == header {
            return Ok(());
        }
        let cells = Cells::new(text, separator).map(|cell| decode(&cell));
        let added = match &mut layout {
            Layout::Annotation(annotation) => annotation.add(cells, &mut emit),
            Layout::Columns(columns) => columns.add(cells, &mut emit),
        };
        added.map_err(|Fault { cause, help }| FileError::at_line(path, line, cause).with_help(help))
    };
    start.lines[rows_above..].iter().try_for_each(|(line, text)| add(*line, text))?;
    if start.lines.len() == ROWS_SEEN {
        while advance(&mut lines)? {
            add(lines.number(), lines.line())?;
        }
    }

    let mut warnings = Vec::new();
    match layout {
        Layout::Annotation(annotation) => annotation.finish(&mut emit),
        Layout::Columns(columns) => warnings.extend(columns.warning()),
    }
    warnings.extend(strands.warning().filter(|_| subject == Subject::Genes));
    if !lines.has_final_line_end() {
        warnings.push("the last line has no line end, so the file may be truncated".to_owned());
    }
    Ok(warnings)
}

fn open(path: &Path) -> Result<Lines<'_>, FileError> {
    let opened = bytes::open(path)?;
    let (what, help) = match bytes::recognise(path, &opened.start)? {
        Kind::Text(encoding) => return Ok(Lines::new(path, opened.content, encoding)),
        Kind::Bcf => return bytes::bcf_as_vcf(path, opened),
        Kind::Parquet => ("a Parquet file", "save it as CSV"),
        Kind::Hdf5 => ("an HDF5 file", "save the positions as CSV"),
        Kind::Plink => ("PLINK's genotypes", "give the .bim file"),
        Kind::Pgen => ("PLINK's genotypes", "give the .pvar file"),
        Kind::Bgen => ("BGEN", "give a table of names, chromosomes and positions"),
        Kind::Workbook => ("a workbook", "save the sheet as CSV"),
        Kind::Npy => ("an array without names", "give a table of names, chromosomes and positions"),
    };
    Err(FileError::in_file(path, format!("this is {what}, and a location file is text"))
        .with_help(help))
}

/// A comment, or an instruction to a genome browser.
fn is_note(line: &[u8]) -> bool {
    let is_for_browser = |word: &[u8]| {
        line.strip_prefix(word).is_some_and(|rest| matches!(rest, [] | [b' ' | b'\t', ..]))
    };
    is_comment(line.trim_ascii_start()) || is_for_browser(b"track") || is_for_browser(b"browser")
}

/// To the next line of the table. GFF3 may go on with sequences.
fn advance(lines: &mut Lines) -> Result<bool, FileError> {
    if !lines.advance()? || lines.line().starts_with(b"##FASTA") {
        return Ok(false);
    }
    if is_note(lines.line()) {
        lines.pass_over()?;
    } else if !lines.line().contains(&b'\t') {
        // The quotes within a GTF's attributes do not enclose cells.
        complete_row(lines)?;
    }
    Ok(true)
}

impl Start {
    fn read(lines: &mut Lines) -> Result<Self, FileError> {
        let mut start = Self::default();
        while start.lines.len() < ROWS_SEEN && advance(lines)? {
            let (line, is_above) = (lines.line(), start.lines.is_empty());
            if is_above && let Some(declared) = separator::declared(line) {
                start.separator = Some(declared);
            } else if !is_note(line) {
                start.lines.push((lines.number(), line.to_vec()));
            } else if is_above && let Some(comment) = line.strip_prefix(b"#") {
                start.comment = comment.to_vec();
            }
        }
        if start.lines.is_empty() {
            return Err(FileError::in_file(lines.path, "the file lists nothing")
                .with_help("check the step that wrote it"));
        }
        Ok(start)
    }

    /// With the separator that makes sense of the lines, and how many of them precede the data.
    fn layout(&self, path: &Path, subject: Subject) -> Result<(u8, usize, Layout), FileError> {
        for separator in self.separator.into_iter().chain(SEPARATORS) {
            let split = |text: &[u8]| -> Row {
                Cells::new(text, separator).take(CELLS_SEEN).map(|cell| decode(&cell)).collect()
            };
            let rows: Vec<_> = self.lines.iter().map(|(_, text)| split(text)).collect();
            if let Some(above) = annotation::first_row(&rows[..rows.len().min(MOST_TITLES)]) {
                return Ok((separator, above, Layout::Annotation(Annotation::default())));
            }
            let Some((above, columns)) = columns_of(&split(&self.comment), &rows, subject) else {
                continue;
            };
            if above == rows.len() {
                return Err(FileError::in_file(path, "there is a header, but no row of data"));
            }
            let columns = columns.map_err(|Fault { cause, help }| {
                FileError::at_line(path, self.lines[above].0, cause).with_help(help)
            })?;
            return Ok((separator, above, Layout::Columns(columns)));
        }
        let (line, text) = &self.lines[0];
        let cause = format!(
            "'{}' does not start a list of names, chromosomes and positions",
            excerpt(&decode(text).replace('\t', " "))
        );
        Err(FileError::at_line(path, *line, cause).with_help(match subject {
            Subject::Variants => "give the columns snp, chr and pos; or a .bim, VCF or BED file",
            Subject::Genes => "give the columns gene, chr, start, end and strand; or a GTF or BED",
        }))
    }
}

/// With the number of rows above the data.
fn columns_of(
    comment: &Row,
    rows: &[Row],
    subject: Subject,
) -> Option<(usize, Result<Columns, Fault>)> {
    let under = |header: &Row, above: usize| {
        Some((above, headings::columns(header, &rows[above..], subject)?))
    };
    let in_comment = || {
        let is_sound = |columns: &Columns| columns::holds_numbers(rows, columns.start);
        under(comment, 0).filter(|(_, columns)| columns.as_ref().is_ok_and(is_sound))
    };
    let by_content = || {
        let above = rows.iter().take(MOST_TITLES).position(unheaded::is_data)?;
        let header = above.checked_sub(1).map(|row| &rows[row]);
        Some((above, unheaded::columns(header, &rows[above..], subject)?))
    };
    (rows.iter().take(MOST_TITLES).zip(1..).find_map(|(header, above)| under(header, above)))
        .or_else(in_comment)
        .or_else(by_content)
}
