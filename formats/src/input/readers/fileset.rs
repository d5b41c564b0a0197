//! Files of genotypes that keep their samples and variants in other files of the same name.

use std::path::{Path, PathBuf};

use amcr_common::wording::counted;

use crate::FileError;
use crate::error::shown;
use crate::input::bytes::{self, Lines, plain_or_compressed, without_compression};
use crate::input::context::{Context, Purpose};
use crate::input::limits::check_count;

/// The `.bed` or `.pgen` file that is meant by one of its companions or, as PLINK allows, by their
/// prefix.
pub(super) fn genotypes_for(path: &Path, context: Context) -> Option<PathBuf> {
    let is_x = context.purpose == Purpose::Values && context.beside.is_empty();
    let plain = without_compression(path);
    // Any extension will do, as it is replaced.
    let (member, kinds): (_, &[_]) = match plain.extension().and_then(|ending| ending.to_str()) {
        _ if context.purpose == Purpose::Relatedness => return None,
        Some("bim" | "fam") => (plain, &["bed", "pgen"]),
        Some("pvar") => (plain, &["pgen"]),
        // Elsewhere it is a table of phenotypes or covariates.
        Some("psam") if is_x => (plain, &["pgen"]),
        _ if !path.exists() => (path.with_added_extension("bed"), &["bed", "pgen"]),
        _ => return None,
    };
    // A .bed file on its own may be one of phenotypes.
    let is_whole = |kind: &&&str| **kind != "bed" || beside(&member, "bim").is_some();
    kinds
        .iter()
        .filter(is_whole)
        .map(|kind| member.with_extension(kind))
        .find(|path| path.is_file())
}

/// The file with the first of these extensions, unless the user `named` one with another of them.
pub(super) fn companion(
    genotypes: &Path,
    named: &Path,
    extensions: &[&str],
    help: &str,
) -> Result<PathBuf, FileError> {
    let plain = without_compression(named);
    let is_named = extensions.iter().any(|wanted| plain.extension() == Some(wanted.as_ref()));
    if is_named && named != genotypes && named.exists() {
        return Ok(named.to_owned());
    }
    extensions.iter().find_map(|extension| beside(genotypes, extension)).ok_or_else(|| {
        let expected = without_compression(genotypes).with_extension(extensions[0]);
        FileError::in_file(genotypes, format!("there is no {} beside it", shown(&expected)))
            .with_help(help)
    })
}

/// The file that differs from this one in its extension, and perhaps in its compression.
pub(super) fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let plain = without_compression(path);
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.iter().find_map(|extension| plain_or_compressed(&plain.with_extension(extension)))
}

/// Hands over the first `width` fields of this line and of each later one.
pub(super) fn each_line(
    lines: &mut Lines,
    width: usize,
    mut take: impl FnMut(&[&[u8]]) -> Result<(), FileError>,
) -> Result<(), FileError> {
    for count in 1.. {
        let fields: Vec<_> = bytes::fields(lines.line()).take(width).collect();
        if fields.len() < width {
            let cause = format!("{}, where {width} are needed", counted(fields.len(), "field"));
            return Err(lines.error(cause).with_help("the file is truncated, or a field is blank"));
        }
        check_count(lines.path, count, "line")?;
        take(&fields)?;
        if !lines.advance()? {
            break;
        }
    }
    Ok(())
}
