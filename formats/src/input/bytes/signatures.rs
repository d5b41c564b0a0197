//! Tells formats apart by their first bytes.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::FileError;

pub(in crate::input) enum Kind {
    /// UTF-16, or else bytes that agree with ASCII.
    Text(Option<&'static Encoding>),
    Plink,
    Pgen,
    Bgen,
    Npy,
    Workbook,
    Bcf,
    Parquet,
    Hdf5,
}

const AS_TABLE: &str = "export the matrix as a table, with write.csv in R or to_csv in pandas";

/// What people may well try, by signature: what it is, and the way from there.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (b"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted workbook", "save it as .xlsx or CSV"),
    (b"\x6c\x1b\x00", "a sample-major PLINK file", "convert it with `plink --make-bed`"),
    (b"TBI\x01", "a tabix index", "give the file that it indexes"),
    (b"CSI\x01", "an index", "give the file that it indexes"),
    (b"ARROW1\0", "an Arrow or Feather file", AS_TABLE),
    (b"X\n\0\0\0", "an R object (.rds)", AS_TABLE),
    (b"RDX2\n", "an R workspace", AS_TABLE),
    (b"RDX3\n", "an R workspace", AS_TABLE),
    (b"\x80\x04\x95", "a Python pickle", AS_TABLE),
    (b"\x80\x05\x95", "a Python pickle", AS_TABLE),
    (b"%%MatrixMarket", "a Matrix Market file", AS_TABLE),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"<!DOCTYPE", "a web page", "download the data itself, not the page about it"),
    (b"<!doctype", "a web page", "download the data itself, not the page about it"),
    (b"<html", "a web page", "download the data itself, not the page about it"),
    (b"<?xml", "XML", "save it as .xlsx or CSV"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the data with `git lfs pull`"),
];

pub(in crate::input) fn recognise(path: &Path, start: &[u8]) -> Result<Kind, FileError> {
    let refuse = |what: &str, help: &str| {
        Err(FileError::in_file(path, format!("this is {what}, which cannot be read"))
            .with_help(help))
    };
    if let Some((_, what, help)) = FOREIGN.iter().find(|(magic, ..)| start.starts_with(magic)) {
        return refuse(what, help);
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of every ASCII character.
    let zeros = |from| start.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let is_wide = |zero, other| 4 * zeros(zero) > start.len() && 8 * zeros(other) < zeros(zero);
    Ok(match start {
        // Its first bytes are an offset, which may look like any other signature.
        _ if is_bgen(start) => Kind::Bgen,
        [0x6c, 0x1b, 0x01, ..] => Kind::Plink,
        [0x6c, 0x1b, 0x02..=0x2f, ..] => Kind::Pgen,
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Kind::Npy,
        [b'P', b'K', 3, 4, ..] => Kind::Workbook,
        [b'B', b'C', b'F', 2, ..] => Kind::Bcf,
        // A page or the footer follows. Text could start with the four letters alone.
        [b'P', b'A', b'R', b'1', 0x15, ..] => Kind::Parquet,
        [0x89, b'H', b'D', b'F', ..] => Kind::Hdf5,
        [0xff, 0xfe, ..] => Kind::Text(Some(UTF_16LE)),
        [0xfe, 0xff, ..] => Kind::Text(Some(UTF_16BE)),
        _ if start.get(257..262) == Some(b"ustar") && start.contains(&0) => {
            return refuse("a tar archive", "unpack it, and give the table in it");
        }
        _ if is_wide(1, 0) => Kind::Text(Some(UTF_16LE)),
        _ if is_wide(0, 1) => Kind::Text(Some(UTF_16BE)),
        _ if start.contains(&0) => {
            let help = "give a text table, .xlsx, .npy, VCF, BGEN, or PLINK's .bed or .pgen file";
            return refuse("a binary file of an unknown kind", help);
        }
        _ => Kind::Text(None),
    })
}

/// Older files have zeros for a signature. Then the header's length and its flags must make sense.
fn is_bgen(start: &[u8]) -> bool {
    let word = |at: usize| Some(u32::from_le_bytes(*start.get(at..)?.first_chunk()?));
    match (start.get(16..20), word(4)) {
        (Some(b"bgen"), _) => start.contains(&0),
        (Some([0, 0, 0, 0]), Some(length @ 20..)) => {
            let flags = word(length as usize).map(|flags| flags & !(1 << 31));
            word(0) >= Some(length) && matches!(flags, Some(4 | 5 | 8..=10))
        }
        _ => false,
    }
}
