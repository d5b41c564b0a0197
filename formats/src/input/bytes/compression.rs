//! Tells how a file is compressed, and undoes that.

use std::io::{self, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};

use amcr_common::wording::counted;
use bzip2::bufread::MultiBzDecoder;
use lzma_rust2::XzReader;

use super::{Opened, gzip, zstd};
use crate::input::limits::{LARGEST_WINDOW, size};

/// Only companions are looked for by these. How a file is compressed is told by its content.
const EXTENSIONS: [&str; 5] = ["gz", "bgz", "zst", "xz", "bz2"];

#[derive(Clone, Copy)]
pub(in crate::input) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // Text could start with these four. A block or the stream's end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    pub(in crate::input) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    /// Through all the streams that were written one after another.
    pub(in crate::input) fn undo<'a>(self, opened: Opened<'a>) -> Box<dyn Read + 'a> {
        let buffered = |opened: Opened<'a>| BufReader::with_capacity(1 << 16, opened.content);
        match self {
            Self::Gzip => Box::new(gzip::decompress(opened)),
            Self::Zstd => self.explained(zstd::Frames::new(buffered(opened))),
            Self::Xz => {
                // In KiB, with room for the decoder's own tables.
                let limit = (LARGEST_WINDOW >> 10) as u32 + 1024;
                self.explained(XzReader::new_mem_limit(buffered(opened), true, limit))
            }
            Self::Bzip2 => self.explained(MultiBzDecoder::new(buffered(opened))),
        }
    }

    /// Of a block within a file. BGEN has millions of them, so it goes without a buffer.
    pub(in crate::input) fn undo_zstd(block: &[u8]) -> impl Read {
        zstd::Frames::new(block)
    }

    fn explained<'a>(self, decoder: impl Read + 'a) -> Box<dyn Read + 'a> {
        Box::new(Explained { decoder, compression: self, unpacked: 0 })
    }
}

/// Gives the decoders' many errors the kinds that [`super::unreadable`] knows.
struct Explained<R> {
    decoder: R,
    compression: Compression,
    /// The bytes so far.
    unpacked: usize,
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name = self.compression.name();
        let place = || format!("after unpacking to {}", counted(self.unpacked, "byte"));
        let count = self.decoder.read(buffer).map_err(|cause| match cause.kind() {
            _ if cause.raw_os_error().is_some() => cause,
            ErrorKind::OutOfMemory => {
                let limit = size(LARGEST_WINDOW);
                let cause = format!("its {name} window is past the limit of {limit}, or of memory");
                io::Error::new(ErrorKind::FileTooLarge, cause)
            }
            kind => {
                let fault = if kind == ErrorKind::UnexpectedEof { "ends" } else { "is not valid" };
                io::Error::new(
                    ErrorKind::InvalidData,
                    format!("its {name} data {fault} {}", place()),
                )
            }
        })?;
        self.unpacked += count;
        Ok(count)
    }
}

/// `a.bed` for `a.bed.gz`.
pub(in crate::input) fn without_compression(path: &Path) -> PathBuf {
    let last = path.extension().unwrap_or_default();
    match EXTENSIONS.iter().any(|known| last.eq_ignore_ascii_case(known)) {
        true => path.with_extension(""),
        false => path.to_owned(),
    }
}

/// The file itself, or else a compressed one beside it.
pub(in crate::input) fn plain_or_compressed(path: &Path) -> Option<PathBuf> {
    let compressed = EXTENSIONS.iter().map(|extension| path.with_added_extension(extension));
    [path.to_owned()].into_iter().chain(compressed).find(|path| path.exists())
}
