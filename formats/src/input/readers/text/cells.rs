//! Splits a line into cells.

use std::borrow::Cow;

use memchr::memchr;

use super::numbers::leading_number;
use crate::input::Decimal;

/// As a separator, any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

/// The cells of a line, without their quotes or the spaces around them.
#[derive(Clone)]
pub(super) struct Cells<'a> {
    /// `None` after the last cell.
    rest: Option<&'a [u8]>,
    separator: u8,
}

impl<'a> Cells<'a> {
    pub(super) fn new(line: &'a [u8], separator: u8) -> Self {
        Self { rest: Some(line), separator }
    }

    /// Takes up to `most` cells for as long as they are bare numbers, which is where the time goes.
    pub(super) fn take_numbers(&mut self, most: usize, mark: Option<Decimal>, into: &mut Vec<f64>) {
        let Some(mut rest) = self.rest else { return };
        let separator = self.separator;
        let mark = match mark {
            Some(Decimal::Point) => Some(b'.'),
            Some(Decimal::Comma) if separator != b',' => Some(b','),
            _ => None,
        };
        for _ in 0..most {
            if let [digit @ b'0'..=b'9', next, after @ ..] = rest
                && *next == separator
            {
                into.push(f64::from(digit - b'0'));
                rest = after;
                continue;
            }
            let Some((value, length)) = leading_number(rest, mark) else { break };
            match &rest[length..] {
                [next, after @ ..] if *next == separator => rest = after,
                [] => {
                    into.push(value);
                    self.rest = None;
                    return;
                }
                _ => break,
            }
            into.push(value);
        }
        self.rest = Some(rest);
    }

    fn separates(&self, byte: u8) -> bool {
        byte == self.separator || self.separator == SPACES && byte == b'\t'
    }

    fn unpadded(&self, text: &'a [u8]) -> &'a [u8] {
        let is_padding = |&&byte: &&u8| byte == b' ' || byte == b'\t' && self.separator != b'\t';
        &text[text.iter().take_while(is_padding).count()..]
    }

    /// What follows a cell that ends where `text` starts, if one can end there.
    fn after_cell(&self, text: &'a [u8]) -> Option<Option<&'a [u8]>> {
        match if self.separator == SPACES { text } else { self.unpadded(text) } {
            [] => Some(None),
            [next, after @ ..] => self.separates(*next).then_some(Some(after)),
        }
    }

    /// `text` follows an opening quote. A cell that only starts with one is no quoted cell.
    fn take_quoted(&mut self, mut text: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        let mut unescaped = Vec::new();
        loop {
            let quote = memchr(b'"', text)?;
            let (before, after) = (&text[..quote], &text[quote + 1..]);
            // write.table escapes a quote with a backslash; everything else doubles it.
            if let Some(before) = before.strip_suffix(b"\\")
                && (self.after_cell(after).is_none() || self.separator == SPACES && is_open(after))
            {
                unescaped.extend(before.iter().chain(b"\""));
                text = after;
            } else if let Some(after) = after.strip_prefix(b"\"") {
                unescaped.extend(&text[..=quote]);
                text = after;
            } else {
                self.rest = self.after_cell(after)?;
                if unescaped.is_empty() {
                    return Some(Cow::Borrowed(before.trim_ascii()));
                }
                unescaped.extend(before);
                return Some(Cow::Owned(unescaped));
            }
        }
    }
}

/// The number of cells, if none is empty, quoted or padded. Then they need not be split to be counted.
pub(super) fn count_if_plain(line: &[u8], separator: u8) -> Option<usize> {
    let (first, last) = (*line.first()?, *line.last()?);
    let is_odd = |byte: u8| (byte != separator) & ((byte <= b' ') | (byte == b'"'));
    // With no branch, so that it runs on vectors.
    let pairs = line.iter().zip(&line[1..]);
    let has_odd = pairs.fold(is_odd(first), |found, (&before, &byte)| {
        found | is_odd(byte) | ((before == separator) & (byte == separator))
    });
    (!has_odd && first != separator && last != separator)
        .then(|| 1 + memchr::memchr_iter(separator, line).count())
}

/// Whether the next quote closes a cell instead of opening one.
fn is_open(text: &[u8]) -> bool {
    memchr(b'"', text).is_some_and(|quote| !text[..quote].ends_with(b" "))
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cow<'a, [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        let text = self.unpadded(self.rest?);
        if text.is_empty() && self.separator == SPACES {
            return None;
        }
        // ="007" is how exports keep Excel from dropping the zeros.
        if let [b'"', inside @ ..] | [b'=', b'"', inside @ ..] = text
            && let Some(cell) = self.take_quoted(inside)
        {
            return Some(cell);
        }
        let end = text.iter().position(|&byte| self.separates(byte));
        self.rest = end.map(|end| &text[end + 1..]);
        Some(Cow::Borrowed(text[..end.unwrap_or(text.len())].trim_ascii()))
    }
}

/// Whether the line ends within a quoted cell, whatever its separator.
pub(super) fn ends_in_quotes(line: &[u8]) -> bool {
    let is_separator = |byte: &u8| b"\t,;|".contains(byte);
    let (mut is_inside, mut closed_at) = (false, None);
    for quote in memchr::memchr_iter(b'"', line) {
        if is_inside {
            (is_inside, closed_at) = (false, Some(quote + 1));
        } else {
            is_inside = closed_at == Some(quote) || line[..quote].last().is_none_or(is_separator);
        }
    }
    // write.table's \"" ends a cell.
    is_inside && !closed_at.is_some_and(|at| line[..at].ends_with(b"\\\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_count_is_that_of_the_cells_and_none_of_them_is_empty() {
        let bytes = *b"a,\t \"\r";
        for number in 0..6_usize.pow(5) {
            let line: Vec<_> = (0..5).map(|place| bytes[number / 6_usize.pow(place) % 6]).collect();
            for separator in [b',', b'\t', SPACES] {
                let Some(count) = count_if_plain(&line, separator) else { continue };
                let filled: Vec<_> =
                    Cells::new(&line, separator).map(|cell| !cell.is_empty()).collect();
                assert_eq!(filled, vec![true; count], "{line:?}");
            }
        }
        assert_eq!(count_if_plain(b"s1\t-0.5\tNA", b'\t'), Some(3));
    }

    #[test]
    fn quotes_are_undone_as_each_writer_means_them() {
        for (line, separator, cells) in [
            (r#""a,b","c""d",,"#, b',', vec!["a,b", "c\"d", "", ""]),
            (
                r#""a\"b" "c \"d\" e" "f\""  "C:\" 1 "#,
                SPACES,
                vec!["a\"b", "c \"d\" e", "f\"", "C:\\", "1"],
            ),
            ("5\" disk\t\"big\" one\t=\"007\"", b'\t', vec!["5\" disk", "\"big\" one", "007"]),
            (r#" a ; "b" ;c"#, b';', vec!["a", "b", "c"]),
        ] {
            let split = Cells::new(line.as_bytes(), separator);
            assert_eq!(
                split.map(|cell| String::from_utf8(cell.into()).unwrap()).collect::<Vec<_>>(),
                cells
            );
        }
    }
}
