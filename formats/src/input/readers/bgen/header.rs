//! The start of a BGEN file.

use std::io::Read;

use amcr_common::wording::counted;

use crate::FileError;
use crate::input::limits::{Memory, check_count};
use crate::input::readers::binary::{Part, Stream, damaged_at};
use crate::input::readers::decode;

/// The header's fixed fields.
const SHORTEST_HEADER: u64 = 20;
/// Three empty names, a position, an empty allele and the lengths of all these.
const SHORTEST_VARIANT: u64 = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Zlib,
    Zstd,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Of BGEN 1.1: two alleles, two copies, and three probabilities of 16 bits.
    One,
    Two,
}

pub(super) struct Header {
    pub(super) variants: usize,
    pub(super) samples: usize,
    pub(super) compression: Compression,
    pub(super) layout: Layout,
    pub(super) ids: Option<Vec<String>>,
}

impl Header {
    /// Leaves the stream at the first variant.
    pub(super) fn read(
        stream: &mut Stream<impl Read>,
        memory: &mut Memory,
    ) -> Result<Self, FileError> {
        let (path, part) = (stream.path, Part::Header);
        let damaged = |byte, cause| Err(damaged_at(path, part, byte, cause));
        let first_variant = 4 + stream.number(part, 4)?;
        let length = stream.number(part, 4)?;
        let (variants, samples) = (stream.number(part, 4)?, stream.number(part, 4)?);
        if length < SHORTEST_HEADER {
            return damaged(4, "the header is too short");
        }
        // The signature, and whatever the writer wished to note.
        stream.skip(part, length - 16)?;
        let flags = stream.number(part, 4)?;
        let compression = match flags & 3 {
            0 => Compression::None,
            1 => Compression::Zlib,
            2 => Compression::Zstd,
            _ => return damaged(length, "its compression is unknown"),
        };
        let layout = match flags >> 2 & 15 {
            1 => Layout::One,
            2 => Layout::Two,
            _ => return damaged(length, "its layout is not that of BGEN 1.1, 1.2 or 1.3"),
        };
        if variants == 0 || samples == 0 {
            return damaged(8, "it counts no variants or no samples");
        }
        let ids = (flags >> 31 == 1).then(|| read_ids(stream, samples, memory)).transpose()?;
        let Some(gap) = first_variant.checked_sub(stream.position()) else {
            return damaged(0, "the first variant starts within the header");
        };
        stream.skip(part, gap)?;
        if stream.size().is_some_and(|size| size - first_variant < variants * SHORTEST_VARIANT) {
            let variants = counted(variants as usize, "variant");
            return damaged(8, &format!("it is too short for its {variants}"));
        }
        Ok(Self {
            variants: variants as usize,
            samples: samples as usize,
            compression,
            layout,
            ids,
        })
    }
}

fn read_ids(
    stream: &mut Stream<impl Read>,
    samples: u64,
    memory: &mut Memory,
) -> Result<Vec<String>, FileError> {
    let (part, start) = (Part::Header, stream.position());
    let length = stream.number(part, 4)?;
    if stream.number(part, 4)? != samples || length < 8 + 2 * samples {
        return Err(damaged_at(
            stream.path,
            part,
            start,
            "it has IDs for another number of samples",
        ));
    }
    stream.expect(part, length - 8)?;
    check_count(stream.path, samples as usize, "sample")?;
    let (mut ids, mut id) = (Vec::new(), Vec::new());
    for _ in 0..samples {
        stream.short_text(part, &mut id)?;
        memory.claim_names(2, id.len())?;
        ids.push(decode(&id));
    }
    if stream.position() != start + length {
        return Err(stream.damaged(part, "the samples' IDs do not fill their block"));
    }
    Ok(ids)
}
