//! Orientation, and the same samples in every file.

use amcr_formats::input::SamplesIn::{Columns, Rows};

use crate::support::*;

pub(crate) fn x_with(id: impl Fn(usize) -> String) -> String {
    table("id,a,b", 12, |i| format!("{},{i},0.5", id(i)))
}

/// In the reverse order.
pub(crate) fn y_with(id: impl Fn(usize) -> String) -> String {
    table("id,c", 12, |i| format!("{},{}", id(13 - i), 13 - i))
}

pub(crate) fn mouse(i: usize) -> String {
    format!("m{i:02}")
}

/// Both `a` and `c` hold the sample's number.
#[track_caller]
pub(crate) fn assert_paired(read: &amcr_formats::input::Samples, n: usize) {
    assert_eq!(read.ids.len(), n);
    assert_eq!(read.x.values.row(0), read.y.values.row(0));
}

#[test]
fn samples_are_matched_by_id_in_any_order_and_orientation() {
    let (x, y) = (x_with(mouse), y_with(mouse));
    for x in [transposed(&x), x] {
        for y in [&transposed(&y), &y] {
            let read = read(&[&x, y]);
            assert_paired(&read, 12);
            assert!(read.ids.is_sorted() && read.warnings.is_empty());
            assert_eq!(read.x.names, ["a", "b"]);
        }
    }
}

#[test]
fn samples_in_one_file_only_are_counted_and_named() {
    let read = read(&[x_with(mouse) + "extra,1,2\n", y_with(mouse).replace("m03", "odd")]);
    assert_paired(&read, 11);
    assert_warns(
        &read.warnings,
        &[
            "x: left out 2 samples that another file lacks: m03, extra",
            "y: left out 1 sample that another file lacks: odd",
        ],
    );
    assert_eq!(read.readings["x"]["left_out"][0]["names"], serde_json::json!(["m03", "extra"]));
}

#[test]
fn different_ids_are_never_matched_by_position_or_by_shared_variables() {
    let (short, long) = (|i| format!("TCGA-02-{i:04}"), |i| format!("TCGA-02-{i:04}-01C"));
    let shown = ["no sample in common", "TCGA-02-0001, ", "-01C, "];
    assert_mentions(&refusal(&[x_with(short), y_with(long)]), &shown);

    let genes = |id: &dyn Fn(usize) -> String| {
        let header = (0..12).fold("id".to_owned(), |line, j| format!("{line},ABC{j}"));
        table(&header, 12, |i| id(i) + &",1.5".repeat(12))
    };
    assert_mentions(&refusal(&[genes(&short), genes(&long)]), &shown);
    assert_mentions(&refusal(&[transposed(&genes(&short)), transposed(&genes(&long))]), &shown);
}

#[test]
fn genes_are_the_samples_where_nothing_else_could_be() {
    let (x, y) = (x_with(|i| format!("gene{i}")), y_with(|i| format!("gene{i}")));
    assert_paired(&read(&[x.clone(), y.clone()]), 12);
    assert_paired(&read(&[transposed(&x), y]), 12);

    let tumours =
        |names: &str, values: &'static str| table(names, 12, |i| format!("gene{i},{values}"));
    let files =
        [tumours("id,TCGA-1,TCGA-2,TCGA-3,TCGA-4", "1,2,3,4"), tumours("id,TCGA-1-01", "1")];
    assert_mentions(&refusal(&files), &["no sample in common"]);
}

#[test]
fn ids_that_r_rewrote_are_matched_with_a_warning() {
    let original = |i| if i % 2 == 0 { format!("TCGA-02-{i:04}") } else { format!("{}", 1230 + i) };
    let rewritten =
        |i| if i % 2 == 0 { format!("TCGA.02.{i:04}") } else { format!("X{}", 1230 + i) };
    let clean = read(&[x_with(original), y_with(original)]);
    for files in
        [[x_with(original), y_with(rewritten)], [transposed(&x_with(rewritten)), y_with(original)]]
    {
        let read = read(&files);
        assert_eq!((&read.ids, read.x.digest()), (&clean.ids, clean.x.digest()));
        assert_paired(&read, 12);
        assert_warns(&read.warnings, &["matched 12 IDs", "R rewrites"]);
    }
}

#[test]
fn ids_are_text() {
    let read = read(&["id,a\n007,1\n7,2\n1e3,3\n", "id,c\n1e3,3\n7,2\n007,1\n1000,4\n"]);
    assert_eq!(read.ids, ["007", "1e3", "7"]);
    assert_paired(&read, 3);
}

