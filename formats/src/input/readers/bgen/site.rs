//! The start of a variant: its name, its place and its alleles.

use std::io::Read;

use compact_str::{CompactString, format_compact};

use super::header::{Compression, Header, Layout};
use crate::FileError;
use crate::input::readers::binary::{Part, Stream};
use crate::input::readers::variables::text;

/// Far more than any deletion that is spelt out.
const LONGEST_ALLELE: u64 = 1 << 25;

/// One serves for variant after variant, so that reading them allocates nothing.
#[derive(Default)]
pub(super) struct Site {
    id: Vec<u8>,
    rsid: Vec<u8>,
    chromosome: Vec<u8>,
    position: u64,
    /// The alleles end to end, and where each of them starts and ends.
    bases: Vec<u8>,
    bounds: Vec<usize>,
}

impl Site {
    /// Leaves the stream at the probabilities of the variant with this number, and tells their
    /// length.
    pub(super) fn read(
        &mut self,
        stream: &mut Stream<impl Read>,
        header: &Header,
        number: usize,
    ) -> Result<u64, FileError> {
        let Self { id, rsid, chromosome, position, bases, bounds } = self;
        let (part, is_old) = (Part::Variant(number, b""), header.layout == Layout::One);
        if is_old && stream.number(part, 4)? != header.samples as u64 {
            return Err(stream.damaged(part, "it has another number of samples than the header"));
        }
        stream.short_text(part, id)?;
        stream.short_text(part, rsid)?;
        let part = Part::Variant(number, name(id, rsid));
        stream.short_text(part, chromosome)?;
        *position = stream.number(part, 4)?;
        let count = if is_old { 2 } else { stream.number(part, 2)? };
        if count == 0 {
            return Err(stream.damaged(part, "it has no allele"));
        }
        bases.clear();
        bounds.resize(1, 0);
        for _ in 0..count {
            let length = stream.number(part, 4)?;
            if length > LONGEST_ALLELE {
                return Err(stream.damaged(part, format!("it claims an allele of {length} bases")));
            }
            stream.append(part, length, bases)?;
            bounds.push(bases.len());
        }
        match header.compression {
            Compression::None if is_old => Ok(6 * header.samples as u64),
            _ => stream.number(part, 4),
        }
    }

    pub(super) fn name(&self) -> &[u8] {
        name(&self.id, &self.rsid)
    }

    pub(super) fn locus(&self) -> CompactString {
        format_compact!("{}:{}", text(&self.chromosome), self.position)
    }

    /// At least one.
    pub(super) fn alleles(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.bases[bounds[0]..bounds[1]])
    }
}

fn name<'a>(id: &'a [u8], rsid: &'a [u8]) -> &'a [u8] {
    if matches!(rsid, b"" | b".") { id } else { rsid }
}
