//! BCF, streamed as the VCF that it stands for, so that one set of rules reads both.

mod dictionaries;
mod record;
mod typed;

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use super::{Lines, Opened, unreadable};
use crate::FileError;
use crate::input::limits::LONGEST_LINE;
use dictionaries::Dictionaries;

const SIGNATURE: &[u8] = b"BCF\x02\x02";

/// Its lines have the numbers that `bcftools view --no-version` gives them.
pub(in crate::input) fn as_vcf<'a>(
    path: &'a Path,
    opened: Opened<'a>,
) -> Result<Lines<'a>, FileError> {
    if !opened.start.starts_with(SIGNATURE) {
        return Err(FileError::in_file(path, "this is BCF of another version than 2.2")
            .with_help("have the program that wrote it write VCF"));
    }
    let mut content = BufReader::with_capacity(1 << 17, opened.content);
    let header = read_header(&mut content)
        .map_err(|cause| unreadable(path, &located("in the header", cause)))?;
    let text = Text {
        content,
        dictionaries: Dictionaries::of(&header),
        record: Vec::new(),
        line: Cursor::default(),
        records: 0,
    };
    Ok(Lines::new(path, Box::new(Cursor::new(header).chain(text)), None))
}

fn read_header(content: &mut impl Read) -> io::Result<Vec<u8>> {
    content.read_exact(&mut [0; SIGNATURE.len()])?;
    let (length, mut header) = (read_length(content)?, Vec::new());
    read_claimed(content, length, &mut header)?;
    let end = memchr::memchr(0, &header).unwrap_or(header.len());
    if header[end..].iter().any(|&byte| byte != 0) {
        return Err(invalid("it claims more bytes than its text has"));
    }
    header.truncate(header[..end].trim_ascii_end().len());
    header.push(b'\n');
    Ok(header)
}

struct Text<R> {
    content: R,
    dictionaries: Dictionaries,
    record: Vec<u8>,
    /// The last record that was read, as text.
    line: Cursor<Vec<u8>>,
    records: u64,
}

impl<R: BufRead> Text<R> {
    /// Whether there was another record.
    fn advance(&mut self) -> io::Result<bool> {
        if self.content.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let (of_site, of_calls) =
            (read_length(&mut self.content)?, read_length(&mut self.content)?);
        read_claimed(&mut self.content, of_site.saturating_add(of_calls), &mut self.record)?;
        let (site, calls) = self.record.split_at(of_site);
        self.line.set_position(0);
        self.line.get_mut().clear();
        record::write(site, calls, &self.dictionaries, self.line.get_mut()).map_err(invalid)?;
        self.records += 1;
        Ok(true)
    }
}

impl<R: BufRead> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            let number = self.records + 1;
            if !self.advance().map_err(|cause| located(&format!("in record {number}"), cause))? {
                return Ok(0);
            }
        }
        self.line.read(buffer)
    }
}

fn read_length(content: &mut impl Read) -> io::Result<usize> {
    let mut bytes = [0; 4];
    content.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes) as usize)
}

/// The buffer grows with the bytes that arrive, and not with the claim.
fn read_claimed(content: &mut impl Read, length: usize, buffer: &mut Vec<u8>) -> io::Result<()> {
    if length > LONGEST_LINE {
        return Err(invalid(format!("it claims {length} bytes")));
    }
    buffer.clear();
    match content.take(length as u64).read_to_end(buffer)? == length {
        true => Ok(()),
        false => Err(ErrorKind::UnexpectedEof.into()),
    }
}

fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.into())
}

fn located(place: &str, cause: io::Error) -> io::Error {
    match cause.kind() {
        ErrorKind::UnexpectedEof => invalid(format!("it ends {place}")),
        kind => io::Error::new(kind, format!("{place}: {cause}")),
    }
}
