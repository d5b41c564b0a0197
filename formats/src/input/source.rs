//! Opens a file as text, whether or not it is compressed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::FileError;

/// The file is read once, from start to end, so it may be a pipe.
pub(super) fn open(path: &Path) -> Result<impl BufRead + use<>, FileError> {
    let opened =
        File::open(path).and_then(decompressed).map_err(|cause| unreadable(path, &cause))?;
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(opened);
    Ok(BufReader::with_capacity(1 << 18, text))
}

fn decompressed(mut file: File) -> io::Result<Box<dyn Read>> {
    let mut magic = Vec::new();
    file.by_ref().take(2).read_to_end(&mut magic)?;
    let is_gzip = magic == [0x1f, 0x8b];
    let whole = Cursor::new(magic).chain(file);
    // bgzip writes many gzip members.
    Ok(if is_gzip { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) })
}

pub(super) fn unreadable(path: &Path, cause: &io::Error) -> FileError {
    match cause.kind() {
        io::ErrorKind::NotFound => FileError::in_file(path, "no such file"),
        io::ErrorKind::IsADirectory => FileError::in_file(path, "this is a folder, not a file"),
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            FileError::in_file(path, format!("the gzip data is truncated or damaged ({cause})"))
                .with_help("copy or download the file again")
        }
        _ => FileError::in_file(path, cause),
    }
}