#[test]
fn an_id_that_comes_twice_is_named() {
    let twice = x_with(mouse).replace("m05", "m02");
    assert_mentions(
        &refusal(&[&twice, &y_with(mouse)]),
        &["x: sample 'm02' comes twice: on line 3 and on line 6"],
    );
    assert_mentions(
        &refusal(&[transposed(&twice), y_with(mouse)]),
        &["'m02'", "in column 3 and in column 6"],
    );
}

#[test]
fn a_gene_that_comes_twice_is_kept_under_another_name() {
    let read =
        read(&["gene,m1,m2,m3\nA,1,2,3\nA,4,5,6\n2-Sep,7,8,9\n", "id,c\nm1,1\nm2,2\nm3,3\n"]);
    assert_holds(
        &read.x,
        &[("A", [1.0, 2.0, 3.0]), ("A_2", [4.0, 5.0, 6.0]), ("2-Sep", [7.0, 8.0, 9.0])],
    );
    assert_warns(&read.warnings, &["repeated name, as A_2", "into dates: 2-Sep"]);
}

#[test]
fn tables_that_agree_both_ways_are_not_guessed_at_silently() {
    let with_corner = |corner: &str| {
        let header = (0..11).fold(corner.to_owned(), |line, j| format!("{line},k{j}"));
        table(&header, 12, |i| mouse(i) + &",1.5".repeat(11))
    };
    let both = |corner| [with_corner(corner), with_corner(corner)];
    assert_mentions(&refusal(&both("")), &["either could be the samples", "`samples_in"]);
    for (direction, n) in [(Rows, 12), (Columns, 11)] {
        let read = read_with(&both(""), |flags| flags.x.samples_in = Some(direction));
        assert_eq!(read.unwrap().ids.len(), n);
    }
    for (corner, n) in [("sample", 12), ("gene", 11)] {
        let read = read(&both(corner));
        assert_eq!(read.ids.len(), n);
        assert_warns(&read.warnings, &["were taken to be", "`samples_in"]);
    }
    let few_names = table("id,k1,k2,k3", 12, |i| mouse(i) + ",1,2,3");
    assert_eq!(read(&[&few_names, &few_names]).ids.len(), 12);
    let [x, y] = both("");
    assert_eq!(read(&[x, y, y_with(mouse)]).ids.len(), 12);
}

#[test]
fn default_headings_do_not_pass_for_samples() {
    let header = (1..=12).fold(String::new(), |line, j| format!("{line},V{j}"));
    let named = table(&header, 15, |i| mouse(i) + &",1.5".repeat(12));
    assert_eq!(read(&[&named, &named]).ids[14], "m15");
    let unnamed = table(&header[1..], 15, |i| format!("{i}.5") + &",1.5".repeat(11));
    assert_eq!(read(&[&unnamed, &unnamed]).ids.len(), 15);
}

#[test]
fn files_without_ids_are_matched_by_position_with_a_warning() {
    let (x, y) = (table("", 12, |i| format!("{i}.5,1.5")), table("", 12, |i| format!("{i}.5")));
    let named = table("id,c", 12, |i| format!("{},{i}.5", mouse(13 - i)));
    for files in [[&x, &y], [&transposed(&x), &y], [&x, &named], [&named, &transposed(&x)]] {
        let read = read(&files);
        assert_paired(&read, 12);
        assert_warns(&read.warnings, &["no sample IDs", "matched by position"]);
    }
    assert_eq!(read(&[&x, &y]).x.values[[0, 9]], 10.5);
    assert_mentions(&refusal(&[&x, &(y.clone() + "1.5\n")]), &["13 samples", "12 samples"]);
    assert_mentions(
        &refusal(&[x_with(mouse), y_with(mouse), y]),
        &["adjust has no sample IDs", "same order"],
    );
}

#[test]
fn numbers_that_only_seem_to_line_up_are_refused() {
    let from = |first: usize, name: &str| {
        table(&format!(",{name}"), 12, |i| format!("{},1.5", i + first - 1))
    };
    assert_mentions(
        &refusal(&[from(0, "a"), from(1, "c")]),
        &["row numbers", "from 0 in x and from 1 in y"],
    );
    assert_warns(&read(&[from(1, "a"), from(1, "c")]).warnings, &["by position"]);

    let as_floats = table("mouse,c", 12, |i| format!("{}.0,1.5", 113 - i));
    assert_mentions(
        &refusal(&[x_with(|i| (100 + i).to_string()), as_floats]),
        &["'mouse' looks like the sample IDs"],
    );
}
