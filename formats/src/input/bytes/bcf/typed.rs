//! BCF's typed values: a byte that gives the type and the count, then the elements.

use std::io::Write;

/// What is wrong with a record.
pub(super) type Fault = &'static str;

const TOO_SHORT: Fault = "it claims more values than it holds";
const MISSING_FLOAT: u32 = 0x7f80_0001;
const END_OF_FLOATS: u32 = 0x7f80_0002;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    /// Of so many bytes.
    Integer(usize),
    Float,
    Character,
}

impl Type {
    pub(super) fn size(self) -> usize {
        match self {
            Self::Integer(size) => size,
            Self::Float => 4,
            Self::Character => 1,
        }
    }
}

/// What is left of a record.
pub(super) struct Bytes<'a>(pub(super) &'a [u8]);

impl<'a> Bytes<'a> {
    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..count).ok_or(TOO_SHORT)
    }

    pub(super) fn word(&mut self) -> Result<u32, Fault> {
        Ok(signed(self.take(4)?) as u32)
    }

    /// The type of the elements that follow, and their count.
    pub(super) fn descriptor(&mut self) -> Result<(Type, usize), Fault> {
        let (of_type, count) = self.short_descriptor()?;
        if count < 15 {
            return Ok((of_type, count));
        }
        Ok((of_type, self.integer()?.try_into().map_err(|_| "a count is negative")?))
    }

    fn short_descriptor(&mut self) -> Result<(Type, usize), Fault> {
        let byte = self.take(1)?[0];
        let of_type = match (byte & 15, byte >> 4) {
            (1, _) => Type::Integer(1),
            (2, _) => Type::Integer(2),
            (3, _) => Type::Integer(4),
            (5, _) => Type::Float,
            (7, _) | (0, 0) => Type::Character,
            _ => return Err("a value is of no known type"),
        };
        Ok((of_type, usize::from(byte >> 4)))
    }

    pub(super) fn integer(&mut self) -> Result<i32, Fault> {
        match self.short_descriptor()? {
            (Type::Integer(size), 1) => Ok(signed(self.take(size)?)),
            _ => Err("a key or a count is not one integer"),
        }
    }

    pub(super) fn text(&mut self) -> Result<&'a [u8], Fault> {
        match self.descriptor()? {
            (Type::Character, count) => self.take(count),
            _ => Err("an ID or an allele is not text"),
        }
    }
}

fn signed(bytes: &[u8]) -> i32 {
    match *bytes {
        [a] => (a as i8).into(),
        [a, b] => i16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => i32::from_le_bytes([a, b, c, d]),
        _ => unreachable!("no type has another size"),
    }
}

/// Up to the mark that ends a vector early. `None` is missing.
fn integers(bytes: &[u8], size: usize) -> impl Iterator<Item = Option<i32>> {
    let missing = i32::MIN >> (32 - 8 * size);
    let values = bytes.chunks_exact(size).map(signed);
    values.take_while(move |&value| value != missing + 1).map(move |v| (v != missing).then_some(v))
}

fn floats(bytes: &[u8]) -> impl Iterator<Item = Option<f32>> {
    let all_bits = bytes.chunks_exact(4).map(|bytes| signed(bytes) as u32);
    all_bits
        .take_while(|&bits| bits != END_OF_FLOATS)
        .map(|bits| (bits != MISSING_FLOAT).then(|| f32::from_bits(bits)))
}

/// One sample's GT. Phase is of no use, so it is not written.
pub(super) fn write_call(bytes: &[u8], of_type: Type, line: &mut Vec<u8>) -> Result<(), Fault> {
    match (of_type, bytes) {
        // Nearly every call of nearly every file.
        (Type::Integer(1), &[a @ 2..=21, b @ 2..=21]) => {
            line.extend_from_slice(&[b'0' + a / 2 - 1, b'/', b'0' + b / 2 - 1]);
        }
        (Type::Integer(size), _) => {
            let allele = |code: Option<i32>| Some((code? >> 1) - 1).filter(|&allele| allele != -1);
            write_list(integers(bytes, size).map(allele), b'/', write_integer, line);
        }
        _ => write_values(bytes, of_type, line)?,
    }
    Ok(())
}

pub(super) fn write_values(bytes: &[u8], of_type: Type, line: &mut Vec<u8>) -> Result<(), Fault> {
    match of_type {
        Type::Integer(size) => write_list(integers(bytes, size), b',', write_integer, line),
        Type::Float => write_list(floats(bytes), b',', write_float, line),
        Type::Character => write_text(bytes, line)?,
    }
    Ok(())
}

pub(super) fn write_text(padded: &[u8], line: &mut Vec<u8>) -> Result<(), Fault> {
    let text = padded.split(|&byte| byte == 0).next().unwrap_or_default();
    if text.iter().any(u8::is_ascii_control) {
        return Err("its text has a control character");
    }
    line.extend_from_slice(if text.is_empty() { b"." } else { text });
    Ok(())
}

fn write_list<T>(
    values: impl Iterator<Item = Option<T>>,
    separator: u8,
    write: impl Fn(T, &mut Vec<u8>),
    line: &mut Vec<u8>,
) {
    let start = line.len();
    for value in values {
        if line.len() > start {
            line.push(separator);
        }
        match value {
            Some(value) => write(value, line),
            None => line.push(b'.'),
        }
    }
    if line.len() == start {
        line.push(b'.');
    }
}

pub(super) fn write_integer(value: impl Into<i64>, line: &mut Vec<u8>) {
    match value.into() {
        digit @ 0..10 => line.push(b'0' + digit as u8),
        value => write!(line, "{value}").expect("a vector takes any bytes"),
    }
}

/// With the fewest digits that tell it from its neighbours. Those are the digits of the VCF that it
/// was made from, so a dosage of 0.1 is read as 0.1, and not as 0.100000001490116.
fn write_float(value: f32, line: &mut Vec<u8>) {
    // Imputation programs give three decimals, which need no search.
    let thousandths = (f64::from(value) * 1000.0 + 0.5) as u32;
    if thousandths < 10_000 && thousandths as f32 / 1000.0 == value {
        let digit = |unit: u32| b'0' + (thousandths / unit % 10) as u8;
        line.extend_from_slice(&[digit(1000), b'.', digit(100), digit(10), digit(1)]);
    } else {
        write!(line, "{value:?}").expect("a vector takes any bytes");
    }
}
