//! PLINK's relationship matrix: bare numbers in `.rel`, and their samples in `.rel.id`.

use std::path::{Path, PathBuf};

use amcr_common::wording::{counted, excerpt};

use super::decode;
use crate::FileError;
use crate::error::shown;
use crate::input::SamplesIn;
use crate::input::bytes::{self, Lines};
use crate::input::grid::{Axis, Format, Grid};
use crate::input::limits::{LARGEST_VALUE, Memory, check_count};
use crate::input::person::Person;

const FORMAT: Format = Format { key: "plink-rel", name: "PLINK relationship matrix" };

/// The file of its samples, if `path` is such a matrix. `.king` and `.mibs` have the same form.
pub(super) fn ids_for(path: &Path) -> Result<Option<PathBuf>, FileError> {
    let unpacked = bytes::without_compression(path);
    let ids = unpacked.with_added_extension("id");
    match bytes::plain_or_compressed(&ids) {
        None if unpacked.extension().is_some_and(|last| last == "rel") => {
            Err(FileError::in_file(path, format!("there is no {} beside it", shown(&ids)))
                .with_help("keep PLINK's .rel and .rel.id files together, under one name"))
        }
        found => Ok(found),
    }
}

/// `lines` is at the first line.
pub(super) fn read(mut lines: Lines, ids: &Path) -> Result<Grid, FileError> {
    let (path, mut memory) = (lines.path, Memory::new(lines.path));
    let people = read_ids(ids, &mut memory)?;
    let n = people.len();
    let other_size = |what: String| {
        FileError::in_file(path, format!("{what}, and {} has {}", shown(ids), counted(n, "sample")))
            .with_help("it is truncated, or the two files do not belong together")
    };
    let (mut values, mut places, mut is_triangle) = (Vec::new(), Vec::new(), false);
    loop {
        let (row, start) = (places.len(), values.len());
        if row == n {
            return Err(other_size(format!("it has more than {}", counted(n, "row"))));
        }
        memory.reserve(&mut values, n)?;
        for cell in bytes::fields(lines.line()) {
            let value = fast_float2::parse::<f64, _>(cell).ok();
            let value = value.filter(|value| value.is_nan() || value.abs() <= LARGEST_VALUE);
            let value = value.or((cell == b"NA").then_some(f64::NAN));
            values.push(value.ok_or_else(|| {
                lines.error(format!("'{}' is not a finite number", excerpt(&decode(cell))))
            })?);
        }
        let count = values.len() - start;
        is_triangle |= row == 0 && count == 1;
        if count != if is_triangle { row + 1 } else { n } {
            return Err(other_size(format!(
                "line {} has {}",
                lines.number(),
                counted(count, "value")
            )));
        }
        values.resize(start + n, 0.0);
        places.push(lines.number());
        if !lines.advance()? {
            break;
        }
    }
    if places.len() < n {
        return Err(other_size(format!("it has {}", counted(places.len(), "row"))));
    }
    // PLINK's `square0` is a triangle too, filled up with zeros.
    let upper = || (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
    if upper().all(|(i, j)| values[i * n + j] == 0.0) {
        upper().for_each(|(i, j)| values[i * n + j] = values[j * n + i]);
    }
    let columns = Axis { len: n, labels: None, places: (1..=n as u64).collect() };
    let mut grid =
        Grid::new(path, FORMAT, (Axis { len: n, labels: None, places }, columns), values);
    grid.set_people(SamplesIn::Rows, people);
    Ok(grid)
}

/// PLINK 2 has a header, and may leave the families out.
fn read_ids(path: &Path, memory: &mut Memory) -> Result<Vec<Person>, FileError> {
    let (mut lines, mut people, mut has_families) = (bytes::open_text(path)?, Vec::new(), true);
    while lines.advance()? {
        check_count(path, people.len() + 1, "line")?;
        memory.claim_names(2, lines.line().len())?;
        let fields: Vec<_> = bytes::fields(lines.line()).take(2).map(decode).collect();
        match &fields[..] {
            [first, ..] if people.is_empty() && first.starts_with('#') => {
                has_families = first != "#IID"
            }
            [family, individual] if has_families => {
                people.push(Person::new(family, individual, ""))
            }
            [individual, ..] => people.push(Person::new("0", individual, "")),
            [] => {}
        }
    }
    Ok(people)
}
