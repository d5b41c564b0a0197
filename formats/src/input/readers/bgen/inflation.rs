//! From a variant's probabilities as they are stored to their plain bytes.

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;

use super::header::{Compression, Header, Layout};
use super::probabilities::{START, check_length};
use crate::input::bytes;

/// One serves for variant after variant: to set zlib up takes as long as to inflate a small one.
pub(super) struct Inflater<'a> {
    header: &'a Header,
    zlib: ZlibDecoder<&'a [u8]>,
    plain: Vec<u8>,
}

impl<'a> Inflater<'a> {
    pub(super) fn new(header: &'a Header) -> Self {
        Self { header, zlib: ZlibDecoder::new(&[]), plain: Vec::new() }
    }

    /// Or tells what is wrong.
    pub(super) fn inflate(
        &mut self,
        alleles: usize,
        mut stored: &'a [u8],
    ) -> Result<&[u8], String> {
        let Self { header, zlib, plain } = self;
        let length = match (header.layout, header.compression) {
            (_, Compression::None) => stored.len() as u64,
            (Layout::One, _) => 6 * header.samples as u64,
            (Layout::Two, _) => {
                let (length, rest) = stored.split_first_chunk().ok_or("it has no probabilities")?;
                stored = rest;
                u32::from_le_bytes(*length).into()
            }
        };
        let content: &mut dyn Read = match header.compression {
            Compression::None => &mut stored,
            Compression::Zlib => {
                zlib.reset(stored);
                zlib
            }
            Compression::Zstd => &mut bytes::Compression::undo_zstd(stored),
        };
        let failed = |_: io::Error| "its probabilities do not inflate";
        // Asking for a byte too many reaches the checksum, and shows any excess.
        let mut content = content.take(length + 1);
        plain.clear();
        if header.layout == Layout::Two {
            content.by_ref().take(START as u64).read_to_end(plain).map_err(failed)?;
            check_length(plain, header.samples, alleles, length)?;
        }
        content.read_to_end(plain).map_err(failed)?;
        match plain.len() as u64 == length {
            true => Ok(plain),
            false => Err(format!("its probabilities do not inflate to {length} bytes")),
        }
    }
}
