//! Tells how much of each file has been read, and stops when that is cancelled. Every reader opens
//! its files in one place, so none of them needs to know.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use amcr_common::cancellation::checkpoint;

const BYTES_BETWEEN_REPORTS: u64 = 1 << 20;

type Listener = Rc<dyn Fn(&Reading)>;

thread_local!(static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) });

/// How far the reading of one file is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// It may be one that goes with a file that was named, as a `.bim` does with a `.bed`.
    pub file: PathBuf,
    /// As they are stored, which may be compressed.
    pub bytes_read: u64,
    /// The size of the file. A pipe has none.
    pub bytes: Option<u64>,
}

/// Runs `work`, and tells `listener` of each file that it reads on this thread: at the start, after
/// each megabyte, and at the end.
pub fn with_progress<T>(listener: impl Fn(&Reading) + 'static, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Listener>);
    impl Drop for Restore {
        fn drop(&mut self) {
            LISTENER.set(self.0.take());
        }
    }
    let _outer = Restore(LISTENER.replace(Some(Rc::new(listener))));
    work()
}

pub(super) struct Watched<R> {
    content: R,
    reading: Reading,
    /// The bytes that had been read at the last report.
    reported: u64,
}

impl<R> Watched<R> {
    pub(super) fn new(content: R, path: &Path, bytes: Option<u64>) -> Self {
        let reading = Reading { file: path.to_owned(), bytes_read: 0, bytes };
        let mut watched = Self { content, reading, reported: 0 };
        watched.report();
        watched
    }

    fn report(&mut self) {
        self.reported = self.reading.bytes_read;
        if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
            listener(&self.reading);
        }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        checkpoint();
        let count = self.content.read(into)?;
        self.reading.bytes_read += count as u64;
        let unreported = self.reading.bytes_read - self.reported;
        let is_over = count == 0 || Some(self.reading.bytes_read) == self.reading.bytes;
        if unreported >= BYTES_BETWEEN_REPORTS || is_over && unreported > 0 {
            self.report();
        }
        Ok(count)
    }
}
