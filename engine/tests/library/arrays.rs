//! Arrays are checked at the door, and then fitted as files are.

use std::fs;

use amcr_engine::ndarray::{Array2, Axis, ShapeBuilder, s};
use amcr_engine::{
    Array, ArrayBuilder, Canceller, Dataset, ErrorKind, Filters, Missing, Sources, Values, fit,
};

use crate::support::*;

fn example_as_array(name: &str) -> Array {
    let text = fs::read_to_string(example(name)).unwrap();
    let mut rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let (header, rows) = (rows.next().unwrap(), rows.rev().collect::<Vec<_>>());
    let value = |(i, j): (usize, usize)| rows[i][j + 1].parse().unwrap();
    Array::new(Array2::from_shape_fn((rows.len(), header.len() - 1), value))
        .with_ids(rows.iter().map(|row| row[0]))
        .with_names(header[1..].iter().copied())
}

#[test]
fn arrays_in_another_order_give_the_tables_of_their_files() {
    let fitted = |x: amcr_engine::Source, y: amcr_engine::Source| {
        fit(Dataset::read(Sources::new(x, y), &Filters::default()).unwrap(), &defaults()).unwrap()
    };
    let files = fitted(example("x.tsv").into(), example("y.tsv").into());
    let (x, y) = (example_as_array("x.tsv"), example_as_array("y.tsv"));
    assert_same_tables(&files, &fitted(x.into(), y.clone().into()));
    assert_same_tables(&files, &fitted(example("x.tsv").into(), y.into()));
}

#[test]
fn the_layout_in_memory_changes_nothing() {
    let (x, y) = study(50, 12);
    let expected = fit(dataset((x.clone(), y.clone())), &defaults()).unwrap();
    let mut by_column = Array2::zeros(x.dim().f());
    by_column.assign(&x);
    let mut within_larger = noise(3, 60, 10);
    within_larger.slice_mut(s![4..54, ..]).assign(&x);
    let mut backwards = x.slice(s![..;-1, ..]).as_standard_layout().into_owned();
    backwards.invert_axis(Axis(0));
    for x in [by_column, within_larger.slice_move(s![4..54, ..]), backwards] {
        assert_same_tables(&expected, &fit(dataset((x, y.clone())), &defaults()).unwrap());
    }
}

#[test]
fn shapes_that_disagree_are_refused() {
    let (x, y) = study(30, 4);
    let with_y = |other: Array| Dataset::from_arrays(Array::new(x.clone()), other);
    assert_refused(with_y(Array::new(noise(1, 29, 4))), &["30", "29"]);
    assert_refused(with_y(Array::new(y.t().to_owned())), &["30", "4"]);
    assert_refused(with_y(Array::new(Array2::zeros((0, 4)))), &["y: it has no rows"]);
    assert_refused(with_y(Array::new(Array2::zeros((30, 0)))), &["y: it has no columns"]);
    assert_refused(with_y(Array::new(y.clone()).with_names(["a"])), &["4 columns and 1 name"]);
    assert_refused(with_y(Array::new(y.clone()).with_ids(["a"])), &["30 rows and 1 sample ID"]);
    let ragged = [("a", Values::Numbers(vec![1.0; 30])), ("b", Values::Numbers(vec![1.0; 3]))];
    assert_refused(with_y(Array::of_variables(ragged)), &["column 2 has 3 values"]);
    let adjusted = Sources::new(x.clone(), y).adjusted_for(noise(1, 7, 2));
    assert_refused(Dataset::read(adjusted, &Filters::default()), &["adjust", "7"]);
}

#[test]
fn values_that_cannot_be_fitted_are_refused_with_their_place() {
    for (value, fault) in
        [(f64::INFINITY, "infinite"), (f64::NEG_INFINITY, "infinite"), (1e200, "too large")]
    {
        for role in 0..3 {
            let mut matrices = [noise(1, 30, 3), noise(2, 30, 3), noise(3, 30, 3)];
            matrices[role][[7, 2]] = value;
            let [x, y, adjust] = matrices;
            let read = Dataset::read(Sources::new(x, y).adjusted_for(adjust), &Filters::default());
            let place = format!("{}: row 8, column 3", ["x", "y", "adjust"][role]);
            assert_refused(read, &[&place, fault]);
        }
    }
}

