//! The samples of a `.psam` or `.fam` file, and the variants of a `.pvar` or `.bim`.

use std::path::Path;

use compact_str::format_compact;

use crate::FileError;
use crate::input::bytes::{self, Lines};
use crate::input::limits::Memory;
use crate::input::person::Person;
use crate::input::readers::decode;
use crate::input::readers::fileset::each_line;
use crate::input::readers::variables::{Variables, text};

pub(super) fn read_samples(path: &Path, memory: &mut Memory) -> Result<Vec<Person>, FileError> {
    let (mut lines, headings) = open(path, &["#FID", "#IID"])?;
    let ([family, individual, sex], width) = match &headings {
        Some(headings) => {
            (["FID", "IID", "SEX"].map(|name| column(headings, name)), headings.len())
        }
        None => ([0, 1, 4].map(Some), 5),
    };
    let individual = individual.ok_or_else(|| lacks_column(path, "IID"))?;
    let mut people = Vec::new();
    each_line(&mut lines, width, |fields| {
        memory.claim_names(2, fields.iter().map(|field| field.len()).sum())?;
        let optional =
            |column: Option<usize>| column.map_or("0".to_owned(), |at| decode(fields[at]));
        people.push(Person::new(&optional(family), &decode(fields[individual]), &optional(sex)));
        Ok(())
    })?;
    Ok(people)
}

/// Tells how many ALT alleles each variant has, which is at least one.
pub(super) fn read_variants(
    path: &Path,
    variables: &mut Variables,
    memory: &mut Memory,
) -> Result<Vec<u32>, FileError> {
    let (mut lines, headings) = open(path, &["#CHROM"])?;
    let mut columns = match bytes::fields(lines.line()).count() {
        // A .bim file may lack its centimorgans.
        5 => [1, 2, 3, 4],
        _ => [1, 3, 4, 5],
    };
    if let Some(headings) = &headings {
        for (at, name) in columns.iter_mut().zip(["ID", "POS", "ALT", "REF"]) {
            *at = column(headings, name).ok_or_else(|| lacks_column(path, name))?;
        }
    }
    let width = 1 + columns.into_iter().fold(0, usize::max);
    let mut alt_counts = Vec::new();
    each_line(&mut lines, width, |fields| {
        let [name, position, alts, reference] = columns.map(|at| fields[at]);
        let locus = format_compact!("{}:{}", text(fields[0]), text(position));
        let alleles = [reference].into_iter().chain(alts.split(|&byte| byte == b','));
        alt_counts.push(variables.add_variant(name, &locus, alleles, memory)? as u32);
        Ok(())
    })?;
    Ok(alt_counts)
}

/// The lines from the first after the header, and the headings of the columns, if there are any.
fn open<'a>(
    path: &'a Path,
    first_headings: &[&str],
) -> Result<(Lines<'a>, Option<Vec<String>>), FileError> {
    let (mut lines, mut headings) = (bytes::open_text(path)?, None);
    while lines.advance()? {
        let line = lines.line();
        if !line.starts_with(b"#") {
            return Ok((lines, headings));
        }
        let first = bytes::fields(line).next().unwrap_or_default();
        if first_headings.iter().any(|heading| first.eq_ignore_ascii_case(heading.as_bytes())) {
            // The columns that are read come long before this many.
            headings = Some(bytes::fields(&line[1..]).take(10_000).map(decode).collect());
        }
        lines.pass_over()?;
    }
    Err(FileError::in_file(path, "the file lists nothing")
        .with_help("check the step that wrote it"))
}

fn column(headings: &[String], name: &str) -> Option<usize> {
    headings.iter().position(|heading| heading.eq_ignore_ascii_case(name))
}

fn lacks_column(path: &Path, name: &str) -> FileError {
    FileError::in_file(path, format!("its header has no column {name}"))
        .with_help("give the file as PLINK 2 wrote it")
}
