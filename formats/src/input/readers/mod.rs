//! One module a format. Each gives a [`Grid`].

mod npy;
mod plink;
mod text;
mod vcf;
mod workbook;

use super::Source;
use super::bytes::{self, Kind, Lines};
use super::grid::Grid;
use crate::FileError;
pub(super) use text::{is_spoiled_number, truth_value};

pub(super) fn read(source: &Source) -> Result<Grid, FileError> {
    let path = &plink::bed_for(source.path).unwrap_or_else(|| source.path.to_owned());
    let opened = bytes::open(path)?;
    let compressed = opened.compressed;
    let mut grid = match bytes::recognise(path, &opened.start)? {
        Kind::Plink => plink::read(path, opened)?,
        Kind::Npy => npy::read(path, opened)?,
        Kind::Workbook => workbook::read(source, opened)?,
        Kind::Text(encoding) => {
            let mut lines = Lines::new(path, opened.content, encoding);
            if !lines.advance()? {
                return Err(FileError::in_file(path, "the file is empty")
                    .with_help("check the step that wrote it"));
            }
            let mut grid = if vcf::starts_with(lines.line()) {
                vcf::read(lines)?
            } else {
                text::read(source, lines, None)?
            };
            grid.details.extend(encoding.map(|_| "UTF-16".to_owned()));
            grid
        }
    };
    grid.details.extend(compressed.then(|| "gzip".to_owned()));
    // A format that fixes its orientation overrules a flag that was given for all the files.
    grid.samples_in = grid.samples_in.or(source.samples_in);
    Ok(grid)
}

/// A name without the spaces around it. What is not UTF-8 was most likely saved on Windows.
fn decode(cell: &[u8]) -> String {
    let mut text = String::with_capacity(cell.len());
    for chunk in cell.utf8_chunks() {
        text += chunk.valid();
        if !chunk.invalid().is_empty() {
            text += &encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
    }
    let trimmed = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if trimmed.len() == text.len() { text } else { trimmed.to_owned() }
}
