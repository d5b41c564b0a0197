//! Writes files, reads them, and compares.

use std::fs;
use std::path::{Path, PathBuf};

use amcr_formats::FileError;
use amcr_formats::input::{
    Gathered, Matrix, Missing, Origin, Request, Samples, SamplesIn, Selection, Source,
    gather_samples, inspect, read_samples,
};
use serde_json::{Value, json};
use tempfile::TempDir;

pub(crate) const NA: f64 = f64::NAN;

pub(crate) struct Files(TempDir);

impl Files {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, contents).unwrap();
        path
    }

    /// With its help, and without the folder in its paths.
    pub(crate) fn message(&self, error: FileError) -> String {
        let text = format!("{error}\n{}", error.help().unwrap_or_default());
        text.replace(&format!("{}/", self.0.path().display()), "")
    }
}

/// Reads files named x, y and, if there is a third, adjust.
pub(crate) fn read_with(
    contents: &[impl AsRef<[u8]>],
    flags: impl FnOnce(&mut Request),
) -> Result<Samples, String> {
    let files = Files::new();
    let paths =
        ["x", "y", "adjust"].iter().zip(contents).map(|(name, text)| files.write(name, text));
    let paths: Vec<_> = paths.collect();
    let mut request = Request::new(&paths[0], &paths[1]);
    request.adjust = paths.get(2).map(|path| Source::new(path));
    flags(&mut request);
    read_samples(&request).map_err(|error| files.message(error))
}

/// As a fit reads them. Each file's name starts with its role: x, y, adjust or related. One that
/// comes after another of its role is only written.
pub(crate) fn gather(
    named: &[(&str, &dyn AsRef<[u8]>)],
    flags: impl FnOnce(&mut Selection),
) -> Result<Gathered, String> {
    let files = Files::new();
    let paths: Vec<_> = named.iter().map(|(name, text)| files.write(name, text)).collect();
    let [x, y, adjust, related] = ["x", "y", "adjust", "related"].map(|role| {
        let at = named.iter().position(|(name, _)| name.starts_with(role))?;
        Some(Origin::File(Source::new(&paths[at])))
    });
    let mut selection = selection();
    flags(&mut selection);
    gather_samples(x.unwrap(), y.unwrap(), adjust, related, &selection)
        .map_err(|error| files.message(error))
}

pub(crate) fn selection() -> Selection {
    Selection {
        missing: Missing::Mean,
        min_maf: None,
        most_covariates: None,
        most_responses: None,
        instructions: Default::default(),
        is_checked: true,
    }
}

#[track_caller]
pub(crate) fn read(contents: &[impl AsRef<[u8]>]) -> Samples {
    read_with(contents, |_| {}).unwrap_or_else(|message| panic!("{message}"))
}

#[track_caller]
pub(crate) fn refusal(contents: &[impl AsRef<[u8]>]) -> String {
    read_with(contents, |_| {}).err().expect("the files were accepted")
}

/// One file as both X and Y, with its samples in rows unless its format has them in columns.
pub(crate) fn read_path(path: &Path, source: Source) -> Result<Samples, FileError> {
    let source = Source { samples_in: source.samples_in.or(Some(SamplesIn::Rows)), ..source };
    read_samples(&Request { x: source, y: source, ..Request::new(path, path) })
}

pub(crate) fn try_alone(contents: impl AsRef<[u8]>) -> Result<Samples, String> {
    let files = Files::new();
    let path = files.write("file", contents);
    read_path(&path, Source::new(&path)).map_err(|error| files.message(error))
}

#[track_caller]
pub(crate) fn alone(contents: impl AsRef<[u8]>) -> Samples {
    let shown = String::from_utf8_lossy(contents.as_ref()).into_owned();
    try_alone(contents).unwrap_or_else(|message| panic!("{message}\n{shown:.600}"))
}

#[track_caller]
pub(crate) fn refusal_alone(contents: impl AsRef<[u8]>) -> String {
    let shown = String::from_utf8_lossy(contents.as_ref()).into_owned();
    try_alone(contents).err().unwrap_or_else(|| panic!("accepted:\n{shown:.600}"))
}

pub(crate) fn inspected(contents: impl AsRef<[u8]>) -> Result<Value, String> {
    let files = Files::new();
    let found = inspect(&Source::new(&files.write("file", contents)));
    found.map(|found| json!(found)).map_err(|error| files.message(error))
}

/// Each variable's name and values.
#[track_caller]
pub(crate) fn assert_holds<const N: usize>(matrix: &Matrix, expected: &[(&str, [f64; N])]) {
    let found: Vec<_> =
        matrix.names.iter().zip(matrix.values.outer_iter().map(|row| row.to_vec())).collect();
    // As text, NaN equals itself.
    assert_eq!(format!("{found:?}"), format!("{expected:?}"));
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub(crate) fn assert_warns(warnings: &[String], parts: &[&str]) {
    assert_mentions(&warnings.join("\n"), parts);
}

/// A header, then the rows that `row` makes of 1 to `count`.
pub(crate) fn table(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    let header = (!header.is_empty()).then(|| header.to_owned());
    header.into_iter().chain((1..=count).map(row)).map(|line| line + "\n").collect()
}

/// Of comma-separated text.
pub(crate) fn transposed(text: &str) -> String {
    let rows: Vec<Vec<_>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |j: usize| rows.iter().map(|row| row[j]).collect::<Vec<_>>().join(",") + "\n";
    (0..rows[0].len()).map(column).collect()
}
