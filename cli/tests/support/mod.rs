//! Runs the real binary, and reads what it wrote.

#![allow(dead_code, reason = "each test binary uses a part of it")]

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const TABLES: [&str; 5] =
    ["coefficients.tsv", "edges.tsv", "gamma.tsv", "responses.tsv", "covariates.tsv"];

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// A file of the public data sets, which are not part of the project.
pub(crate) fn shared_data(path: &str) -> PathBuf {
    let folder = std::env::var_os("AMCR_DATA").map_or(in_project("../shared/data"), PathBuf::from);
    let path = folder.join(path);
    assert!(path.exists(), "{} is missing; set AMCR_DATA to the data's folder", path.display());
    path
}

/// A folder of its own for one test. Commands run in it.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With the example as `x.tsv` and `y.tsv`.
    pub(crate) fn with_example() -> Self {
        let sandbox = Self::new();
        for name in ["x.tsv", "y.tsv"] {
            fs::copy(in_project("examples").join(name), sandbox.path(name)).unwrap();
        }
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn link(&self, name: &str, to: impl AsRef<OsStr>) {
        std::os::unix::fs::symlink(Path::new(&to), self.path(name)).unwrap();
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_amcr"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Returns standard output.
    #[track_caller]
    pub(crate) fn succeed(&self, arguments: &str) -> String {
        String::from_utf8(self.exit_with(0, arguments).stdout).unwrap()
    }

    /// For wrong arguments or input. Returns standard error.
    #[track_caller]
    pub(crate) fn refuse(&self, arguments: &str) -> String {
        String::from_utf8(self.exit_with(2, arguments).stderr).unwrap()
    }

    #[track_caller]
    pub(crate) fn exit_with(&self, code: i32, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "amcr {arguments}\n{errors}");
        output
    }

    #[track_caller]
    pub(crate) fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    /// Each row by its header. No cell may be quoted.
    #[track_caller]
    pub(crate) fn rows(&self, table: &str) -> Vec<BTreeMap<String, String>> {
        let text = self.read(table);
        let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
        let header: Vec<_> = lines.next().unwrap().collect();
        lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect()
    }

    /// The third column of a table, by its first two.
    #[track_caller]
    pub(crate) fn entries(&self, table: &str) -> BTreeMap<(String, String), f64> {
        let entry = |line: &str| {
            let cells: Vec<_> = line.split('\t').collect();
            ((cells[0].to_owned(), cells[1].to_owned()), cells[2].parse().unwrap())
        };
        self.read(table).lines().skip(1).map(entry).collect()
    }

    #[track_caller]
    pub(crate) fn assert_same_tables(&self, a: &str, b: &str) {
        assert!(!self.entries(&format!("{a}/coefficients.tsv")).is_empty(), "nothing to compare");
        for table in TABLES {
            let (a, b) = (format!("{a}/{table}"), format!("{b}/{table}"));
            assert!(self.read(&a) == self.read(&b), "{a} and {b} differ");
        }
    }

    /// The same entries of B and Γ, with values no further apart than `tolerance`.
    #[track_caller]
    pub(crate) fn assert_same_estimates(&self, a: &str, b: &str, tolerance: f64) {
        for table in ["coefficients.tsv", "gamma.tsv"] {
            self.assert_same_entries(&format!("{a}/{table}"), &format!("{b}/{table}"), tolerance);
        }
    }

    #[track_caller]
    pub(crate) fn assert_same_entries(&self, table: &str, other: &str, tolerance: f64) {
        let [a, b] = [table, other].map(|table| self.entries(table));
        assert!(!a.is_empty(), "nothing to compare");
        assert!(a.keys().eq(b.keys()), "the supports of {table} and {other} differ");
        for ((entry, a), b) in a.iter().zip(b.values()) {
            assert!((a - b).abs() <= tolerance, "{entry:?} is {a} in {table} and {b} in {other}");
        }
    }
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
