//! PLINK 1: two-bit genotypes in `.bed`, variants in `.bim` and samples in `.fam`.

use std::io::BufReader;
use std::path::{Path, PathBuf};

use amcr_common::packed::{MISSING_CALL, Packed};
use amcr_common::wording::counted;

use super::decode;
use super::fileset::companion;
use crate::FileError;
use crate::error::shown;
use crate::input::SamplesIn;
use crate::input::bytes::{self, Opened, fill};
use crate::input::grid::{Axis, Format, Grid};
use crate::input::limits::{Memory, check_count};
use crate::input::person::Person;
use crate::input::store::{self, BATCH_VALUES};
use crate::input::variant::Variant;

/// Copies of the first allele, by code.
const COPIES: [u8; 4] = [2, MISSING_CALL, 1, 0];

pub(super) fn read(path: &Path, opened: Opened, threads: usize) -> Result<Grid, FileError> {
    let mut memory = Memory::new(path);
    let (mut samples, mut names, mut variants) = (Vec::new(), Vec::new(), Vec::new());
    let fam = read_companion(path, "fam", &mut memory, |fields| {
        let [family, individual, sex] = [0, 1, 4].map(|i| decode(fields[i]));
        samples.push(Person::new(&family, &individual, &sex));
    })?;
    let bim = read_companion(path, "bim", &mut memory, |fields| {
        let [chromosome, name, position, first, second] =
            [0, 1, 3, 4, 5].map(|i| decode(fields[i]));
        names.push(name);
        variants.push(Variant::diploid(format!("{chromosome}:{position}"), &first, &second));
    })?;

    let (n, stride) = (samples.len(), samples.len().div_ceil(4));
    let other_size = || {
        let cause = format!(
            "its size does not suit the {} of {} and the {} of {}",
            counted(names.len(), "variant"),
            shown(&bim),
            counted(n, "sample"),
            shown(&fam)
        );
        FileError::in_file(path, cause)
            .with_help("it is truncated, or the three files do not belong together")
    };
    if opened.size.is_some_and(|size| size != 3 + (stride * names.len()) as u64) {
        return Err(other_size());
    }
    memory.claim((stride * names.len()) as u64)?;
    let mut content = BufReader::with_capacity(1 << 17, opened.content);
    fill(path, &mut content, &mut [0; 3])?;
    let batches = names.chunks(BATCH_VALUES.div_ceil(n)).map(|names| {
        let mut bytes = vec![0; stride * names.len()];
        match fill(path, &mut content, &mut bytes)? == bytes.len() {
            true => Ok(bytes),
            false => Err(other_size()),
        }
    });
    let mut has_calls_in_padding = false;
    let decode = |bytes: Vec<u8>, packed: &mut Packed| Ok(decode_calls(&bytes, packed));
    let packed =
        store::fill(path, (n, threads), batches, decode, |found| has_calls_in_padding |= found)?;
    if fill(path, &mut content, &mut [0])? > 0 {
        return Err(other_size());
    }

    let axes = (Axis::labelled(names, Vec::new()), Axis { len: n, ..Axis::default() });
    let mut grid = Grid::of_genotypes(path, Format::PLINK, axes, (variants, packed));
    grid.set_people(SamplesIn::Columns, samples);
    grid.details.push("copies of allele A1".to_owned());
    if has_calls_in_padding {
        grid.warn(format!(
            "it seems to hold more samples than {} lists; if lines were deleted there, the \
             genotypes belong to other people",
            shown(&fam)
        ));
    }
    Ok(grid)
}

/// Whole variants. Says whether any has calls beyond the last sample.
fn decode_calls(bytes: &[u8], packed: &mut Packed) -> bool {
    let by_byte: [[u8; 4]; 256] =
        std::array::from_fn(|byte| [0, 2, 4, 6].map(|shift| COPIES[byte >> shift & 3]));
    let n = packed.samples();
    let (mut calls, mut has_calls_in_padding) = (vec![[0; 4]; n.div_ceil(4)], false);
    for variant in bytes.chunks(calls.len()) {
        calls.iter_mut().zip(variant).for_each(|(four, &byte)| *four = by_byte[usize::from(byte)]);
        packed.push_calls(&calls.as_flattened()[..n]);
        has_calls_in_padding |= variant.get(n / 4).is_some_and(|last| last >> (2 * (n % 4)) != 0);
    }
    has_calls_in_padding
}

/// Hands over the six fields of each line, and returns the file's path.
fn read_companion(
    bed: &Path,
    extension: &str,
    memory: &mut Memory,
    mut take: impl FnMut(&[&[u8]]),
) -> Result<PathBuf, FileError> {
    let help = "keep PLINK's .bed, .bim and .fam files together, under one name";
    let path = companion(bed, bed, &[extension], help)?;
    let (mut lines, mut count) = (bytes::open_text(&path)?, 0);
    while lines.advance()? {
        let fields: Vec<_> = bytes::fields(lines.line()).take(7).collect();
        // GEMMA's .fam files have further phenotypes.
        if fields.len() < 6 || fields.len() > 6 && extension == "bim" {
            return Err(lines.error(format!("a line of a .{extension} file needs 6 fields")));
        }
        count += 1;
        check_count(&path, count, "line")?;
        memory.claim_names(2, lines.line().len())?;
        take(&fields);
    }
    drop(lines);
    if count == 0 { Err(FileError::in_file(&path, "the file is empty")) } else { Ok(path) }
}