#[test]
fn every_nan_is_a_missing_value() {
    let (mut x, y) = study(40, 4);
    x[[3, 0]] = f64::NAN;
    // R's NA, and a NaN with every bit set.
    (x[[4, 1]], x[[5, 2]]) = (f64::from_bits(0x7ff0_0000_0000_07a2), f64::from_bits(u64::MAX));
    let read = |missing| {
        Dataset::read(
            Sources::new(x.clone(), y.clone()),
            &Filters { missing, ..Filters::default() },
        )
    };
    assert!(read(Missing::Mean).unwrap().warnings()[0].contains("3 missing values"));
    assert_eq!(read(Missing::Drop).unwrap().samples().len(), 37);
    assert_refused(read(Missing::Error), &["x", "missing"]);
}

#[test]
fn text_can_be_adjusted_for_and_cannot_be_a_response() {
    let (x, mut y) = study(60, 4);
    y.slice_mut(s![..;2, 0]).mapv_inplace(|value| value + 10.0);
    let batch = (0..60).map(|i| Some(["1", "2"][i % 2].to_owned())).collect();
    let batch = Array::of_variables([("batch", Values::Text(batch))]);
    let sources = Sources::new(x.clone(), y).adjusted_for(batch.clone());
    let outcome = fit(Dataset::read(sources, &Filters::default()).unwrap(), &defaults()).unwrap();
    let effect = outcome.table("adjustment_effects").unwrap().numbers("beta").unwrap()[0].unwrap();
    assert!((effect.abs() - 10.0).abs() < 0.5, "{effect}");
    assert_refused(
        Dataset::from_arrays(Array::new(x), batch),
        &["y: the column 'batch' holds text"],
    );
}

#[test]
fn a_column_of_text_or_a_repeated_name_is_refused() {
    let (x, y) = study(30, 2);
    let mixed =
        [("a", Values::Numbers(vec![1.0; 30])), ("b", Values::Text(vec![Some("1".into()); 30]))];
    let mixed = Dataset::from_arrays(Array::of_variables(mixed), Array::new(y.clone()));
    assert_refused(mixed, &["x: the column 'b' holds text"]);
    let repeated = Dataset::from_arrays(Array::new(x), Array::new(y).with_names(["a", "a"]));
    assert_refused(repeated, &["y: it has duplicate column names: ", "a"]);
}

#[test]
fn whole_numbers_that_are_packed_as_they_come_give_the_tables_and_warnings_of_doubles() {
    let (x, mut y) = study(60, 4);
    let mut x = x.mapv(|value| (value + 1.0).round().clamp(0.0, 2.0));
    y.column_mut(0).scaled_add(3.0, &x.column(1));
    x[[5, 1]] = -1.0;
    for na_value in [vec![], vec!["-1".to_owned()]] {
        let mut builder = ArrayBuilder::new("x", x.dim(), true).unwrap();
        x.columns().into_iter().for_each(|column| builder.push_numbers(column.iter().copied()));
        let filters = Filters { na_value, ..Filters::default() };
        let [packed, doubles] = [builder.finish(), Array::new(x.clone())].map(|x| {
            fit(Dataset::read(Sources::new(x, y.clone()), &filters).unwrap(), &defaults()).unwrap()
        });
        assert_same_tables(&packed, &doubles);
        assert_eq!(packed.warnings(), doubles.warnings());
        let expected =
            if filters.na_value.is_empty() { "-1 was read as" } else { "1 missing value" };
        assert!(packed.warnings()[0].contains(expected), "{:?}", packed.warnings());
    }
}

#[test]
fn reading_stops_when_it_is_cancelled() {
    let canceller = Canceller::default();
    let own = canceller.clone();
    let sources =
        Sources::new(example("x.tsv"), example("y.tsv")).observed_by(move |_| own.cancel());
    let read = canceller.watch(|| Dataset::read(sources, &Filters::default()));
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn too_little_to_fit_is_refused() {
    assert_refused(fit(dataset(study(9, 3)), &defaults()), &["at least 10 samples"]);
    let constant = (Array2::ones((20, 2)), noise(1, 20, 2));
    assert_refused(fit(dataset(constant), &defaults()), &["no covariate is left"]);
}
