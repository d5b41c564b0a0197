//! The answers so far, on disk, so that a job that is stopped can go on.
//!
//! The file is a line of text that names the format, the version of amcr and the job, then one
//! record a shard: a length, a checksum, the task, the block and its answer. A job
//! takes the same tasks each time it is run, so records are read as their task comes up. The first
//! that does not fit ends the journal: it is only a cache, and what is lost is computed again.

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use tracing::{info, warn};

const FORMAT: &str = concat!("amcr journal 2, amcr ", env!("CARGO_PKG_VERSION"), ", job ");
/// More than a worker can send.
const LONGEST_RECORD: usize = 1 << 30;
/// A process that is killed loses no record; a machine that stops loses about this much work.
const SYNC_EVERY: Duration = Duration::from_secs(10);

type Hash = [u8; 16];

fn hash(bytes: &[u8]) -> Hash {
    let mut hash = Hash::default();
    blake3::Hasher::new().update(bytes).finalize_xof().fill(&mut hash);
    hash
}

#[derive(Clone, Copy)]
pub(crate) struct TaskId(Hash);

impl TaskId {
    pub(crate) fn of(identity: &[u8]) -> Self {
        Self(hash(identity))
    }
}

pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    /// Until the records of earlier runs are used up.
    unread: Option<BufReader<File>>,
    /// Of the part that has been read and found good.
    length: u64,
    last_sync: Instant,
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl Journal {
    /// Keeps what is there only if this version of amcr wrote it for the same `job`.
    pub(crate) fn open(path: &Path, job: &[u8]) -> io::Result<Self> {
        let heading = format!("{FORMAT}{}\n", blake3::hash(job));
        let mut file = File::options().append(true).create(true).open(path)?;
        let mut unread = BufReader::new(File::open(path)?);
        let mut found = Vec::new();
        unread.by_ref().take(heading.len() as u64).read_to_end(&mut found)?;
        let is_ours = found == heading.as_bytes();
        if !is_ours {
            if found.iter().zip(FORMAT.bytes()).any(|(&found, expected)| found != expected) {
                warn!("the journal is from another version of amcr; starting from the beginning");
            }
            file.set_len(0)?;
            file.write_all(heading.as_bytes())?;
        } else if !unread.fill_buf()?.is_empty() {
            info!("going on from the shards that an earlier run finished");
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            unread: is_ours.then_some(unread),
            length: heading.len() as u64,
            last_sync: Instant::now(),
            syncing: None,
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Offers `take` the task's recorded blocks until it has accepted all `shards`. If they run out
    /// or one is refused, the rest of the journal goes, since later tasks were built on them.
    pub(crate) fn replay(
        &mut self,
        task: TaskId,
        shards: usize,
        mut take: impl FnMut(usize, &[u8]) -> bool,
    ) -> io::Result<()> {
        for _ in 0..shards {
            let Some(unread) = &mut self.unread else { break };
            let record = read_record(unread)?.filter(|(of, ..)| *of == task.0);
            if record.is_some_and(|(_, block, answer)| take(block as usize, &answer)) {
                self.length = unread.stream_position()?;
            } else {
                self.unread = None;
                self.file.set_len(self.length)?;
            }
        }
        Ok(())
    }

    /// For a block that [`Self::replay`] did not have.
    pub(crate) fn append(&mut self, task: TaskId, block: u32, answer: &[u8]) -> io::Result<()> {
        let body = [&task.0[..], &block.to_le_bytes(), answer].concat();
        let length = u32::try_from(body.len()).map_err(io::Error::other)?;
        self.file.write_all(&[&length.to_le_bytes()[..], &hash(&body), &body].concat())?;
        self.sync_now_and_then()
    }

    /// In the background, since it can take seconds. A network file system may report a full disk
    /// only here.
    fn sync_now_and_then(&mut self) -> io::Result<()> {
        if let Some(Ok(outcome)) =
            self.syncing.take_if(|sync| sync.is_finished()).map(JoinHandle::join)
        {
            outcome?;
        }
        if self.syncing.is_none() && self.last_sync.elapsed() >= SYNC_EVERY {
            let file = self.file.try_clone()?;
            self.syncing = Some(std::thread::Builder::new().spawn(move || file.sync_data())?);
            self.last_sync = Instant::now();
        }
        Ok(())
    }

    /// Waits for the thread that has the file open too. Merely dropping the journal does not.
    pub(crate) fn close(self) {
        let _ = self.syncing.map(JoinHandle::join);
    }
}

/// `None` at the end, or at a record that is torn or damaged.
fn read_record(from: &mut impl Read) -> io::Result<Option<(Hash, u32, Vec<u8>)>> {
    // Grows with what is there, whatever a damaged length claims.
    let mut read = |length: usize| {
        let mut bytes = Vec::new();
        from.by_ref().take(length as u64).read_to_end(&mut bytes).map(|_| bytes)
    };
    let Ok(length) = read(size_of::<u32>())?.try_into().map(u32::from_le_bytes) else {
        return Ok(None);
    };
    let (checksum, body) = (read(size_of::<Hash>())?, read(LONGEST_RECORD.min(length as usize))?);
    if body.len() != length as usize || checksum != hash(&body) {
        return Ok(None);
    }
    let Some((&task, rest)) = body.split_first_chunk() else { return Ok(None) };
    let record = |(&block, answer): (_, &[u8])| (task, u32::from_le_bytes(block), answer.to_vec());
    Ok(rest.split_first_chunk().map(record))
}
