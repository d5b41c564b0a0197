//! Groups and kinship matrices.

use amcr_formats::input::{Array, Gathered, Origin, Relatedness, Values, gather_samples};
use ndarray::Array2;

use crate::support::*;
use crate::writers::{gzip, workbook, zstd};

/// Of the samples m01 to m12, in threes.
const THREES: [usize; 12] = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3];

fn with_ids(
    id: impl Fn(usize) -> String,
    related: &[(&str, &dyn AsRef<[u8]>)],
) -> Result<Gathered, String> {
    let x = table("id,a", 12, |i| format!("{},{i}.5", id(13 - i)));
    gather(&[&[("x", &x as _), ("y", &x as _)], related].concat(), |_| {})
}

fn with(related: &[(&str, &dyn AsRef<[u8]>)]) -> Result<Gathered, String> {
    with_ids(|i| format!("m{i:02}"), related)
}

#[track_caller]
fn groups(read: Result<Gathered, String>) -> Vec<usize> {
    match read.unwrap_or_else(|message| panic!("{message}")).relatedness {
        Some(Relatedness::Groups(groups)) => groups,
        _ => panic!("no groups"),
    }
}

#[track_caller]
fn kinship(read: Result<Gathered, String>) -> Array2<f64> {
    match read.unwrap_or_else(|message| panic!("{message}")).relatedness {
        Some(Relatedness::Kinship(kinship)) => kinship,
        _ => panic!("no kinship"),
    }
}

/// Of 14 samples, last first. `row` has `{id}`, `{n}` for its number, and `{g}` for its group's.
fn list(header: &str, row: &str) -> String {
    table(header, 14, |line| {
        let i = 15 - line;
        let row = row.replace("{id}", &format!("m{i:02}")).replace("{n}", &i.to_string());
        row.replace("{g}", &(i.div_ceil(3)).to_string())
    })
}

#[test]
fn groups_are_read_however_they_are_listed() {
    for text in [
        list("sample\tdonor", "{id}\tD{g}"),
        list("", "{id} D{g}"),
        list("", "{id},{g}"),
        list("mouse;mother", "{id};{g}"),
        list("donor,sample", "D{g},{id}"),
        list("\"donor\"", "\"{id}\" \"D{g}\""),
        list("\"sample\" \"donor\"", "\"{n}\" \"{id}\" \"D{g}\""),
        list(",sample,mother", "{n},{id},D{g}"),
        list("Table S2\nsample,tissue,Donor ID,age", "{id},liver,D{g},{n}"),
        list("", "F{g} {id} 0 0 1 -9"),
        list("", "F{g} {id}"),
        list("", "0 {id} cluster{g}"),
        list("#FID\tIID\tSEX\tbmi", "F{g}\t{id}\tNA\t2{n}"),
        list("FID IID donor", "{id} {id} D{g}"),
        list("", "0_{id}\tD{g}"),
        transposed(&list("sample,donor", "{id},{g}")),
    ] {
        let read = with(&[("related", &text)]).map_err(|message| format!("{message}\n{text}"));
        assert_eq!(groups(read), THREES, "{text}");
    }
    let sheet = workbook(&[("donors", &list("sample\tdonor", "{id}\t{g}"))]);
    assert_eq!(groups(with(&[("related", &sheet)])), THREES);
}

#[test]
fn numbers_are_labels() {
    let id = |i: usize| (100 + i).to_string();
    let donors =
        table("", 12, |i| format!("{} {}", id(i), ["1.1", "1.10", "0", "00"][(i - 1) / 3]));
    assert_eq!(groups(with_ids(id, &[("related", &donors)])), THREES);
    let fam = table("", 12, |i| format!("{} {} 0 0 2 -9", 100 + i.div_ceil(3), id(i)));
    assert_eq!(groups(with_ids(id, &[("related", &fam)])), THREES);
}

