//! The start of a `.pgen` file: its sizes, and the type and place of each record.

use std::io::Read;

use crate::FileError;
use crate::error::shown;
use crate::input::bytes;
use crate::input::limits::check_count;
use crate::input::readers::binary::{Part, Stream, damaged_at, error_at, packed_number};

/// The header describes so many variants at a time.
const BLOCK: usize = 1 << 16;

pub(super) struct Header {
    pub(super) variants: usize,
    pub(super) samples: usize,
    /// The byte at which the first record starts.
    start: u64,
    /// Whether anything may follow the last record.
    pub(super) has_extensions: bool,
    records: Records,
}

/// Types and lengths.
enum Records {
    Alike(u8, u64),
    Listed(Vec<(u8, u32)>),
}

impl Header {
    /// Also checks that the records fit in the file, if its size is known.
    pub(super) fn read(stream: &mut Stream<impl Read>) -> Result<Self, FileError> {
        stream.skip(Part::Header, 2)?;
        let header = match stream.number(Part::Header, 1)? as u8 {
            mode @ (0x20 | 0x21) => Self::read_index_beside(stream, mode)?,
            mode => Self::read_body(stream, mode)?,
        };
        if header.start < stream.position() {
            return Err(stream.damaged(Part::Header, "the first record starts within the header"));
        }
        stream.skip(Part::Header, header.start - stream.position())?;
        if let Some(size) = stream.size() {
            let mut start = header.start;
            for variant in 0..header.variants {
                let end = start + header.record(variant).1;
                if end > size {
                    let cause = format!("it ends at byte {size}, and should reach {end}");
                    return Err(damaged_at(stream.path, Part::Variant(variant, b""), start, cause));
                }
                start = end;
            }
        }
        Ok(header)
    }

    /// Its type and its length.
    pub(super) fn record(&self, variant: usize) -> (u8, u64) {
        match &self.records {
            &Records::Alike(record_type, length) => (record_type, length),
            Records::Listed(records) => (records[variant].0, records[variant].1.into()),
        }
    }

    /// A file that was written in one pass has its header in a `.pgen.pgi`.
    fn read_index_beside(stream: &Stream<impl Read>, mode: u8) -> Result<Self, FileError> {
        let path = stream.path.with_added_extension("pgi");
        if !path.exists() {
            let cause = format!("there is no {} beside it", shown(&path));
            return Err(FileError::in_file(stream.path, cause)
                .with_help("keep that index with it, under its name"));
        }
        let opened = bytes::open(&path)?;
        let mut index = Stream::new(&path, opened.content, opened.size);
        if index.number(Part::Header, 3)?.to_le_bytes()[..3] != [0x6c, 0x1b, mode + 0x10] {
            return Err(damaged_at(&path, Part::Header, 0, "this is no index of that .pgen file"));
        }
        Self::read_body(&mut index, mode - 0x10)
    }

    fn read_body(stream: &mut Stream<impl Read>, mode: u8) -> Result<Self, FileError> {
        let path = stream.path;
        let unknown = |byte| {
            error_at(path, Part::Header, byte, "this kind of .pgen file is unknown")
                .with_help("unless it is damaged, convert it with `plink2 --export vcf`")
        };
        if !matches!(mode, 2..=4 | 0x10 | 0x11) {
            return Err(unknown(2));
        }
        let variants = stream.number(Part::Header, 4)? as usize;
        let samples = stream.number(Part::Header, 4)?;
        let widths =
            Widths::new(stream.number(Part::Header, 1)? as u8).ok_or_else(|| unknown(11))?;
        if variants == 0 || samples == 0 {
            return Err(damaged_at(path, Part::Header, 3, "it counts no variants or no samples"));
        }
        let (start, records) = if mode >= 0x10 {
            read_listed(stream, variants, &widths)?
        } else {
            // Dosages, and then their phases, take two bytes a sample each.
            let record_type = [0, 0x40, 0xc0][usize::from(mode - 2)];
            let length = samples.div_ceil(4) + 2 * samples * u64::from(mode - 2);
            (stream.position() + widths.unused(variants), Records::Alike(record_type, length))
        };
        Ok(Self {
            variants,
            samples: samples as usize,
            start,
            has_extensions: mode == 0x11,
            records,
        })
    }
}

/// The bits that each variant has in the arrays of the header.
struct Widths {
    record_type: usize,
    length: usize,
    allele_count: usize,
    has_provisional_flags: bool,
}

impl Widths {
    fn new(flags: u8) -> Option<Self> {
        (flags & 8 == 0).then_some(Self {
            record_type: if flags & 4 == 0 { 4 } else { 8 },
            length: 8 * usize::from(1 + (flags & 3)),
            allele_count: 8 * usize::from(flags >> 4 & 3),
            has_provisional_flags: flags >> 6 == 3,
        })
    }

    /// The bytes after the lengths. The list of variants tells their alleles too.
    fn unused(&self, variants: usize) -> u64 {
        let flags = if self.has_provisional_flags { variants.div_ceil(8) } else { 0 };
        (variants * self.allele_count / 8 + flags) as u64
    }
}

/// Gives the start of the first record too.
fn read_listed(
    stream: &mut Stream<impl Read>,
    variants: usize,
    widths: &Widths,
) -> Result<(u64, Records), FileError> {
    let part = Part::Header;
    stream.expect(part, (variants * (widths.record_type + widths.length) / 8) as u64)?;
    check_count(stream.path, variants, "variant")?;
    let first_offset = stream.position();
    let offsets = (0..variants.div_ceil(BLOCK)).map(|_| stream.number(part, 8));
    let offsets = offsets.collect::<Result<Vec<_>, _>>()?;
    let (mut records, mut end) = (Vec::new(), offsets[0]);
    for (block, &offset) in offsets.iter().enumerate() {
        if offset != end {
            let cause = "a block of variants does not start where the one before it ends";
            return Err(damaged_at(stream.path, part, first_offset + 8 * block as u64, cause));
        }
        let count = BLOCK.min(variants - records.len());
        let types = stream.read(part, (count * widths.record_type).div_ceil(8) as u64)?;
        let lengths = stream.read(part, (count * widths.length / 8) as u64)?;
        stream.skip(part, widths.unused(count))?;
        for index in 0..count {
            let length = packed_number(&lengths, index, widths.length);
            records.push((packed_number(&types, index, widths.record_type) as u8, length as u32));
            end = end.saturating_add(length);
        }
    }
    Ok((offsets[0], Records::Listed(records)))
}
