//! A fit as a package holds it, and as it stores it.

use std::fs;
use std::path::{Path, PathBuf};

use amcr_engine::{Column, Error, Outcome, excerpt, printable};
use tempfile::TempDir;

/// These have the file's `NA` for what is not known. Others have nothing, since NA may be a name.
const TEXTS_WITH_NA: [&str; 2] = ["chromosome", "kind"];

pub struct Fitted {
    outcome: Outcome,
    /// The user's, which alone has any nominal results.
    folder: Option<PathBuf>,
    /// Where the files of a snapshot were put.
    thawed: Option<TempDir>,
}

/// The files of a results folder, so it opens in any later version as that does.
pub struct Snapshot {
    pub files: Vec<(String, Vec<u8>)>,
    pub folder: Option<PathBuf>,
}

/// One column of a table.
pub enum Cells {
    Texts(Vec<Option<String>>),
    Numbers(Vec<Option<f64>>),
    Counts(Vec<usize>),
}

impl Fitted {
    pub(crate) fn new(outcome: Outcome, folder: Option<PathBuf>) -> Self {
        Self { outcome, folder, thawed: None }
    }

    pub fn open(folder: &Path) -> Result<Self, Error> {
        // The interpreter may change its folder before a table is read.
        let folder = std::path::absolute(folder).map_err(Error::refused)?;
        Ok(Self::new(Outcome::open(&folder)?, Some(folder)))
    }

    pub fn thaw(Snapshot { files, folder }: Snapshot) -> Result<Self, Error> {
        let scratch = scratch()?;
        for (name, bytes) in files {
            if Path::new(&name).file_name() != Some(name.as_ref()) {
                return Err(Error::refused(format!("a fit has no file '{}'", excerpt(&name))));
            }
            fs::write(scratch.path().join(name), bytes).map_err(in_scratch)?;
        }
        Ok(Self { outcome: Outcome::open(scratch.path())?, folder, thawed: Some(scratch) })
    }

    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        let written;
        let folder = match (&self.thawed, &self.folder) {
            (Some(thawed), _) => thawed.path(),
            (None, Some(folder)) => folder,
            (None, None) => {
                written = scratch()?;
                self.outcome.write(written.path())?;
                written.path()
            }
        };
        self.outcome.check_unchanged(folder)?;
        let read = |name: &str| {
            let path = folder.join(name);
            let at = |cause| Error::refused(cause).within(printable(&path.to_string_lossy()));
            Ok((name.to_owned(), fs::read(&path).map_err(at)?))
        };
        let files = self.outcome.file_names().map(read).collect::<Result<_, Error>>()?;
        Ok(Snapshot { files, folder: self.folder.clone() })
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    pub fn table(&self, name: &str) -> Result<Vec<(String, Cells)>, Error> {
        let cells = |(name, column): (&str, &Column)| {
            let unknown = if TEXTS_WITH_NA.contains(&name) { "NA" } else { "" };
            let known = |text: &String| (text != unknown).then(|| text.clone());
            let cells = match column {
                Column::Text(texts) => Cells::Texts(texts.iter().map(known).collect()),
                Column::Numbers(numbers) => Cells::Numbers(numbers.clone()),
                Column::Counts(counts) => Cells::Counts(counts.clone()),
                _ => return Err(Error::failed(format!("the column '{name}' is of a new kind"))),
            };
            Ok((name.to_owned(), cells))
        };
        self.outcome.table(name)?.columns().map(cells).collect()
    }

    /// Writes a results folder.
    pub fn save(&self, to: &Path, force: bool) -> Result<(), Error> {
        let has_nominal = self.outcome.summary()["settings"]["nominal"] == true;
        let original = match self.folder.as_ref().filter(|_| has_nominal && self.thawed.is_some()) {
            Some(folder) => {
                let help = "the nominal results are only in the folder that the fit wrote";
                let unchanged = self.outcome.check_unchanged(folder);
                unchanged.map_err(|cause| Error::from(cause).with_help(help))?;
                &Outcome::open(folder)?
            }
            None => &self.outcome,
        };
        if force { original.overwrite(to) } else { original.write(to) }
    }
}

fn scratch() -> Result<TempDir, Error> {
    TempDir::with_prefix("amcr-").map_err(in_scratch)
}

fn in_scratch(cause: std::io::Error) -> Error {
    Error::failed(format!("cannot write a temporary file: {cause}"))
        .with_help("set TMPDIR to a folder with room")
}
