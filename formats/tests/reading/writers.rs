//! The binary formats, written from their specifications.

use std::io::{Cursor, Read, Write};

use flate2::{Compression, Crc, GzBuilder};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    member(GzBuilder::new(), bytes)
}

fn member(builder: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) const BGZIP_END: &[u8] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

/// In blocks of so many bytes.
pub(crate) fn bgzip(bytes: &[u8], block: usize) -> Vec<u8> {
    let block = bytes.chunks(block).flat_map(|piece| {
        let mut block = member(GzBuilder::new().extra(*b"BC\x02\0\0\0"), piece);
        let size = (block.len() - 1) as u16;
        block[16..18].copy_from_slice(&size.to_le_bytes());
        block
    });
    block.chain(BGZIP_END.iter().copied()).collect()
}

pub(crate) fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

pub(crate) fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())
        .read_to_end(&mut stream)
        .unwrap();
    stream
}

pub(crate) fn xz(bytes: &[u8]) -> Vec<u8> {
    xz_with_dictionary(bytes, 0)
}

/// One block of chunks that are stored as they are. The dictionary has 2^(12 + code / 2) bytes.
pub(crate) fn xz_with_dictionary(bytes: &[u8], code: u8) -> Vec<u8> {
    let crc = |bytes: &[u8]| {
        let mut crc = Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let padded = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    };
    let sealed = |bytes: &[u8]| [bytes, &crc(bytes)].concat();
    let mut block = sealed(&[2, 0, 0x21, 1, code, 0, 0, 0]);
    for chunk in bytes.chunks(1 << 12) {
        block.extend([&[1], &(chunk.len() as u16 - 1).to_be_bytes()[..], chunk].concat());
    }
    block.push(0);
    let mut index = vec![0, 1];
    for mut size in [block.len() + 4, bytes.len()] {
        while size >= 0x80 {
            index.push(size as u8 | 0x80);
            size >>= 7;
        }
        index.push(size as u8);
    }
    let index = sealed(&padded(index));
    let footer = [&(index.len() as u32 / 4 - 1).to_le_bytes()[..], &[0, 1]].concat();
    let start = [&b"\xfd7zXZ\0"[..], &sealed(&[0, 1]), &padded(block), &crc(bytes)].concat();
    [&start[..], &index, &crc(&footer), &footer, b"YZ"].concat()
}

pub(crate) fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

pub(crate) fn npy(dtype: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{header:<117}\n").as_bytes(), data].concat()
}

pub(crate) fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    archive(&workbook_parts(sheets))
}

/// Each sheet is tab-separated text. What Excel would take for a number is stored as one, unless
/// it starts with an apostrophe.
pub(crate) fn workbook_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut strings) = (Vec::new(), Vec::new());
    let (mut listed, mut related) = (String::new(), String::new());
    for (id, (name, text)) in (1..).zip(sheets) {
        let mut rows = String::new();
        for (row, line) in (1..).zip(text.lines()) {
            rows += &format!("<row r=\"{row}\">");
            for (column, cell) in line.split('\t').enumerate().filter(|(_, cell)| !cell.is_empty())
            {
                let (kind, value) = match cell {
                    "#N/A" | "#DIV/0!" => ("e", cell.to_owned()),
                    _ if cell.parse().is_ok_and(f64::is_finite) => ("n", cell.to_owned()),
                    _ => {
                        let text = cell
                            .trim_start_matches('\'')
                            .replace('&', "&amp;")
                            .replace('<', "&lt;");
                        strings.push(format!("<si><t>{text}</t></si>"));
                        ("s", (strings.len() - 1).to_string())
                    }
                };
                rows +=
                    &format!("<c r=\"{}{row}\" t=\"{kind}\"><v>{value}</v></c>", letters(column));
            }
            rows += "</row>";
        }
        let file = format!("worksheets/sheet{id}.xml");
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"rId{id}\"/>");
        related += &format!(
            "<Relationship Id=\"rId{id}\" Type=\"{SCHEMA}/worksheet\" Target=\"{file}\"/>"
        );
        parts.push((
            format!("xl/{file}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = format!(
        "<Relationship Id=\"rId1\" Type=\"{SCHEMA}/officeDocument\" Target=\"xl/workbook.xml\"/>"
    );
    let rest = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r=\"{SCHEMA}\"><sheets>{listed}</sheets></workbook>"),
        ),
        (
            "xl/sharedStrings.xml",
            format!("<sst uniqueCount=\"{}\">{}</sst>", strings.len(), strings.concat()),
        ),
    ];
    parts.extend(rest.map(|(name, text)| (name.to_owned(), text)));
    parts
}

fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
