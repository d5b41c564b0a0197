//! One module a format. Each gives a [`Grid`].

mod bgen;
mod binary;
mod fileset;
mod guarded;
mod h5ad;
mod npy;
mod parquet;
mod pgen;
mod plink;
mod rel;
mod text;
mod variables;
mod vcf;
mod workbook;

use super::Source;
use super::bytes::{self, Kind, Lines};
use super::context::{Context, Purpose};
use super::grid::Grid;
use crate::FileError;
pub(super) use text::{
    Listing, Subject, base_or_unknown, is_missing as is_missing_code, is_spoiled_number,
    read_locations, truth_value,
};

pub(super) fn read(source: &Source, context: Context) -> Result<Grid, FileError> {
    let is_of_values = context.purpose != Purpose::Relatedness;
    let genotypes = fileset::genotypes_for(source.path, context);
    let path = genotypes.as_deref().unwrap_or(source.path);
    let opened = bytes::open(path)?;
    let compression = opened.compression;
    let mut grid = match bytes::recognise(path, &opened.start)? {
        Kind::Plink => plink::read(path, opened, context.threads)?,
        Kind::Pgen => pgen::read(path, source.path, opened, context)?,
        Kind::Bgen => bgen::read(path, opened, context)?,
        Kind::Npy => npy::read(path, opened)?,
        Kind::Workbook => workbook::read(source, context, opened)?,
        Kind::Parquet => parquet::read(source, context, opened)?,
        Kind::Hdf5 => h5ad::read(path, context.layer, opened)?,
        Kind::Bcf => {
            let mut lines = bytes::bcf_as_vcf(path, opened)?;
            lines.advance()?;
            let mut grid = vcf::read(lines, context)?;
            grid.details.push("stored as BCF".to_owned());
            grid
        }
        Kind::Text(encoding) => {
            let mut lines = Lines::new(path, opened.content, encoding);
            if !lines.advance()? {
                return Err(FileError::in_file(path, "the file is empty")
                    .with_help("check the step that wrote it"));
            }
            let mut grid = if vcf::starts_with(lines.line()) {
                vcf::read(lines, context)?
            } else if !is_of_values && let Some(ids) = rel::ids_for(path)? {
                rel::read(lines, &ids)?
            } else {
                text::read(source, context, lines, None)?
            };
            grid.details.extend(encoding.map(|_| "UTF-16".to_owned()));
            grid
        }
    };
    grid.details.extend(compression.map(|compression| compression.name().to_owned()));
    if !is_of_values {
        grid.unpack()?;
    }
    // A format that fixes its orientation overrules a flag that was given for all the files.
    grid.samples_in = grid.samples_in.or(source.samples_in);
    Ok(grid)
}

/// A name without the spaces around it. What is not UTF-8 was most likely saved on Windows.
pub(super) fn decode(cell: &[u8]) -> String {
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
