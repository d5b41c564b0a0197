//! Random tables read back as they were written, and random damage is survived.

use amcr_formats::input::{SamplesIn, Source};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::formats::vcf;
use crate::support::{Files, inspected, read_path, try_alone};
use crate::writers::{archive, bgzip, gzip, npy, utf16, workbook, workbook_parts};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

#[derive(Clone, Debug)]
struct Table {
    /// Sorted.
    ids: Vec<String>,
    names: Vec<String>,
    /// One variable a row.
    values: Vec<Vec<Option<f64>>>,
}

fn tables() -> impl Strategy<Value = Table> {
    let value = prop_oneof![
        (0..3).prop_map(f64::from),
        (-999_999..999_999).prop_map(|count| f64::from(count) / 1e4),
        -1e3..1e3,
        (-1.0..1.0, -30..30).prop_map(|(x, power)| x * 10f64.powi(power)),
    ];
    let labels = |pattern| btree_set(pattern, 2..9).prop_map(Vec::from_iter);
    (labels("k[0-9a-zé .,;\"-]{0,5}[0-9]"), labels("q[0-9A-Zµ ,;:'\"|]{0,5}[A-Z]")).prop_flat_map(
        move |(ids, names)| {
            let cells =
                vec(vec(proptest::option::weighted(0.9, value.clone()), ids.len()), names.len());
            cells.prop_map(move |mut values| {
                // No sample is empty, and the decimal mark shows.
                values[0].iter_mut().for_each(|value| *value = value.or(Some(1.0)));
                values[0][0] = Some(0.5);
                Table { ids: ids.clone(), names: names.clone(), values }
            })
        },
    )
}

#[derive(Clone, Debug)]
struct Dialect {
    separator: &'static str,
    decimal_comma: bool,
    exponents: bool,
    /// `None` leaves the header one cell short.
    corner: Option<&'static str>,
    quote_names: bool,
    missing: &'static str,
    line_end: &'static str,
    above: &'static str,
    transposed: bool,
    container: &'static str,
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let containers = ["UTF-8", "BOM", "UTF-16", "Windows-1252", "gzip", "bgzip", "workbook"];
    (
        select(vec!["\t", ",", ";", " ", "|"]),
        any::<[bool; 4]>(),
        select(vec![None, Some(""), Some("id"), Some("Sample ID")]),
        select(vec!["NA", "NaN", "", ".", "#N/A", "null"]),
        select(vec!["\n", "\r\n", "\r"]),
        select(vec!["", "\n\n", "# a comment\n"]),
        select(containers.to_vec()),
    )
        .prop_map(|(separator, switches, corner, missing, line_end, above, container)| {
            let [decimal_comma, exponents, quote_names, transposed] = switches;
            let is_sheet = container == "workbook";
            Dialect {
                separator: if is_sheet { "\t" } else { separator },
                decimal_comma: decimal_comma && !is_sheet,
                exponents,
                corner: corner.or(is_sheet.then_some("")),
                quote_names,
                // Spaces cannot enclose nothing, and a short header needs a full row below it.
                missing: if missing.is_empty() && (separator == " " || corner.is_none()) {
                    "NA"
                } else {
                    missing
                },
                line_end,
                above,
                transposed,
                container,
            }
        })
}

fn written(table: &Table, dialect: &Dialect) -> Vec<u8> {
    let quote = |cell: &str, always: bool| {
        let is_needed = always || cell.contains(dialect.separator) || cell.contains('"');
        match is_needed && dialect.container != "workbook" {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.to_owned(),
        }
    };
    let number = |value: Option<f64>| {
        let Some(value) = value else { return dialect.missing.to_owned() };
        let text = if dialect.exponents { format!("{value:e}") } else { value.to_string() };
        quote(&if dialect.decimal_comma { text.replace('.', ",") } else { text }, false)
    };
    let name = |name: &str| quote(name, dialect.quote_names);
    let (rows, columns) =
        if dialect.transposed { (&table.names, &table.ids) } else { (&table.ids, &table.names) };
    let mut lines = vec![
        dialect
            .corner
            .into_iter()
            .chain(columns.iter().map(|c| &**c))
            .map(name)
            .collect::<Vec<_>>(),
    ];
    for (i, label) in rows.iter().enumerate() {
        let value =
            |j: usize| if dialect.transposed { table.values[i][j] } else { table.values[j][i] };
        lines.push(
            [name(label)].into_iter().chain((0..columns.len()).map(value).map(number)).collect(),
        );
    }
    let lines = lines.iter().map(|cells| cells.join(dialect.separator) + "\n");
    let text = lines.fold(dialect.above.to_owned(), |text, line| text + &line);
    if dialect.container == "workbook" {
        return workbook(&[("data", &text)]);
    }
    let text = text.replace('\n', dialect.line_end);
    match dialect.container {
        "BOM" => format!("\u{feff}{text}").into_bytes(),
        "UTF-16" => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        "Windows-1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        "gzip" => gzip(text.as_bytes()),
        "bgzip" => bgzip(text.as_bytes(), 100),
        _ => text.into_bytes(),
    }
}

