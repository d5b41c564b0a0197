//! From a path to bytes, and on to lines of text.

mod bcf;
mod compression;
mod gzip;
mod lines;
mod progress;
mod signatures;
mod zstd;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use super::limits::Memory;
use crate::FileError;
pub(super) use bcf::as_vcf as bcf_as_vcf;
pub(super) use compression::{Compression, plain_or_compressed, without_compression};
pub(super) use lines::Lines;
use progress::Watched;
pub use progress::{Reading, with_progress};
pub(super) use signatures::{Kind, recognise};

/// Enough to tell any format by.
const PEEKED: u64 = 512;

/// A file's content, decompressed. It is read once, from start to end, so it may be a pipe.
pub(super) struct Opened<'a> {
    pub(super) start: Vec<u8>,
    /// From the first byte.
    pub(super) content: Box<dyn Read + 'a>,
    /// Where that is known without reading it.
    pub(super) size: Option<u64>,
    pub(super) compression: Option<Compression>,
}

pub(super) fn open(path: &Path) -> Result<Opened<'static>, FileError> {
    let open = || {
        let file = File::open(path)?;
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let mut opened = Opened { size, ..peek(Watched::new(file, path, size))? };
        // Some servers compress a compressed file once more on its way.
        for _ in 0..2 {
            if let Some(found) = Compression::of(&opened.start) {
                opened = Opened { compression: Some(found), ..peek(found.undo(opened))? };
            }
        }
        Ok(opened)
    };
    open().map_err(|cause| unreadable(path, &cause))
}

/// For the files that go with another, and for lists.
pub(super) fn open_text(path: &Path) -> Result<Lines<'_>, FileError> {
    let opened = open(path)?;
    match recognise(path, &opened.start)? {
        Kind::Text(encoding) => Ok(Lines::new(path, opened.content, encoding)),
        _ => Err(FileError::in_file(path, "this is not text")),
    }
}

/// As PLINK splits a line.
pub(super) fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
}

pub(super) fn peek<'a>(mut content: impl Read + 'a) -> io::Result<Opened<'a>> {
    let mut start = Vec::new();
    content.by_ref().take(PEEKED).read_to_end(&mut start)?;
    let content = Box::new(Cursor::new(start.clone()).chain(content));
    Ok(Opened { start, content, size: None, compression: None })
}

/// Fills as much of the buffer as the content can.
pub(super) fn fill(path: &Path, from: &mut impl Read, into: &mut [u8]) -> Result<usize, FileError> {
    let mut filled = 0;
    while filled < into.len() {
        match from.read(&mut into[filled..]) {
            Ok(0) => break,
            Ok(more) => filled += more,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(unreadable(path, &cause)),
        }
    }
    Ok(filled)
}

/// For a format that is not read from start to end.
pub(super) fn read_whole(
    path: &Path,
    mut opened: Opened,
    memory: &mut Memory,
) -> Result<Vec<u8>, FileError> {
    let (mut whole, mut buffer) = (Vec::new(), vec![0; 1 << 16]);
    while let count @ 1.. = fill(path, &mut opened.content, &mut buffer)? {
        // A vector that grows may have twice the room that it needs.
        memory.claim(2 * count as u64)?;
        whole.extend_from_slice(&buffer[..count]);
    }
    Ok(whole)
}

pub(super) fn unreadable(path: &Path, cause: &io::Error) -> FileError {
    match cause.kind() {
        io::ErrorKind::NotFound => FileError::in_file(path, "no such file"),
        io::ErrorKind::IsADirectory => FileError::in_file(path, "this is a folder, not a file"),
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            damaged(path, cause)
        }
        io::ErrorKind::FileTooLarge => FileError::in_file(path, cause)
            .with_help("unless it is damaged, unpack it first or through a pipe"),
        _ => FileError::in_file(path, cause),
    }
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> FileError {
    let cause = amcr_common::wording::printable(&cause.to_string());
    FileError::in_file(path, format!("the file is truncated or damaged ({cause})"))
        .with_help("copy or download it again")
}
