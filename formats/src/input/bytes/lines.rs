//! Lines of text that end in LF, CRLF or CR, within the limits.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use amcr_common::wording::counted;
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::{memchr, memchr2};

use super::unreadable;
use crate::FileError;
use crate::input::limits::{LARGEST_TEXT, LONGEST_LINE, MOST_IDLE_BYTES, MOST_IDLE_LINES, size};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub(in crate::input) struct Lines<'a> {
    pub(in crate::input) path: &'a Path,
    text: BufReader<Box<dyn Read + 'a>>,
    line: Vec<u8>,
    /// Where `line` starts, from 1.
    number: u64,
    lines_read: u64,
    bytes_read: u64,
    idle_lines: u64,
    idle_bytes: u64,
    has_line_feeds: bool,
    has_final_line_end: bool,
}

impl<'a> Lines<'a> {
    pub(in crate::input) fn new(
        path: &'a Path,
        content: Box<dyn Read + 'a>,
        encoding: Option<&'static Encoding>,
    ) -> Self {
        let content = match encoding {
            Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(content)),
            None => content,
        };
        Self {
            path,
            text: BufReader::with_capacity(1 << 17, content),
            line: Vec::new(),
            number: 0,
            lines_read: 0,
            bytes_read: 0,
            idle_lines: 0,
            idle_bytes: 0,
            has_line_feeds: false,
            has_final_line_end: true,
        }
    }

    /// Without its end. Files that were joined have byte-order marks on later lines too.
    pub(in crate::input) fn line(&self) -> &[u8] {
        self.line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.line)
    }

    pub(in crate::input) fn number(&self) -> u64 {
        self.number
    }

    pub(in crate::input) fn has_final_line_end(&self) -> bool {
        self.has_final_line_end
    }

    pub(in crate::input) fn error(&self, cause: impl std::fmt::Display) -> FileError {
        FileError::at_line(self.path, self.number, cause)
    }

    /// Moves to the next line with more in it than spaces and separators, if there is one.
    pub(in crate::input) fn advance(&mut self) -> Result<bool, FileError> {
        loop {
            self.line.clear();
            self.number = self.lines_read + 1;
            if !self.append()? {
                return Ok(false);
            }
            // DOS ends a file with 0x1a.
            if !self.line().iter().all(|byte| b" \t,;\x1a".contains(byte)) {
                return Ok(true);
            }
            self.pass_over()?;
        }
    }

    /// Takes the next line as more of this one.
    pub(in crate::input) fn extend(&mut self) -> Result<bool, FileError> {
        self.line.push(b'\n');
        self.append()
    }

    /// Counts this line among those that hold no data.
    pub(in crate::input) fn pass_over(&mut self) -> Result<(), FileError> {
        self.idle_lines += 1;
        self.idle_bytes += self.line.len() as u64;
        if self.idle_lines <= MOST_IDLE_LINES && self.idle_bytes <= MOST_IDLE_BYTES {
            return Ok(());
        }
        let cause = format!(
            "blank lines and comments are past the limit of {} or {}",
            counted(MOST_IDLE_LINES as usize, "line"),
            size(MOST_IDLE_BYTES)
        );
        Err(self.error(cause).with_help("check that this is the right file"))
    }

    fn append(&mut self) -> Result<bool, FileError> {
        let before = self.line.len();
        loop {
            let buffer = self.text.fill_buf().map_err(|cause| unreadable(self.path, &cause))?;
            if buffer.is_empty() {
                let has_more = self.line.len() > before;
                self.has_final_line_end &= !has_more;
                return Ok(has_more);
            }
            if self.bytes_read == 0 {
                self.has_line_feeds = memchr(b'\n', buffer).is_some();
            }
            let end = memchr2(b'\n', b'\r', buffer);
            let (piece, ending) =
                (&buffer[..end.unwrap_or(buffer.len())], end.map(|at| buffer[at]));
            let too_long = self.line.len() + piece.len() > LONGEST_LINE;
            if too_long || self.line.try_reserve(piece.len() + 1).is_err() {
                let limit = if too_long { size(LONGEST_LINE as u64) } else { "memory".to_owned() };
                return Err(self
                    .error(format!("the line's length is past the limit of {limit}"))
                    .with_help("check that this is the right file, or transpose it"));
            }
            self.line.extend_from_slice(piece);
            let taken = piece.len() + usize::from(ending.is_some());
            self.text.consume(taken);
            self.bytes_read += taken as u64;
            if self.bytes_read > LARGEST_TEXT {
                let cause = format!("the text is past the limit of {}", size(LARGEST_TEXT));
                return Err(self.error(cause).with_help("split the file"));
            }
            if ending == Some(b'\n') || ending.is_some() && self.return_ends_line()? {
                self.lines_read += 1;
                return Ok(true);
            }
        }
    }

    /// `paste` and `awk` leave the CR of a Windows file in the middle of the lines they write.
    fn return_ends_line(&mut self) -> Result<bool, FileError> {
        match self.text.fill_buf().map_err(|cause| unreadable(self.path, &cause))? {
            [b'\n', ..] | [b'\r', b'\n', ..] => Ok(false),
            [b'\t' | b',' | b';', ..] => Ok(!self.has_line_feeds),
            _ => Ok(true),
        }
    }
}
