//! The secret that a job and its workers share, and its file.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, Instant};

use amcr_common::wording::printable;
use amcr_formats::FileError;
use amcr_formats::output::write_beside;
use tracing::{info, warn};

use crate::error::Error;
use crate::events::Canceller;

/// Far more than a key, so that a data file given by mistake is not read whole.
const LONGEST: u64 = 1 << 16;

/// The secret that a job and its workers share. Whoever holds it can read the job's data.
pub struct Key(pub(super) amcr_proto::Key);

impl Key {
    /// A new one, in memory alone.
    pub fn generate() -> Result<Self, Error> {
        amcr_proto::Key::generate().map(Self).map_err(Error::failed)
    }

    /// Writes a new one that only its owner may read. It refuses to replace a file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::create_if_missing(path.as_ref())?.ok_or_else(|| {
            Error::refused(format!("{} already exists", shown(path.as_ref())))
                .with_help("choose another name, or remove it if no job uses it")
        })
    }

    /// From a file that this or an earlier version wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let unusable = |cause: &dyn Display| {
            Error::refused(format!("cannot use the key {}: {cause}", shown(path)))
                .with_help("give the coordinator and its workers one file from `amcr keygen`")
        };
        let mut text = Vec::new();
        let mode = File::open(path)
            .and_then(|file| {
                (&file).take(LONGEST).read_to_end(&mut text).and_then(|_| file.metadata())
            })
            .map_err(|cause| unusable(&cause))?
            .mode();
        let key = Self::parse(&String::from_utf8_lossy(&text)).map_err(|cause| unusable(&cause))?;
        if mode & 0o004 != 0 {
            warn!(
                "every user may read {}, and with it the job's data; run chmod 600 on it",
                shown(path)
            );
        }
        Ok(key)
    }

    /// For the job's side: creates the file if it is missing.
    pub fn read_or_create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if !path.exists() && Self::create_if_missing(path)?.is_some() {
            info!("made the key {}; workers need a copy", shown(path));
        }
        Self::read(path)
    }

    /// For a worker: a job that starts later may be the one to create the file, in a shared folder.
    pub fn read_once_there(
        path: impl AsRef<Path>,
        wait: Duration,
        canceller: &Canceller,
    ) -> Result<Self, Error> {
        let (path, start) = (path.as_ref(), Instant::now());
        let is_missing = || path.try_exists().is_ok_and(|exists| !exists);
        if is_missing() {
            info!(
                seconds = wait.as_secs(),
                "waiting for the key {}, which does not exist yet",
                shown(path)
            );
        }
        while is_missing() && start.elapsed() < wait {
            std::thread::sleep(Duration::from_millis(100));
            if canceller.0.is_cancelled() {
                return Err(Error::cancelled());
            }
        }
        Self::read(path)
    }

    /// From [`Self::secret_text`].
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        amcr_proto::Key::parse(text).map(Self).map_err(Error::refused)
    }

    /// What its file holds.
    pub(super) fn secret_text(&self) -> &str {
        self.0.secret_text()
    }

    /// The file appears whole or not at all, since a worker may be waiting for it.
    fn create_if_missing(path: &Path) -> Result<Option<Self>, Error> {
        let key = Self::generate()?;
        let written = write_beside(path, 0o600, |out| out.write_all(key.secret_text().as_bytes()))
            .and_then(|file| Ok(file.persist_noclobber(path)?));
        match written {
            Ok(_) => Ok(Some(key)),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => Ok(None),
            Err(cause) => Err(FileError::of_write(path, "the key", &cause).into()),
        }
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
