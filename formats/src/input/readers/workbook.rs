//! Excel's `.xlsx`. A sheet is streamed as tab-separated text, so that it is read by the same
//! rules as any other table.

use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use amcr_common::wording::{excerpt, listed};
use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use zip::ZipArchive;

use super::guarded::guarded;
use super::text;
use crate::FileError;
use crate::input::Source;
use crate::input::bytes::{Lines, Opened, damaged, fill};
use crate::input::context::Context;
use crate::input::grid::Grid;
use crate::input::limits::{LARGEST_WORKBOOK, Memory, size};

/// Excel's own limits.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// Far more than a cell can hold. The XML parser keeps any one text or tag whole.
const LONGEST_TEXT: usize = 16 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(
    source: &Source,
    context: Context,
    mut opened: Opened,
) -> Result<Grid, FileError> {
    let path = source.path;
    let (mut archive, mut memory) = (Vec::new(), Memory::new(path));
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = fill(path, &mut opened.content, &mut buffer)? {
        memory.claim(2 * count as u64)?;
        check_size(path, archive.len() as u64)?;
        archive.extend_from_slice(&buffer[..count]);
    }
    check_archive(path, &archive, &mut memory)?;
    // calamine trusts some of the indices that a workbook holds.
    guarded(path, "the workbook", || read_sheet(source, context, &archive))
}

fn check_size(path: &Path, bytes: u64) -> Result<(), FileError> {
    if bytes <= LARGEST_WORKBOOK {
        return Ok(());
    }
    let cause = format!("unpacked, it is past the limit of {}", size(LARGEST_WORKBOOK));
    Err(FileError::in_file(path, cause).with_help("save the sheet as CSV"))
}

/// Unpacks every part once, to verify its size and checksum before anything relies on them.
fn check_archive(path: &Path, archive: &[u8], memory: &mut Memory) -> Result<(), FileError> {
    let mut zip = ZipArchive::new(Cursor::new(archive)).map_err(|cause| damaged(path, cause))?;
    if zip.index_for_name("xl/workbook.xml").is_none() {
        return Err(FileError::in_file(path, "this is a zip archive, but no .xlsx workbook")
            .with_help("unpack it, or save the data as .xlsx, CSV or .npy"));
    }
    let (mut total, mut buffer) = (0u64, vec![0; 1 << 16]);
    for index in 0..zip.len() {
        let mut part = zip.by_index(index).map_err(|cause| damaged(path, cause))?;
        let (mut left, mut run) = (part.size(), 0);
        total = total.saturating_add(left);
        check_size(path, total)?;
        // Unlike the sheets, these are held in memory.
        let name = part.name_raw().to_ascii_lowercase();
        if name.ends_with(b"sharedstrings.xml") || name.ends_with(b"styles.xml") {
            memory.claim(4 * left)?;
        }
        while let count @ 1.. = fill(path, &mut part, &mut buffer)? {
            if claimed_strings(&buffer[..count]).is_some_and(|strings| strings > part.size()) {
                return Err(damaged(path, "its header claims more strings than it holds"));
            }
            run = memchr::memrchr(b'<', &buffer[..count]).map_or(run + count, |at| count - at);
            if count as u64 > left || run > LONGEST_TEXT {
                return Err(damaged(path, "a part of the workbook is longer than it can be"));
            }
            left -= count as u64;
        }
    }
    Ok(())
}

/// calamine makes room for as many as the list of strings says that it has.
fn claimed_strings(xml: &[u8]) -> Option<u64> {
    let attribute = &xml[memchr::memmem::find(xml, b"uniqueCount")?..];
    let digits = attribute.split(|byte| b"\"'".contains(byte)).nth(1)?;
    str::from_utf8(digits).ok()?.parse().ok()
}

fn read_sheet(source: &Source, context: Context, archive: &[u8]) -> Result<Grid, FileError> {
    let path = source.path;
    let broken = |cause| damaged(path, cause);
    let mut workbook = Xlsx::new(Cursor::new(archive)).map_err(broken)?;
    let sheet = choose_sheet(source, &mut workbook)?;
    let mut cells = workbook.worksheet_cells_reader(&sheet).map_err(broken)?;
    let text =
        SheetText { next_cell: || cells.next_cell(), at: (0, 0), pending: Cursor::default() };
    let mut lines = Lines::new(path, Box::new(text.chain(&b"\n"[..])), None);
    if !lines.advance()? {
        return Err(FileError::in_file(path, format!("sheet '{}' is empty", excerpt(&sheet))));
    }
    text::read(source, context, lines, Some(&sheet))
}

