//! The layout of plain tables: headers, IDs, titles and margins.

use amcr_formats::input::{Decimal, Labels, SamplesIn};

use crate::support::*;
use crate::writers::workbook;

/// Samples m1 and m2, with a = 1.5, 3 and b = 2, 4.5.
#[track_caller]
fn assert_usual(contents: impl AsRef<[u8]>) -> Vec<String> {
    let shown = String::from_utf8_lossy(contents.as_ref()).into_owned();
    let read = alone(contents);
    assert_eq!(read.ids, ["m1", "m2"], "{shown}");
    assert_eq!(read.x.names, ["a", "b"], "{shown}");
    assert_holds(&read.x, &[("a", [1.5, 3.0]), ("b", [2.0, 4.5])]);
    read.warnings
}

#[test]
fn what_r_pandas_and_the_shell_write_needs_no_warning() {
    for text in [
        "\"a\" \"b\"\n\"m1\" 1.5 2\n\"m2\" 3 4.5\n",
        "\"\",\"a\",\"b\"\n\"m1\",1.5,2\n\"m2\",3,4.5\n",
        "\"\";\"a\";\"b\"\n\"m1\";1,5;2\n\"m2\";3;4,5\n",
        "\"id\" \"a\" \"b\"\n\"1\" \"m1\" 1.5 2\n\"2\" \"m2\" 3 4.5\n",
        "\"\",\"a\",\"sample\",\"b\"\n\"7\",1.5,\"m1\",2\n\"3\",3,\"m2\",4.5\n",
        "Unnamed: 0,Sample ID,a,b\n0,m1,1.5,2.0\n1,m2,3.0,4.5\n",
        "id,a,b\nm1,1.5,2,\nm2,3,4.5,\n",
        "id,a,,b\nm1,1.5,,2\nm2,3,,4.5\n",
        "#id\ta\tb\nm1\t1.5\t2\nm2\t3\t4.5\n",
        "id\ta\r\tb\r\nm1\t1.5\r\t2\r\nm2\t3\r\t4.5\r\n",
        "id\ta b\nm1\t1.5 2\nm2\t3 4.5\n",
        "id , a\u{a0}, b \n=\"m1\",+1.5 ,2e0\n m2,3.,45E-1\n\x1a",
        "#FID\tIID\ta\tb\nf\tm1\t1.5\t2\nf\tm2\t3\t4.5\n",
        "!Series_title\t\"x\"\n!taxid\t\"9606\"\t\"9606\"\n\"ID\"\t\"a\"\t\"b\"\nm1\t1.5\t2\nm2\t3\t4.5\n!end\n",
    ] {
        assert_eq!(assert_usual(text), [""; 0], "{text}");
    }
}

#[test]
fn what_is_passed_over_is_named() {
    for (text, warning) in [
        (
            "My report\nid,a,b\nm1,1.5,2\nm2,3,4.5\n",
            "starts on line 2; what stands above it ('My report')",
        ),
        ("Report, final\nid,a,b\nm1,1.5,2\nm2,3,4.5\n", "starts on line 2"),
        ("2021\nExported,12\nid,a,b\nm1,1.5,2\nm2,3,4.5\n", "starts on line 3"),
        ("group,liver,liver\nmouse,a,b\nm1,1.5,2\nm2,3,4.5\n", "starts on line 2"),
        ("id,a,b\n,mg,kg\nm1,1.5,2\nm2,3,4.5\n", "line 2 is a second header"),
        (",a,b\nsample,,\nm1,1.5,2\nm2,3,4.5\n", "line 2 is a second header"),
        ("id,a,b\nm1,1.5,2\nid,a,b\nm2,3,4.5\n", "line 3 repeats the header"),
        ("a,b,\nm1,1.5,2\nm2,3,4.5\n", "taken to be R's"),
        ("id,a,b\nm1,1.5,2\nm2,3,4.5\nTotal,4.5,6.5\n", "1 row summing up the samples: Total"),
        ("id,a,b,Sum\nm1,1.5,2,3.5\nm2,3,4.5,7.5\n", "summing up the others: Sum"),
        ("id,a,note,b\nm1,1.5,fine,2\nm2,3,,4.5\n", "of text, which only `adjust` takes: note"),
        ("id,a,id,b\nm1,1.5,m1,2\nm2,3,m2,4.5\n", "1 variable of IDs"),
    ] {
        assert_warns(&assert_usual(text), &[warning]);
    }
    let variable = alone("id,a,b,total\nm1,1.5,2,9\nm2,3,4.5,1\n");
    assert_eq!(variable.x.names, ["a", "b", "total"]);
}

