//! Positions that are given apart from the data.

use std::path::{Path, PathBuf};

use amcr_common::loci::Position;
use amcr_common::wording::{Setting, excerpt};

use crate::FileError;
use crate::error::shown;
use crate::input::readers::{Listing, Subject, read_locations};

/// Where variants or genes lie. It is made from a path, or from a `Vec` of
/// `(name, chromosome, base)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Positions {
    /// A location file, such as BED, GTF, `.bim` or MatrixEQTL's.
    File(PathBuf),
    /// Names, chromosomes and bases. Bases count from 1, and 0 is unknown. A gene's is its start
    /// of transcription.
    List(Vec<(String, String, u64)>),
    /// What a location file would hold.
    #[doc(hidden)]
    Text(String),
}

impl Positions {
    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::List(_) | Self::Text(_) => None,
        }
    }

    /// As messages show it.
    pub(super) fn origin(&self, setting: Setting) -> String {
        self.path().map_or_else(|| setting.to_string(), shown)
    }

    /// Hands over each thing that is listed, and returns the warnings.
    pub(super) fn read(
        &self,
        subject: Subject,
        setting: Setting,
        mut take: impl FnMut(Listing),
    ) -> Result<Vec<String>, FileError> {
        let list = match self {
            Self::File(path) => return read_locations((path, None), subject, take),
            Self::Text(text) => {
                return read_locations((Path::new(setting.name()), Some(text)), subject, take);
            }
            Self::List(list) => list,
        };
        for &(ref name, ref chromosome, base) in list {
            if base > Position::LAST_BASE {
                let name = excerpt(name);
                let cause = format!("{base} lies far beyond the end of any chromosome");
                return Err(FileError::new(format!("{setting}, '{name}': {cause}"))
                    .with_help("give positions in bases, and 0 for one that is unknown"));
            }
            let base = Some(base).filter(|&base| base > 0);
            take(Listing { names: &[name.trim()], chromosome: chromosome.trim(), base });
        }
        Ok(Vec::new())
    }
}

impl From<PathBuf> for Positions {
    fn from(path: PathBuf) -> Self {
        Self::File(path)
    }
}

impl From<&Path> for Positions {
    fn from(path: &Path) -> Self {
        Self::File(path.into())
    }
}

impl From<&str> for Positions {
    fn from(path: &str) -> Self {
        Self::File(path.into())
    }
}

impl<N: Into<String>, C: Into<String>> From<Vec<(N, C, u64)>> for Positions {
    fn from(list: Vec<(N, C, u64)>) -> Self {
        let owned = |(name, chromosome, base): (N, C, u64)| (name.into(), chromosome.into(), base);
        Self::List(list.into_iter().map(owned).collect())
    }
}
