//! Key files.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use amcr_formats::FileError;
use amcr_proto::Key;
use tracing::{info, warn};

use crate::failure::Failure;
use crate::output::write_beside;

/// Far more than a key, so that a data file given by mistake is not read whole.
const LONGEST: u64 = 1 << 16;

pub(crate) fn read_key(path: &Path) -> Result<Key, Failure> {
    let unusable = |cause: &dyn std::fmt::Display| {
        Failure::usage(format!("cannot use the key {}: {cause}", path.display()))
            .help("give the coordinator and its workers one file from `amcr keygen`")
    };
    let mut text = Vec::new();
    let mode = File::open(path)
        .and_then(|file| (&file).take(LONGEST).read_to_end(&mut text).and_then(|_| file.metadata()))
        .map_err(|cause| unusable(&cause))?
        .mode();
    let key = Key::parse(&String::from_utf8_lossy(&text)).map_err(|cause| unusable(&cause))?;
    if mode & 0o004 != 0 {
        warn!(
            "every user may read {}, and with it the job's data; run chmod 600 on it",
            path.display()
        );
    }
    Ok(key)
}

/// With mode 0600, and whole or not at all, since a worker may be waiting for it. False if the
/// file exists.
pub(crate) fn create_key(path: &Path) -> Result<bool, Failure> {
    let key = Key::generate().map_err(Failure::job)?;
    let written = write_beside(path, 0o600, |out| out.write_all(key.secret_text().as_bytes()))
        .and_then(|file| Ok(file.persist_noclobber(path)?));
    match written {
        Ok(_) => Ok(true),
        Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => Ok(false),
        Err(cause) => Err(FileError::of_write(path, "the key", &cause).into()),
    }
}

pub(super) fn read_or_create_key(path: &Path) -> Result<Key, Failure> {
    if !path.exists() && create_key(path)? {
        info!("made the key {}; workers need a copy", path.display());
    }
    read_key(path)
}
