//! gzip and bgzip.

use std::io::{self, BufReader, Read};

use flate2::bufread::MultiGzDecoder;

use super::Opened;

/// The empty block that ends a bgzip file, from its block size on.
const LAST_BLOCK: [u8; 12] = [0x1b, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

pub(super) fn decompress<'a>(opened: Opened<'a>) -> impl Read + use<'a> {
    let has_extra_field = opened.start.get(3).is_some_and(|flags| flags & 4 != 0);
    let content = if has_extra_field && opened.start.get(12..14) == Some(b"BC") {
        Box::new(Blocks { content: opened.content, tail: Vec::new() })
    } else {
        opened.content
    };
    MultiGzDecoder::new(BufReader::with_capacity(1 << 16, content))
}

/// bgzip data that is cut between two blocks is still sound gzip: only its end shows the loss.
struct Blocks<R> {
    content: R,
    tail: Vec<u8>,
}

impl<R: Read> Read for Blocks<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        self.tail.extend(&buffer[count.saturating_sub(LAST_BLOCK.len())..count]);
        self.tail.drain(..self.tail.len().saturating_sub(LAST_BLOCK.len()));
        if count == 0 && !buffer.is_empty() && self.tail != LAST_BLOCK {
            let cause = "bgzip's end-of-file block is missing";
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        Ok(count)
    }
}
