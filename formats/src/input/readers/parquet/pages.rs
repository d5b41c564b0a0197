//! The pages of one column in one row group, unpacked.
//!
//! The parquet crate would unpack them into as much memory as each one claims, and needs C for
//! zstd. So it is told that they are not compressed.

use std::io::Read;
use std::sync::Arc;

use ::bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::input::bytes::{Compression, peek};

/// Three bytes of snappy give 64 at most.
const MOST_SNAPPY_GROWTH: usize = 22;

pub(super) struct Pages {
    packed: SerializedPageReader<Bytes>,
    codec: CompressionCodec,
    /// What the footer says of all the pages together.
    unpacked_size: u64,
}

impl Pages {
    pub(super) fn new(file: &Arc<Bytes>, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        let end = start.saturating_add(chunk.compressed_size());
        if start < 0 || end < start || end as u64 > file.len() as u64 {
            return Err(fault("it lies outside the file"));
        }
        let plain = chunk.clone().into_builder();
        let plain = plain.set_compression_codec(CompressionCodec::UNCOMPRESSED).build()?;
        Ok(Self {
            packed: SerializedPageReader::new(Arc::clone(file), &plain, rows, None)?,
            codec: chunk.compression_codec(),
            unpacked_size: chunk.uncompressed_size().try_into()?,
        })
    }

    /// All but the first `plain` bytes are compressed.
    fn unpack(&self, page: &mut Bytes, plain: usize) -> Result<()> {
        let (plain, packed) =
            page.split_at_checked(plain).ok_or_else(|| fault("a page is too short"))?;
        let mut unpacked = plain.to_vec();
        let mut inflate = |compression: Compression| {
            compression.undo(peek(packed)?).take(self.unpacked_size).read_to_end(&mut unpacked)
        };
        match self.codec {
            CompressionCodec::UNCOMPRESSED => return Ok(()),
            _ if packed.is_empty() => return Ok(()),
            CompressionCodec::GZIP => _ = inflate(Compression::Gzip)?,
            CompressionCodec::ZSTD => _ = inflate(Compression::Zstd)?,
            CompressionCodec::SNAPPY => unpacked.extend(unsnap(packed)?),
            other => return Err(ParquetError::NYI(format!("is compressed with {other:?}"))),
        }
        *page = unpacked.into();
        Ok(())
    }
}

fn unsnap(packed: &[u8]) -> Result<Vec<u8>> {
    let size = snap::raw::decompress_len(packed).ok();
    size.filter(|&size| size <= MOST_SNAPPY_GROWTH * packed.len())
        .and_then(|_| snap::raw::Decoder::new().decompress_vec(packed).ok())
        .ok_or_else(|| fault("its snappy data is not valid"))
}

pub(super) fn fault(cause: &str) -> ParquetError {
    ParquetError::General(cause.to_owned())
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        // Their decoders make room for any count that a page claims.
        if let name @ (Encoding::DELTA_BYTE_ARRAY | Encoding::DELTA_LENGTH_BYTE_ARRAY) =
            page.encoding()
        {
            return Err(ParquetError::NYI(format!("has the encoding {name}")));
        }
        match &mut page {
            Page::DataPage { buf, .. } => self.unpack(buf, 0)?,
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Page::DictionaryPage { buf, num_values, .. } => {
                self.unpack(buf, 0)?;
                // Each takes a byte at least, except for the two booleans.
                if *num_values as usize > buf.len() + 1 {
                    return Err(fault("a dictionary claims more values than it holds"));
                }
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