#[test]
fn annotations_beside_the_samples_are_no_samples_even_in_both_files() {
    let counts = |gene: &str| {
        format!(
            "# featureCounts\nGeneid\tChr\tStart\tStrand\tLength\tnote\tm1\tm2\tm3\n\
             {gene}1\t1\t50\t+\t900\tnew\t1\t2\t3\n{gene}2\tX\t70\t-\t800\told\t4\t5\t6\n\
             __no_feature\t1\t1\t+\t1\tnone\t7\t8\t9\n"
        )
    };
    let read = read(&[counts("a"), counts("b")]);
    assert_eq!(read.ids, ["m1", "m2", "m3"]);
    assert_holds(&read.x, &[("a1", [1.0, 2.0, 3.0]), ("a2", [4.0, 5.0, 6.0])]);
    assert_warns(&read.warnings, &["Chr, Start, Strand, Length", "of text: note", "__no_feature"]);
}

#[test]
fn headers_and_ids_are_told_from_values() {
    let fraction = |i: usize| format!("{i}.25,{i}.5,{i}.75");
    let genotypes = |i: usize| format!("{},{},{},1", i % 3, i % 2, i / 5);
    for (text, first_sample, first_variable, variables) in [
        (table("", 12, fraction), "1", "x1", 3),
        (table("", 12, genotypes), "1", "x1", 4),
        (table("", 12, |i| format!("{} {}", 900 - 7 * i, 13 * i)), "1", "x1", 2),
        (table("", 12, |i| format!("m{i},{}", fraction(i))), "m1", "x1", 3),
        (table("", 12, |i| format!("0 m{i} 1.5")), "m1", "x1", 1),
        (table("", 12, |i| format!("{0} {0} 1.5", 100 + i)), "101", "x1", 1),
        (table("", 12, |i| format!("-0,{i}5")), "1", "x1", 1),
        (table("y", 12, |i| format!("{i},025")).replace("1,025", "1,5"), "1", "y", 1),
        (table("a,b,c", 12, fraction), "1", "a", 3),
        (table("# a b", 12, |i| format!("{i}.5 1.5")), "1", "a", 2),
        (table("0,1,2", 12, fraction), "1", "0", 3),
        (table("0,1,2,3", 12, genotypes), "1", "0", 4),
        (table(",0,1,2", 12, |i| format!("{},{}", i - 1, fraction(i))), "0", "0", 3),
        (table("mouse,a,b,c", 12, |i| format!("{},{}", 500 - i, fraction(i))), "499", "a", 3),
        (table("a,b,c,mouse", 12, |i| format!("{},m{i}", fraction(i))), "m1", "a", 3),
        (table("tag,101,102,103", 12, |i| format!("m{i},{}", fraction(i))), "m1", "101", 3),
        (table("id,NA,Inf,c", 12, |i| format!("#{i},{}", fraction(i))), "#1", "NA", 3),
    ] {
        let found = inspected(&text).unwrap_or_else(|message| panic!("{message}\n{text}"));
        let found = ["samples", "first_sample", "first_variable", "variables"]
            .map(|key| found[key].clone());
        assert_eq!(
            serde_json::json!(found),
            serde_json::json!([12, first_sample, first_variable, variables]),
            "{text}"
        );
    }
}

#[test]
fn labels_overrule_the_guess() {
    let text = "5,7,6\n1,2,3\n4,5,6\n";
    let with = |labels| {
        let flags = |request: &mut amcr_formats::input::Request| {
            for source in [&mut request.x, &mut request.y] {
                (source.labels, source.samples_in) = (Some(labels), Some(SamplesIn::Rows));
            }
        };
        read_with(&[text, text], flags).unwrap().x
    };
    assert_holds(&with(Labels::Both), &[("7", [2.0, 5.0]), ("6", [3.0, 6.0])]);
    assert_holds(&with(Labels::Header), &[("5", [1.0, 4.0]), ("7", [2.0, 5.0]), ("6", [3.0, 6.0])]);
    assert_holds(&with(Labels::Column), &[("x1", [2.0, 5.0, 7.0]), ("x2", [3.0, 6.0, 6.0])]);
    assert_eq!(with(Labels::None).values.dim(), (3, 3));
}

