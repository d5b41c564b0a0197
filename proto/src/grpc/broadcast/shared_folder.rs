//! Chunks as files in a folder that the nodes share, so that the coordinator sends each only once.
//!
//! Nothing there is trusted or needed: a file that is missing or damaged is fetched instead.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use amcr_common::cancellation::checkpoint;
use tempfile::NamedTempFile;

use super::chunk::{Chunk, Verified};
use super::publication::Publication;
use crate::messages::Digest;

fn path_of(folder: &Path, digest: Digest) -> PathBuf {
    folder.join(format!("{}.chunk", blake3::Hash::from(digest).to_hex()))
}

pub fn read_shared(folder: &Path, chunk: Chunk) -> io::Result<Verified> {
    let path = path_of(folder, chunk.digest);
    // Opening a pipe would wait for ever.
    let size = Some(fs::metadata(&path)?).filter(fs::Metadata::is_file).map(|about| about.len());
    let size = size.filter(|&size| size <= chunk.most_bytes as u64);
    let damaged = || io::Error::new(io::ErrorKind::InvalidData, "it does not match its digest");
    let size = size.ok_or_else(damaged)?;
    let mut bytes = Vec::with_capacity(size as usize);
    File::open(&path)?.take(size).read_to_end(&mut bytes)?;
    chunk.verify(bytes).map_err(|_| damaged())
}

/// It removes its files when it is dropped. Only their owner can read them.
pub struct FolderWriter {
    folder: PathBuf,
    written: HashSet<Digest>,
}

impl FolderWriter {
    /// Fails unless it can write there.
    pub fn new(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        NamedTempFile::new_in(folder)?;
        Ok(Self { folder: folder.to_owned(), written: HashSet::new() })
    }

    /// Leaves the chunks of this broadcast there, and no earlier ones. Adds what it writes to `bytes`.
    pub fn hold(&mut self, publication: &Publication, bytes: &mut u64) -> io::Result<()> {
        for digest in self.written.extract_if(|digest| !publication.has(digest)) {
            let _ = fs::remove_file(path_of(&self.folder, digest));
        }
        for Chunk { digest, .. } in publication.chunks() {
            checkpoint();
            if self.written.contains(&digest) {
                continue;
            }
            let content = publication.fetch(&digest).unwrap_or_default();
            let mut file = NamedTempFile::new_in(&self.folder)?;
            file.write_all(&content)?;
            // NFS sends a file's content when it is closed, which must come before it has its name.
            file.into_temp_path().persist(path_of(&self.folder, digest))?;
            self.written.insert(digest);
            *bytes += content.len() as u64;
        }
        Ok(())
    }
}

impl Drop for FolderWriter {
    fn drop(&mut self) {
        for &digest in &self.written {
            let _ = fs::remove_file(path_of(&self.folder, digest));
        }
    }
}
