//! Mistakes that only the user can put right, so the check must say where they are.

use amcr_engine::ndarray::{Axis, s};

use crate::studies::{Draw, Study, numbers, words};

fn study() -> Study {
    Draw::new(1).study(80, 100, 40)
}

#[test]
fn one_pair_of_twins_is_named() {
    let mut study = study();
    let twin = study.x.row(4).to_owned();
    study.x.row_mut(70).assign(&twin);
    let check = study.check("related_samples");
    assert_eq!(check.samples, ["5", "71"]);
    assert!(check.message.contains("5 with 71 (1.00)"), "{}", check.message);
}

#[test]
fn distant_and_empty_samples_are_named() {
    let mut study = study();
    study.y.row_mut(6).mapv_inplace(|value| 4.0 * value);
    study.y.row_mut(30).mapv_inplace(|value| -3.0 * value);
    study.x.row_mut(11).fill(0.0);
    let check = study.check("outlying_samples");
    assert_eq!(check.samples, ["7", "12", "31"]);
    assert!(check.message.contains("hardly a value but zero (12)"), "{}", check.message);
}

#[test]
fn a_response_is_known_in_other_units_and_with_fewer_digits() {
    let mut study = study();
    let copy = study.y.column(2).mapv(|value| (1000.0 * (7.0 - 2.0 * value)).round() / 1000.0);
    study.x.column_mut(50).assign(&copy);
    let weight = numbers(study.y.column(9).to_vec());
    let study = study.adjusted_for("weight", weight);
    assert_eq!(study.check("shared_variables").variables, ["y3", "x51", "y10", "weight"]);
}

#[test]
fn a_response_is_known_by_its_name_after_a_transformation() {
    let study = study();
    let logarithms = numbers(study.y.column(0).mapv(|value| (6.0 + value).ln()));
    let unrelated = numbers(Draw::new(2).normal(80, 1));
    let study = study.adjusted_for("y1", logarithms).adjusted_for("y2", unrelated);
    assert_eq!(study.check("shared_variables").variables, ["y1"]);
}

#[test]
fn genotypes_as_responses_are_noticed() {
    let Study { x, y, .. } = study();
    assert_eq!(Study::new(y, x).codes(), ["swapped_roles"]);
}

#[test]
fn a_code_is_found_in_each_input() {
    let mut study = study();
    (study.x[[1, 20]], study.y[[2, 30]]) = (-9.0, -999.0);
    let ages = numbers((0..80).map(|i| if i == 3 { -99.0 } else { f64::from(20 + i) }));
    let check = study.adjusted_for("age", ages).check("missing_code");
    assert_eq!(check.variables, ["x21", "y31", "age"]);
    assert_eq!(check.samples, ["2", "3", "4"]);
    assert!(check.message.ends_with("`na_value: -9` `na_value: -999` `na_value: -99`"));
}

#[test]
fn a_misspelt_level_is_named_with_the_one_that_it_resembles() {
    let site = |i: usize| if i == 8 { "Glasgwo" } else { ["Glasgow", "Galway", "Leeds"][i % 3] };
    let check = study().adjusted_for("site", words((0..80).map(site))).check("lone_level");
    assert!(
        check.message.starts_with("only 9 has 'Glasgwo' for 'site', which resembles 'Glasgow'")
    );
}

#[test]
fn labels_that_are_shifted_by_one_leave_nothing_to_find() {
    let mut study = Draw::new(1).study(120, 1000, 300);
    study.y = study.y.select(Axis(0), &Vec::from_iter((1..120).chain([0])));
    assert_eq!(study.codes(), ["nothing_found"]);
    // A small study may well have nothing.
    assert_eq!(Study::new(study.x, study.y.slice_move(s![.., ..20])).checks(), []);
}