#[test]
fn a_mark_that_could_separate_thousands_is_not_guessed_silently() {
    let text = "id\ta\nm1\t1,234\nm2\t987\n";
    assert_mentions(&refusal_alone(text), &["line 2, column 2", "'1,234'", "`decimal"]);
    assert_mentions(&refusal_alone("id;a\nm1;1.234\nm2;987\n"), &["'1.234'", "`decimal"]);
    assert_warns(&alone("id\ta\nm1\t1.234\nm2\t987\n").warnings, &["'1.234'", "`decimal: comma`"]);
    for (mark, first) in [(Decimal::Point, 1234.0), (Decimal::Comma, 1.234)] {
        let read =
            read_with(&[text, "id\tb\nm1\t1\nm2\t2\n"], |flags| flags.x.decimal = Some(mark));
        assert_holds(&read.unwrap().x, &[("a", [first, 987.0])]);
    }
    assert_holds(&alone("id,a\nm1,\"1,234\"\nm2,0.5\n").x, &[("a", [1234.0, 0.5])]);
    assert_holds(&alone("id;a\nm1;1.234,5\nm2;2 000\n").x, &[("a", [1234.5, 2000.0])]);

    // Far below the lines that the layout is judged by.
    let late = |last: &str| {
        table("id\ta", 300, |i| format!("m{i:03}\t{}", if i < 300 { "1" } else { last }))
    };
    assert_eq!(alone(late("2,5")).x.values[[0, 299]], 2.5);
    assert_mentions(&refusal_alone(late("2,500")), &["line 301", "`decimal"]);
}

#[test]
fn a_broken_table_is_refused_at_the_place() {
    for (text, parts) in [
        ("", &["file: the file is empty"][..]),
        ("id,a,b\n", &["no row of data"]),
        ("id,a,b\nm1,1,2\nm2,3\nm3,5,6\n", &["line 3: 2 cells, where the table has 3"]),
        ("id,a,b\r\nm1,1,2\r\n\r\nm2,3,4,5\r\nm3,5,6\r\n", &["line 4: 4 cells"]),
        ("id,a\nm1,1,5\nm2,3,25\n", &["line 1: the header has 2 cells"]),
        ("id a\nm1 1.5 2 3\nm2 1.5 2 3\nm3 1 2 3\n", &["line 1"]),
        ("id,a\n\"m1,1\nm2,2\n", &["line 2", "quote"]),
        ("id,a\nm1,1\n,2\n", &["on line 3 has no ID"]),
        ("id\ta\nm1\t1.5\nm2\t2.5\nm3\t2,5\n", &["line 4, column 2", "one decimal mark"]),
        ("id,a,b\nm1,12%,1\nm2,14%,2\n", &["line 2, column 2", "'12%'"]),
        ("id,a,b\nm1,AA,AB\nm2,BB,AA\n", &["no numeric variable", "'AA'"]),
        ("m1,oops\nm2,1.5\nm3,2.5\n", &["line 1, column 2", "'oops'"]),
        ("id,a,id,b\nm1,1,m2,2\nm2,3,m1,4\n", &["line 2, column 3", "join them by ID"]),
        ("id,a\nm1,1\nm2,1e200\n", &["line 3, column 2", "'1e200'"]),
    ] {
        assert_mentions(&refusal_alone(text), parts);
    }
}

#[test]
fn names_may_hold_separators_quotes_and_line_breaks() {
    let read = alone("id,\"a,b\",\"5\"\" end\",\"two\r\nlines\",3' UTR\nm1,1,2,3,4\nm2,5,6,7,8\n");
    assert_eq!(alone(b"id,\xc3\xa9 \xb5g\nm1,1\n").x.names, ["é µg"]);
    assert_eq!(read.x.names, ["a,b", "5\" end", "two\nlines", "3' UTR"]);
    assert_mentions(&refusal_alone("id,a\nm1,1\nm2,2\nm3,\x1b[2J\n"), &["\\u{1b}[2J"]);
}

