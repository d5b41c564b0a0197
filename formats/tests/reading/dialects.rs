//! The example, saved in every way that people save it. A fit depends on its inputs through their
//! digests alone, so equal digests mean equal tables.

use amcr_formats::input::Samples;

use crate::support::{read, transposed};
use crate::writers::{bgzip, gzip, utf16, workbook};

/// With names outside ASCII.
fn example(name: &str) -> String {
    let path = format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    text.replacen("snp1\t", "snp1é\t", 1).replacen("gene1\t", "TNF–µ\t", 1)
}

fn each_line(text: &str, edit: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(i, line)| edit(i, line) + "\n").collect()
}

fn quoted(text: &str, separator: &str, all: bool) -> String {
    each_line(text, |i, line| {
        let cell = |(j, cell): (usize, &str)| match all || i == 0 || j == 0 {
            true => format!("\"{cell}\""),
            false => cell.to_owned(),
        };
        line.split('\t').enumerate().map(cell).collect::<Vec<_>>().join(separator)
    })
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let csv = text.replace('\t', ",");
    let commas = text.replace('.', ",");
    let unnamed = text.strip_prefix("sample").unwrap();
    let padding = "\t".repeat(text.lines().next().unwrap().matches('\t').count());
    let (header, body) = text.split_once('\n').unwrap();
    let texts = [
        ("BOM", format!("\u{feff}{text}")),
        ("CSV", csv.clone()),
        ("comma and space", text.replace('\t', ", ")),
        ("spaces", text.replace('\t', " ")),
        (
            "aligned",
            each_line(text, |_, line| line.split('\t').map(|c| format!("{c:>14}")).collect()),
        ),
        ("bars", text.replace('\t', "|")),
        ("semicolons", text.replace('\t', ";")),
        ("sep line", format!("sep=;\n{}", commas.replace('\t', ";"))),
        ("decimal commas", commas.clone()),
        ("quoted decimal commas", quoted(&commas, ",", true)),
        ("write.table", quoted(text, " ", false).replacen("\"sample\" ", "", 1)),
        ("write.table unquoted", unnamed[1..].to_owned()),
        ("write.csv", quoted(unnamed, ",", false)),
        ("write.csv2", quoted(&unnamed.replace('.', ","), ";", false)),
        ("pandas", unnamed.replace('\t', ",")),
        (
            "pandas with an index",
            each_line(&csv, |i, line| match i {
                0 => format!(",{line}"),
                _ => format!("{},{line}", i - 1),
            }),
        ),
        ("CRLF", text.replace('\n', "\r\n")),
        ("CR", text.replace('\n', "\r")),
        ("CR CRLF", text.replace('\n', "\r\r\n")),
        ("no last line end", text.trim_end().to_owned()),
        ("title", format!("Results of 2021, final\n\n{csv}")),
        ("padded title", format!("Table S1{padding}\n{padding}\n{text}")),
        ("comments", format!("# exported\n# by hand\n{text}# end\n")),
        (
            "blank rows",
            each_line(text, |i, line| format!("{line}\n{}", ["", &padding, "  "][i % 3])),
        ),
        ("trailing separators", each_line(&csv, |_, line| format!("{line},,"))),
        ("indented", each_line(&csv, |_, line| format!(",{line}"))),
        ("joined", format!("{header}\n{}", body.replacen('\n', &format!("\n{header}\n"), 1))),
        ("typographic minus", text.replace("\t-", "\t−")),
        ("transposed", transposed(&csv)),
    ];
    let marked = format!("\u{feff}{text}");
    let binary = [
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 unmarked", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into_owned()),
        ("gzip", gzip(text.as_bytes())),
        ("gzip twice", gzip(&gzip(csv.as_bytes()))),
        ("bgzip", bgzip(text.as_bytes(), 5000)),
        ("workbook", workbook(&[("data", text)])),
        (
            "workbook with notes",
            workbook(&[("notes", "Read me"), ("S1", &format!("Table S1\n\n{unnamed}"))]),
        ),
    ];
    texts.map(|(name, text)| (name, text.into_bytes())).into_iter().chain(binary).collect()
}

#[test]
fn the_example_reads_the_same_however_it_is_saved() {
    let identity = |read: Samples| (read.x.digest(), read.y.digest(), read.ids);
    let (x, y) = (example("x.tsv"), example("y.tsv"));
    let clean = read(&[&x, &y]);
    assert!(clean.warnings.is_empty(), "{:?}", clean.warnings);
    assert_eq!((&*clean.x.names[0], &*clean.y.names[0]), ("snp1é", "TNF–µ"));
    let clean = identity(clean);
    let mut failures = Vec::new();
    for ((name, x), (_, y)) in savings(&x).into_iter().zip(savings(&y)) {
        match crate::support::read_with(&[x, y], |_| {}).map(identity) {
            Ok(found) if found == clean => {}
            other => failures.push((name, other.err())),
        }
    }
    assert_eq!(failures, []);
}