fn choose_sheet(source: &Source, workbook: &mut Workbook) -> Result<String, FileError> {
    let sheets = workbook.sheets_metadata().to_vec();
    if let Some(name) = source.sheet {
        return sheets.iter().find(|sheet| sheet.name == name).map(|_| name.to_owned()).ok_or_else(
            || {
                FileError::in_file(source.path, format!("there is no sheet '{}'", excerpt(name)))
                    .with_help(format!("it has {}", listed(sheets.iter().map(|sheet| &sheet.name))))
            },
        );
    }
    let mut tables = Vec::new();
    for sheet in sheets {
        if sheet.typ == SheetType::WorkSheet
            && sheet.visible == SheetVisible::Visible
            && holds_table(workbook, &sheet.name).map_err(|cause| damaged(source.path, cause))?
        {
            tables.push(sheet.name);
        }
    }
    match tables.len() {
        0 => Err(FileError::in_file(source.path, "no sheet holds a table")),
        1 => Ok(tables.remove(0)),
        _ => Err(FileError::in_file(
            source.path,
            format!("several sheets hold tables: {}", listed(&tables)),
        )
        .with_help("choose with `sheet: NAME`, or per file as `sheet: x=NAME,y=NAME`")),
    }
}

/// As against nothing, or a column of notes.
fn holds_table(workbook: &mut Workbook, sheet: &str) -> Result<bool, XlsxError> {
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let (mut last_row, mut numbers) = (None, 0);
    while let Some(cell) = cells.next_cell()? {
        let row = Some(cell.get_position().0);
        match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Float(_) | DataRef::Int(_) => numbers += 1,
            _ => {}
        }
        if row == last_row || numbers > 1 {
            return Ok(true);
        }
        last_row = row;
    }
    Ok(false)
}

struct SheetText<F> {
    next_cell: F,
    /// The row and column that the text has reached.
    at: (u32, u32),
    pending: Cursor<Vec<u8>>,
}

impl<'a, F: FnMut() -> Result<Option<Cell<DataRef<'a>>>, XlsxError>> Read for SheetText<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let invalid = |cause: String| io::Error::new(io::ErrorKind::InvalidData, cause);
        while self.pending.position() == self.pending.get_ref().len() as u64 {
            let Some(cell) = (self.next_cell)().map_err(|cause| invalid(cause.to_string()))? else {
                return Ok(0);
            };
            let (row, column) = cell.get_position();
            if (row, column) < self.at || row >= MOST_ROWS || column >= MOST_COLUMNS {
                return Err(invalid("a cell is out of place".to_owned()));
            }
            self.pending.set_position(0);
            let text = self.pending.get_mut();
            text.clear();
            if row > self.at.0 {
                text.resize((row - self.at.0) as usize, b'\n');
                self.at.1 = 0;
            }
            text.resize(text.len() + (column - self.at.1) as usize, b'\t');
            self.at = (row, column);
            write_cell(text, cell.get_value())?;
        }
        self.pending.read(buffer)
    }
}

fn write_cell(text: &mut Vec<u8>, value: &DataRef) -> io::Result<()> {
    let mut quote = |cell: &str| {
        let cell = cell.replace(['\n', '\r'], " ");
        if cell.contains(['\t', '"']) {
            write!(text, "\"{}\"", cell.replace('"', "\"\""))
        } else {
            text.write_all(cell.as_bytes())
        }
    };
    match value {
        DataRef::Empty => Ok(()),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => {
            // With a fourth decimal, 1.234 cannot be taken for 1234 under any decimal mark.
            let number = number.to_string();
            let has_three = number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
            write!(text, "{number}{}", if has_three { "0" } else { "" })
        }
        DataRef::Bool(truth) => quote(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::SharedString(cell) => quote(cell),
        DataRef::String(cell) | DataRef::DateTimeIso(cell) | DataRef::DurationIso(cell) => {
            quote(cell)
        }
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            write!(text, "{year}-{month:02}-{day:02}")
        }
        DataRef::DateTime(_) => quote("#DATE!"),
        DataRef::Error(error) => write!(text, "{error}"),
    }
}