#[test]
fn a_workbook_is_read_like_its_text() {
    assert_usual(workbook(&[("one", "Title\n\n\tid\ta\tb\n\tm1\t1.5\t2\n\tm2\t'3\t4.5\n")]));
    let gaps = alone(workbook(&[("one", "id\ta\tb\nm1\t1.234\t\nm2\t#N/A\t987\nm3\t1\t2\n")]));
    assert_holds(&gaps.x, &[("a", [1.234, NA, 1.0]), ("b", [NA, 987.0, 2.0])]);
    let broken = workbook(&[("one", "id\ta\nm1\t1\n\nm2\t#DIV/0!\n")]);
    assert_mentions(&refusal_alone(broken), &["line 4, column 2", "#DIV/0!"]);

    let two = workbook(&[("snps", "id\ta\nm1\t1\nm2\t2\n"), ("genes", "id\tb\nm1\t3\nm2\t4\n")]);
    assert_mentions(&refusal_alone(&two), &["snps, genes", "`sheet"]);
    let choose = |x| {
        read_with(&[&two, &two], |flags| (flags.x.sheet, flags.y.sheet) = (Some(x), Some("genes")))
    };
    let both = choose("snps").unwrap();
    assert_holds(&both.x, &[("a", [1.0, 2.0])]);
    assert_holds(&both.y, &[("b", [3.0, 4.0])]);
    assert_mentions(&choose("other").err().unwrap(), &["no sheet 'other'", "snps, genes"]);
}

#[test]
fn line_breaks_within_notes_are_no_part_of_the_table() {
    let table = "!series_matrix_table_begin\n\"ID_REF\"\t\"m1\"\t\"m2\"\n\"a\"\t1.5\t2\n\"b\"\t3\t4\n\
                 !series_matrix_table_end\n";
    for note in
        ["\"Lysed.\rExtracted.\"", "\"Lysed.\nExtracted.\r\"", "\"\r5\" disk\r\"", "Lysed.\r1\r2"]
    {
        let notes =
            format!("!Series_title\t\"A study\"\n!Sample_protocol\t{note}\t{note}\n").repeat(30);
        for line_end in ["\n", "\r\n", "\r"] {
            let read =
                read(&["id,c\nm1,1\nm2,2\n", &(notes.clone() + table).replace('\n', line_end)]);
            assert_holds(&read.y, &[("a", [1.5, 2.0]), ("b", [3.0, 4.0])]);
            assert_eq!(read.warnings, [""; 0], "{note:?}");
        }
    }
    let calls = crate::formats::vcf(&["1 a A G GT 0/0 0/1 1/1"]).replacen(
        '\n',
        "\n##note=\"one\rtwo\"\n",
        1,
    );
    assert_holds(&alone(calls).x, &[("a", [0.0, 1.0, 2.0])]);
}

/// It is long enough for several batches, with rows in each that only the general reader can take.
#[test]
fn values_and_the_first_fault_follow_the_order_of_a_long_table_on_any_threads() {
    let (rows, width) = (3000, 50);
    let value = |i: usize, j: usize| (i * width + j) as f64 / 16.0 - 999.0625;
    let cell = |i: usize, j: usize| match (i + j) % 499 {
        0 => "NA".to_owned(),
        1 => format!(" {} ", value(i, j)),
        2 => format!("\"{:e}\"", value(i, j)),
        _ => value(i, j).to_string(),
    };
    let line = |id: String, cell: &dyn Fn(usize) -> String| {
        (0..width).fold(id, |line, j| format!("{line}\t{}", cell(j))) + "\n"
    };
    let header = line("id".to_owned(), &|j| format!("v{j}"));
    let mut lines: Vec<_> = (0..rows).map(|i| line(format!("s{i:04}"), &|j| cell(i, j))).collect();
    lines.splice(1500..1500, ["# a note\n".to_owned(), header.clone()]);
    let read = |lines: &[String], threads| {
        let text = header.clone() + &lines.concat();
        gather(&[("x", &text), ("y", &text)], |all| all.instructions.threads = threads)
    };

    let unclosed = [&lines[..], &["s\t\"open\n".to_owned()]].concat();
    let mut ragged_too = unclosed.clone();
    ragged_too[2990] = ragged_too[2990].replace('\n', "\t1\n");
    for threads in [1, 3] {
        let samples = read(&lines, threads).unwrap().samples;
        assert_eq!(samples.x.values.dim(), (width, rows));
        for ((j, i), &found) in samples.x.values.indexed_iter() {
            assert!(if (i + j) % 499 == 0 { found.is_nan() } else { found == value(i, j) });
        }
        assert_warns(&samples.warnings, &["line 1503 repeats the header"]);
        assert_mentions(&read(&ragged_too, threads).err().unwrap(), &["line 2992", "52 cells"]);
        assert_mentions(&read(&unclosed, threads).err().unwrap(), &["a quote opens a cell"]);
    }
}