#[test]
fn family_0_is_no_family() {
    let fam = list("", "{g} {id} 0 0 1 -9").replace("\n2 ", "\n0 ");
    let files = [("related.fam", &fam as _), ("related.bed", &"" as _), ("related.bim", &"" as _)];
    assert_eq!(groups(with(&files)), [0, 0, 0, 1, 2, 3, 4, 4, 4, 5, 5, 5]);
    let read = with(&[("related", &list("", "0 {id} 0 0 1 -9"))]).unwrap();
    assert_warns(&read.samples.warnings, &["no two of the fit's samples share a group"]);
    assert_eq!(read.samples.readings["related"]["format"], "groups");
}

#[test]
fn groups_that_are_incomplete_or_unclear_are_refused() {
    let donors = list("sample,donor", "{id},D{g}");
    for (text, part) in [
        (
            donors.replace("m05,D2\n", "").replace("m07,D3", "m07,NA"),
            "2 samples of the fit: m05, m07",
        ),
        (donors.clone() + "m01,D9\n", "'m01' is in 'D1' and in 'D9'"),
        (list("sample,donor,family", "{id},D{n},F{g}"), "could be the groups: donor, family"),
        (list("sample,a,b", "{id},D{n},F{g}"), "could be the groups: a, b"),
        (list("#IID\tSEX", "{id}\t1"), "no donors or families"),
        (list("", "{id}"), "no donors or families"),
        (list("", "{id},same"), "in one group"),
        (list("#IID1\tIID2\tKINSHIP", "{id}\tm01\t0.25"), "pairs of samples"),
    ] {
        assert_mentions(&with(&[("related", &text)]).err().expect(&text), &[part]);
    }
}

/// Differs for every pair. Samples count from 1.
fn entry(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { (i.min(j) * 20 + i.max(j)) as f64 / 1000.0 }
}

fn expected() -> Array2<f64> {
    Array2::from_shape_fn((12, 12), |(i, j)| entry(i + 1, j + 1))
}

/// Of 14 samples, with the rows in the reverse order of the columns.
fn matrix(id: impl Fn(usize) -> String) -> String {
    let header = (1..=14).fold("id".to_owned(), |line, j| format!("{line},{}", id(j)));
    table(&header, 14, |i| {
        (1..=14).fold(id(15 - i), |line, j| format!("{line},{}", entry(15 - i, j)))
    })
}

#[test]
fn a_kinship_matrix_is_put_in_the_order_of_the_samples() {
    let text = matrix(|i| format!("m{i:02}"));
    let digest = |text: &str| with(&[("related", &text)]).unwrap().relatedness.unwrap().digest();
    for saved in [&text, &text[2..], &text[3..].replace(',', " "), &transposed(&text)] {
        assert_eq!(kinship(with(&[("related", &saved)])), expected(), "{saved}");
        assert_eq!(digest(saved), digest(&text));
    }
    assert_ne!(digest(&text.replace("0.022", "0.5")), digest(&text));
    let id = |i: usize| (100 + i).to_string();
    for saved in [&matrix(id), &matrix(id)[2..], &matrix(id)[3..]] {
        assert_eq!(kinship(with_ids(id, &[("related", &saved)])), expected(), "{saved}");
    }
    let rounded = kinship(with(&[("related", &text.replacen("0.022", "0.021", 1))]));
    assert_eq!([rounded[[0, 1]], rounded[[1, 0]]], [0.0215; 2]);
}

#[test]
fn a_faulty_kinship_matrix_is_refused_with_its_samples() {
    let text = matrix(|i| format!("m{i:02}"));
    for (text, part) in [
        (text.replacen("0.022", "0.025", 1), "not symmetric: 'm02' has 0.025 with 'm01'"),
        (text.replacen("0.022", "NA", 1), "of 'm02' and 'm01' is missing"),
        (text.replace("0.022", "high"), "is 'high', and it lacks 1 more value"),
        (text.replace("m04", "other"), "no kinship for 1 sample of the fit: m04"),
        (text.replace("m04", "m05"), "'m05' comes twice"),
        (text.replace(",1,", ",0,"), "diagonal is not positive for m01, m02"),
        (table("", 14, |_| ["0.5"; 14].join(" ")), "no sample IDs"),
        (table("", 12, |_| ["0.5"; 14].join(" ")), "12 rows and 14 columns"),
    ] {
        assert_mentions(&with(&[("related", &text)]).err().expect(part), &[part]);
    }
}

