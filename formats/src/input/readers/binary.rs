//! Binary files of variants, read so that a length in the file never decides an allocation, and
//! every error has its place.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek};
use std::path::Path;

use amcr_common::wording::{excerpt, printable};

use super::decode;
use crate::FileError;
use crate::error::shown;
use crate::input::bytes::unreadable;

/// What a reader was reading.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Header,
    /// Its number from 0, and its name, which is empty until it is known.
    Variant(usize, &'a [u8]),
}

/// Bytes count from 0.
pub(super) fn error_at(path: &Path, part: Part, byte: u64, cause: impl Display) -> FileError {
    let part = match part {
        Part::Header => "header".to_owned(),
        Part::Variant(number, b"" | b".") => format!("variant {}", number + 1),
        Part::Variant(number, name) => {
            format!("variant {} ('{}')", number + 1, excerpt(&decode(name)))
        }
    };
    FileError::new(format!("{}, {part}, byte {byte}: {cause}", shown(path)))
}

pub(super) fn damaged_at(path: &Path, part: Part, byte: u64, cause: impl Display) -> FileError {
    let cause = format!("the file is truncated or damaged ({})", printable(&cause.to_string()));
    error_at(path, part, byte, cause).with_help("copy or download it again")
}

/// Of at most 8 bytes, the lowest first.
pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// One of a packed array of numbers with up to 32 bits each, the lowest bit first.
#[inline]
pub(super) fn packed_number(bytes: &[u8], index: usize, bits: usize) -> u64 {
    let first_bit = index * bits;
    let rest = &bytes[first_bit / 8..];
    let word =
        rest.first_chunk().map_or_else(|| little_endian(rest), |&word| u64::from_le_bytes(word));
    word >> (first_bit % 8) & ((1 << bits) - 1)
}

/// A file that is read from its start.
pub(super) struct Stream<'a, R> {
    pub(super) path: &'a Path,
    content: BufReader<R>,
    position: u64,
    size: Option<u64>,
}

impl<'a, R: Read> Stream<'a, R> {
    pub(super) fn new(path: &'a Path, content: R, size: Option<u64>) -> Self {
        Self { path, content: BufReader::with_capacity(1 << 16, content), position: 0, size }
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    /// Where that is known without reading it.
    pub(super) fn size(&self) -> Option<u64> {
        self.size
    }

    /// Of `width` bytes.
    pub(super) fn number(&mut self, part: Part, width: usize) -> Result<u64, FileError> {
        if let Some(number) = self.content.buffer().get(..width).map(little_endian) {
            self.content.consume(width);
            self.position += width as u64;
            return Ok(number);
        }
        let (mut bytes, mut filled) = ([0; 8], 0);
        self.advance(part, width as u64, |piece| {
            bytes[filled..][..piece.len()].copy_from_slice(piece);
            filled += piece.len();
            Ok(())
        })?;
        Ok(u64::from_le_bytes(bytes))
    }

    pub(super) fn read(&mut self, part: Part, length: u64) -> Result<Vec<u8>, FileError> {
        let mut bytes = Vec::new();
        self.append(part, length, &mut bytes).map(|()| bytes)
    }

    /// Replaces `bytes` with those that follow their length, which has two bytes.
    pub(super) fn short_text(&mut self, part: Part, bytes: &mut Vec<u8>) -> Result<(), FileError> {
        let length = self.number(part, 2)?;
        bytes.clear();
        self.append(part, length, bytes)
    }

    /// `bytes` grows only as they arrive.
    pub(super) fn append(
        &mut self,
        part: Part,
        length: u64,
        bytes: &mut Vec<u8>,
    ) -> Result<(), FileError> {
        self.advance(part, length, |piece| {
            bytes.try_reserve(piece.len())?;
            bytes.extend_from_slice(piece);
            Ok(())
        })
    }

    pub(super) fn skip(&mut self, part: Part, length: u64) -> Result<(), FileError> {
        self.advance(part, length, |_| Ok(()))
    }

    /// `last` is what the file should end with.
    pub(super) fn finish(&mut self, last: Part) -> Result<(), FileError> {
        match self.content.fill_buf().map(<[u8]>::is_empty) {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.damaged(last, "more follows the header's last variant")),
            Err(cause) => Err(self.failed(last, &cause)),
        }
    }

    /// At the next byte.
    pub(super) fn damaged(&self, part: Part, cause: impl Display) -> FileError {
        damaged_at(self.path, part, self.position, cause)
    }

    /// Fails if the file is known to end sooner.
    pub(super) fn expect(&self, part: Part, length: u64) -> Result<(), FileError> {
        match self.size {
            Some(size) if size.saturating_sub(self.position) < length => {
                Err(self.ends_early(part, length, size))
            }
            _ => Ok(()),
        }
    }

    fn advance(
        &mut self,
        part: Part,
        length: u64,
        mut take: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> Result<(), FileError> {
        self.expect(part, length)?;
        let mut left = length;
        while left > 0 {
            let taken = self.content.fill_buf().and_then(|buffer| {
                let count = left.min(buffer.len() as u64) as usize;
                take(&buffer[..count]).map(|()| count)
            });
            match taken {
                Ok(0) => {
                    return Err(self.ends_early(part, length, self.position + (length - left)));
                }
                Ok(count) => {
                    self.content.consume(count);
                    left -= count as u64;
                }
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(self.failed(part, &cause)),
            }
        }
        self.position += length;
        Ok(())
    }

    fn ends_early(&self, part: Part, length: u64, size: u64) -> FileError {
        let needed = self.position.saturating_add(length);
        self.damaged(part, format!("it ends at byte {size}, and should reach {needed}"))
    }

    fn failed(&self, part: Part, cause: &io::Error) -> FileError {
        match cause.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                self.damaged(part, cause)
            }
            _ => unreadable(self.path, cause),
        }
    }
}

impl<R: Read + Seek> Stream<'_, R> {
    /// Skips without reading.
    pub(super) fn jump(&mut self, part: Part, length: u64) -> Result<(), FileError> {
        self.expect(part, length)?;
        self.content.seek_relative(length as i64).map_err(|cause| self.failed(part, &cause))?;
        self.position += length;
        Ok(())
    }
}