/// Overwrites, inserts, deletes and cuts off.
fn damages() -> impl Strategy<Value = Vec<(u8, Index, u8)>> {
    let byte = prop_oneof![any::<u8>(), select(b"\t\n\r,;\" #.:/|-09e".to_vec())];
    vec((0..10u8, any::<Index>(), byte), 1..8)
}

fn damaged(mut bytes: Vec<u8>, damages: &[(u8, Index, u8)]) -> Vec<u8> {
    for &(kind, place, byte) in damages {
        let at = place.index(bytes.len().max(1));
        match kind {
            _ if bytes.is_empty() => {}
            0..4 => bytes[at] = byte,
            4..7 => bytes.insert(at, byte),
            7..9 => drop(bytes.remove(at)),
            _ => bytes.truncate(at),
        }
    }
    bytes
}

fn files_of_each_format() -> Vec<Vec<u8>> {
    let texts = [
        &vcf(&["10 rs1 A G GT 0/0 0|1 1/1", "30 . C G,T GT:DS 1/2:1,1 2|2 ./."]),
        "#1.3\n2\t2\t1\t1\nid\tsize\tm1\tm2\ndose\t-666\t10\t20\na\t7\t1.5\t3\nb\t8\t2\t4.5\n",
        "#chr\tstart\tend\tpid\tgid\tstrand\tm1\tm2\nX\t5\t6\ta\t90\t+\t1.5\t3\n",
        "Hugo_Symbol\tEntrez_Gene_Id\tm1\tm2\na\t11\t1.5\t3\n",
        "Hybridization REF\tm1\tm1\nComposite Element REF\tBeta_Value\tChromosome\na\t1.5\t16\n",
        "FID IID PAT MAT SEX PHENOTYPE rs1_A rs2_T(/C)\nf m1 0 0 1 -9 2 NA\n",
        "# a b\n1 2\n3 4\n",
    ];
    let binary = [npy("<i2", true, "(2, 2)", &[1; 8]), workbook(&[("one", "id\ta\nm1\t1\n")])];
    texts.map(|text| text.as_bytes().to_vec()).into_iter().chain(binary).collect()
}

/// Whatever is read is finite or missing, and has its names.
fn assert_survives(bytes: &[u8]) {
    let _ = inspected(bytes);
    let _ = crate::support::read_with(&[bytes, bytes, bytes], |_| {});
    if let Ok(read) = try_alone(bytes) {
        assert_eq!(read.x.values.dim(), (read.x.names.len(), read.ids.len()));
        assert!(read.x.values.iter().all(|value| !value.is_infinite()));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_table_reads_back_equal_in_any_dialect(table in tables(), dialect in dialects()) {
        let files = Files::new();
        let path = files.write("table", written(&table, &dialect));
        let samples_in = Some(if dialect.transposed { SamplesIn::Columns } else { SamplesIn::Rows });
        let read = read_path(&path, Source { samples_in, ..Source::new(&path) });
        let read = read.map_err(|error| TestCaseError::fail(files.message(error)))?;
        prop_assert_eq!((&read.ids, &read.x.names), (&table.ids, &table.names));
        let found = read.x.values.iter().map(|&value| (!value.is_nan()).then_some(value));
        prop_assert_eq!(found.collect::<Vec<_>>(), table.values.concat());
    }

    #[test]
    fn a_damaged_table_never_panics(table in tables(), dialect in dialects(), damages in damages()) {
        assert_survives(&damaged(written(&table, &dialect), &damages));
    }

    #[test]
    fn a_damaged_file_of_any_format_never_panics(file in select(files_of_each_format()), damages in damages()) {
        assert_survives(&damaged(file, &damages));
    }

    #[test]
    fn a_few_stray_bytes_never_panic(text in "[a1#\",;\t \n.-]{0,16}") {
        assert_survives(text.as_bytes());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_workbook_with_damaged_xml_never_panics(part: Index, damages in damages()) {
        let mut parts = workbook_parts(&[("one", "id\ta\nm1\t1\nm2\t2\n")]);
        let (_, xml) = part.get_mut(&mut parts);
        *xml = String::from_utf8_lossy(&damaged(xml.clone().into_bytes(), &damages)).into_owned();
        assert_survives(&archive(&parts));
    }

    #[test]
    fn a_damaged_bcf_never_panics(damages in damages()) {
        assert_survives(&damaged(crate::bcf::pieces().concat(), &damages));
    }

    #[test]
    fn damaged_plink_files_never_panic(victim in 0..3usize, damages in damages()) {
        let files = Files::new();
        let mut contents = [&b"\x6c\x1b\x01\x08\x03"[..], b"1 a 0 1 A G\n1 b 0 2 C T\n", b"f m1 0 0 1 1\nf m2 0 0 1 1\n"]
            .map(<[u8]>::to_vec);
        contents[victim] = damaged(contents[victim].clone(), &damages);
        let paths = [0, 1, 2].map(|i| files.write(["g.bed", "g.bim", "g.fam"][i], &contents[i]));
        if let Ok(read) = read_path(&paths[0], Source::new(&paths[0])) {
            prop_assert_eq!(read.x.values.dim(), (read.x.names.len(), read.ids.len()));
        }
    }
}
