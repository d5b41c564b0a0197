//! What looks like a fault, and does no harm.

use amcr_engine::Remedies;
use amcr_engine::ndarray::{Array2, s};
use rand::RngExt;

use crate::studies::{Draw, Study, fix, numbers, words};

#[track_caller]
fn assert_silent(draw: impl Fn(&mut Draw) -> Study) {
    (1..=5).for_each(|seed| assert_eq!(draw(&mut Draw::new(seed)).checks(), [], "seed {seed}"));
}

#[test]
fn no_check_fires_at_any_size() {
    for (n, p, q) in [(10, 1, 1), (12, 50, 3), (40, 300, 100), (120, 1000, 300), (2000, 60, 20)] {
        assert_silent(|draw| draw.study(n, p, q));
    }
}

#[test]
fn linkage_is_neither_ancestry_nor_kinship_in_any_order() {
    for block_of in [|j| j / 50, |j| j % 8] as [fn(usize) -> usize; 2] {
        assert_silent(|draw| {
            let (leads, own) = (draw.genotypes(100, 8), draw.genotypes(100, 400));
            let x = Array2::from_shape_fn((100, 400), |(i, j)| match draw.0.random_bool(0.85) {
                true => leads[[i, block_of(j)]],
                false => own[[i, j]],
            });
            Study::new(x, 1.5 * leads + draw.normal(100, 8))
        });
    }
}

#[test]
fn ancestry_that_moves_no_response_is_no_fault() {
    assert_silent(|draw| {
        let frequency = |i: usize, j: usize| if (i + j).is_multiple_of(2) { 0.25 } else { 0.6 };
        let x = Array2::from_shape_fn((150, 300), |(i, j)| draw.genotype(frequency(i, j)));
        Study::new(x, draw.normal(150, 50))
    });
}

#[test]
fn samples_with_many_missing_calls_are_not_relatives() {
    assert_silent(|draw| {
        let mut study = draw.study(100, 600, 20);
        study.x.slice_mut(s![..2, 20..300]).fill(f64::NAN);
        study
    });
}

#[test]
fn a_large_adjustment_makes_neither_relatives_nor_outliers() {
    assert_silent(|draw| {
        let pairs = words((0..80).map(|i| format!("pair{}", i / 2)));
        draw.study(80, 500, 60).adjusted_for("pair", pairs)
    });
}

#[test]
fn a_dose_in_whole_numbers_and_counts_at_one_depth_are_quantities() {
    assert_silent(|draw| {
        let mut study = draw.study(120, 40, 40);
        study
            .y
            .indexed_iter_mut()
            .for_each(|((i, _), v)| *v = (60.0 + 5.0 * (*v + (i % 5) as f64)).round());
        study.adjusted_for("dose", numbers((0..120).map(|i| (i % 5) as f64)))
    });
}

#[test]
fn minus_nine_among_its_neighbours_is_a_number() {
    assert_silent(|draw| {
        draw.study(60, 10, 5)
            .adjusted_for("celsius", numbers((0..60).map(|i| f64::from(i % 40 - 9))))
    });
}

#[test]
fn fix_and_strict_change_nothing_in_a_sound_study() {
    let study = Draw::new(1).study(100, 200, 30);
    let (plain, fixed) =
        (study.fit(Remedies::default()), study.fit(Remedies { strict: true, ..fix() }));
    let (plain, fixed) = (plain.unwrap(), fixed.unwrap());
    assert!(plain.counts().coefficients >= 25 && fixed.fixes().is_empty());
    assert!(plain.table_names().all(|name| plain.table(name) == fixed.table(name)));
}
