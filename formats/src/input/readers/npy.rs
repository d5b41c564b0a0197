//! NumPy's `.npy`: a header that is a Python dictionary, then the array's bytes.
//!
//! The header is parsed here because npyz and ndarray-npy share a parser of Python literals that
//! takes exponential time over nested braces, and refuses the shapes that Python 2 wrote.

use std::path::Path;

use amcr_common::wording::{counted, excerpt};

use crate::FileError;
use crate::input::arrange::transpose;
use crate::input::bytes::{Opened, damaged, fill};
use crate::input::grid::{Axis, Format, Grid};
use crate::input::limits::{LARGEST_VALUE, Memory, check_count};

const FORMAT: Format = Format { key: "npy", name: "NumPy array" };
const LONGEST_HEADER: usize = 1 << 16;

struct Header {
    dtype: String,
    fortran_order: bool,
    shape: Vec<usize>,
}

pub(super) fn read(path: &Path, mut opened: Opened) -> Result<Grid, FileError> {
    let (header, data_start) = read_header(path, &mut opened)?;
    let (height, width) = match header.shape[..] {
        [height] if height > 0 => (height, 1),
        [height, width] if height > 0 && width > 0 => (height, width),
        _ => {
            let cause = format!("the array has the shape {:?}", header.shape);
            return Err(
                FileError::in_file(path, cause).with_help("save a matrix of samples by variables")
            );
        }
    };
    let Some((size, convert)) = converter(&header.dtype) else {
        let cause = format!("arrays of type '{}' cannot be read", excerpt(&header.dtype));
        return Err(FileError::in_file(path, cause).with_help("save array.astype(float)"));
    };
    let other_size = || {
        let (rows, columns) = (counted(height, "row"), counted(width, "column"));
        damaged(path, format!("its header claims {rows} and {columns}, which is not what it holds"))
    };
    let bytes = height.checked_mul(width).and_then(|count| count.checked_mul(size));
    let mut left = bytes.ok_or_else(other_size)?;
    if opened.size.is_some_and(|size| size.saturating_sub(data_start) != left as u64) {
        return Err(other_size());
    }
    check_count(path, height, "row")?;
    check_count(path, width, "column")?;

    let (mut values, mut memory) = (Vec::new(), Memory::new(path));
    memory.claim_names(height + width, 0)?;
    memory.reserve(&mut values, height * width)?;
    let mut buffer = vec![0; 1 << 16];
    while left > 0 {
        let chunk = &mut buffer[..left.min(1 << 16)];
        if fill(path, &mut opened.content, chunk)? < chunk.len() {
            return Err(other_size());
        }
        if header.dtype.starts_with('>') {
            chunk.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        }
        convert(chunk, &mut values);
        left -= chunk.len();
    }
    if fill(path, &mut opened.content, &mut [0])? > 0 {
        return Err(other_size());
    }
    if header.fortran_order {
        let [rows, columns] = [width, height].map(|len| (0..len).collect::<Vec<_>>());
        transpose(&mut values, height, &rows, &columns);
    }
    if let Some(at) = values.iter().position(|value| value.abs() > LARGEST_VALUE) {
        let (row, column, value) = (at / width + 1, at % width + 1, values[at]);
        let cause = format!("row {row}, column {column} holds {value:e}, which is too large");
        return Err(FileError::in_file(path, cause).with_help("write NaN for a missing value"));
    }
    let axis = |len| Axis { len, ..Axis::default() };
    Ok(Grid::new(path, FORMAT, (axis(height), axis(width)), values))
}

/// Also returns where the data starts.
fn read_header(path: &Path, opened: &mut Opened) -> Result<(Header, u64), FileError> {
    let bad = || damaged(path, "its header is not NumPy's");
    let (start, length) = match opened.start[6..] {
        [1, _, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0]) as usize),
        [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return Err(bad()),
    };
    let mut text = vec![0; start + length.min(LONGEST_HEADER)];
    if fill(path, &mut opened.content, &mut text)? < start + length {
        return Err(bad());
    }
    let header = parse_header(&String::from_utf8_lossy(&text[start..])).ok_or_else(bad)?;
    Ok((header, text.len() as u64))
}

fn parse_header(text: &str) -> Option<Header> {
    let text = text.replace('"', "'").replace(' ', "");
    let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
    let lengths = after("shape")?.strip_prefix('(')?.split_once(')')?.0.split_terminator(',');
    Some(Header {
        dtype: after("descr")?.split([',', '}']).next()?.trim_matches('\'').to_owned(),
        fortran_order: match after("fortran_order")?.split([',', '}']).next()? {
            "True" => true,
            "False" => false,
            _ => return None,
        },
        // Python 2 wrote 200L.
        shape: lengths.map(|len| len.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?,
    })
}

/// Appends the values of little-endian bytes.
type Convert = fn(&[u8], &mut Vec<f64>);

/// With the size of one value.
fn converter(dtype: &str) -> Option<(usize, Convert)> {
    macro_rules! from {
        ($type:ty) => {
            (size_of::<$type>(), |bytes, values| {
                let read =
                    bytes.as_chunks().0.iter().map(|&one| <$type>::from_le_bytes(one) as f64);
                // Other NaNs could be taken for words.
                values.extend(read.map(|value| if value.is_nan() { f64::NAN } else { value }));
            })
        };
    }
    let found: (usize, Convert) = match dtype.strip_prefix(['<', '>', '|', '='])? {
        "f8" => from!(f64),
        "f4" => from!(f32),
        "i8" => from!(i64),
        "i4" => from!(i32),
        "i2" => from!(i16),
        "i1" => from!(i8),
        "u8" => from!(u64),
        "u4" => from!(u32),
        "u2" => from!(u16),
        "u1" | "b1" => from!(u8),
        _ => return None,
    };
    Some(found)
}