#[test]
fn plinks_matrix_is_read_in_every_shape() {
    let rel = |cell: fn(usize, usize) -> Option<f64>| {
        let cells = |i| (1..=14).rev().filter_map(move |j| Some(cell(15 - i, j)?.to_string()));
        table("", 14, |i| cells(i).collect::<Vec<_>>().join("\t"))
    };
    let triangle = rel(|i, j| (j >= i).then(|| entry(i, j)));
    let square0 = rel(|i, j| Some(if j >= i { entry(i, j) } else { 0.0 }));
    for text in [&rel(|i, j| Some(entry(i, j))), &triangle, &square0] {
        for ids in [list("", "F{g}\t{id}"), list("#FID\tIID", "0\t{id}"), list("#IID", "{id}")] {
            let ids = ("related.rel.id", &ids as _);
            assert_eq!(kinship(with(&[("related.rel", text), ids])), expected());
            for (name, compress) in
                [("related.rel.gz", gzip as fn(&_) -> _), ("related.rel.zst", zstd)]
            {
                assert_eq!(kinship(with(&[(name, &compress(text.as_bytes())), ids])), expected());
            }
        }
    }
    let refusal =
        |ids: &str| with(&[("related.rel", &triangle), ("related.rel.id", &ids)]).err().unwrap();
    assert_mentions(&refusal(&(list("", "0 {id}") + "0 m15\n")), &["14 rows", "15 samples"]);
    assert_mentions(&refusal("0 m01\n"), &["more than 1 row"]);
    assert_mentions(&with(&[("related.rel", &triangle)]).err().unwrap(), &["no related.rel.id"]);
}

proptest::proptest! {
    #[test]
    fn a_damaged_file_never_panics(
        kind in 0..4usize,
        cuts in proptest::collection::vec((0..1500usize, 0..40usize, "[\n,\t #\"0.-]{0,3}"), 1..4),
    ) {
        let mut text = [
            list("sample,donor", "{id},D{g}"),
            list("", "F{g} {id} 0 0 1 -9"),
            list("#FID IID SEX", "F{g} {id} 1"),
            matrix(|i| format!("m{i:02}")),
        ][kind].clone();
        for (at, length, instead) in cuts {
            let at = at % text.len();
            text.replace_range(at..text.len().min(at + length), &instead);
        }
        let _ = with(&[("related", &text)]);
        let _ = with(&[("adjust.cov", &text)]);
        let _ = with(&[("related.rel", &"1\n0 1\n"), ("related.rel.id", &text)]);
    }
}

#[test]
fn arrays_go_by_id_or_else_by_position() {
    let ids = || (1..=12).rev().map(|i| format!("m{i:02}"));
    let read = |related: Array| {
        let x = || Origin::Array(Array::new(Array2::ones((12, 2))).with_ids(ids()));
        gather_samples(x(), x(), None, Some(Origin::Array(related)), &selection())
            .map_err(|error| error.to_string())
    };
    let reversed = Array::new(Array2::from_shape_fn((12, 12), |(i, j)| entry(12 - i, 12 - j)));
    assert_eq!(kinship(read(reversed.clone())), expected());
    assert_eq!(kinship(read(reversed.with_ids(ids()))), expected());
    assert_eq!(
        kinship(read(Array::new(expected()).with_ids(ids().collect::<Vec<_>>().into_iter().rev()))),
        expected()
    );
    let donors = Values::Text(THREES.map(|group| Some(format!("D{group}"))).to_vec());
    assert_eq!(groups(read(Array::of_variables([("donor", donors)]).with_ids(ids()))), THREES);
    let numbers = Array2::from_shape_fn((12, 1), |(i, _)| THREES[i] as f64);
    assert_eq!(groups(read(Array::new(numbers))), THREES);
}
