//! The answers so far, on disk, so that a job that is stopped can go on.
//!
//! The file is a line of text that names the format, the version of amcr and the job, then one
//! record a shard: a length, a checksum, the task, the block and its answer. A job
//! takes the same tasks each time it is run, so records are read as their task comes up. The first
//! that does not fit ends the journal: it is only a cache, and what is lost is computed again.
//!
//! When a part of the job ends, such as a half-sample, one record of its outcome takes the place of
//! all of its own. That has the part for a task, and the number of its shards for a block.

#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use tracing::{info, warn};

const FORMAT: &str = concat!("amcr journal 3, amcr ", env!("CARGO_PKG_VERSION"), ", job ");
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
    /// Of what has been read and found good, or written.
    length: u64,
    /// That those records stand for.
    shards: u32,
    /// The parts that have begun and not ended, each with the length and the shards before it.
    open_parts: Vec<(TaskId, u64, u32)>,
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
            shards: 0,
            open_parts: Vec::new(),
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
                (self.length, self.shards) = (unread.stream_position()?, self.shards + 1);
            } else {
                self.unread = None;
                self.file.set_len(self.length)?;
            }
        }
        Ok(())
    }

    /// For a block that [`Self::replay`] did not have.
    pub(crate) fn append(&mut self, task: TaskId, block: u32, answer: &[u8]) -> io::Result<()> {
        self.length += write_record(&mut self.file, task, block, answer)?;
        self.shards += 1;
        self.sync_now_and_then()
    }

    /// Offers `take` the part's outcome, if that is next, and returns how many shards it stands for.
    /// Otherwise the part stays open until [`Self::conclude`].
    pub(crate) fn recall(
        &mut self,
        part: TaskId,
        take: impl FnOnce(&[u8]) -> bool,
    ) -> io::Result<usize> {
        if let Some(unread) = &mut self.unread {
            let record =
                read_record(unread)?.filter(|(of, _, outcome)| *of == part.0 && take(outcome));
            if let Some((_, shards, _)) = record {
                (self.length, self.shards) = (unread.stream_position()?, self.shards + shards);
                return Ok(shards as usize);
            }
            unread.seek(SeekFrom::Start(self.length))?;
        }
        self.open_parts.push((part, self.length, self.shards));
        Ok(0)
    }

    /// Replaces the records of the innermost open part. It does so in a new file, so that a job that
    /// is killed meanwhile has either those records or the outcome.
    pub(crate) fn conclude(&mut self, outcome: &[u8]) -> io::Result<()> {
        let (part, start, shards_before) = self.open_parts.pop().expect("a part has begun");
        if outcome.len() > LONGEST_RECORD / 2 {
            return Ok(());
        }
        let beside = self.path.with_extension("new");
        let write = || {
            let mut file = File::create(&beside)?;
            io::copy(&mut File::open(&self.path)?.take(start), &mut file)?;
            let length = write_record(&mut file, part, self.shards - shards_before, outcome)?;
            file.sync_data().map(|()| (file, start + length))
        };
        let compacted = write().inspect_err(|_| _ = fs::remove_file(&beside))?;
        // NFS keeps a file that is replaced while it is open.
        let _ = self.syncing.take().map(JoinHandle::join);
        ((self.file, self.length), self.unread) = (compacted, None);
        fs::rename(beside, &self.path)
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

/// Returns its length.
fn write_record(to: &mut File, task: TaskId, block: u32, answer: &[u8]) -> io::Result<u64> {
    let body = [&task.0[..], &block.to_le_bytes(), answer].concat();
    let length = u32::try_from(body.len()).map_err(io::Error::other)?;
    let record = [&length.to_le_bytes()[..], &hash(&body), &body].concat();
    to.write_all(&record).map(|()| record.len() as u64)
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
