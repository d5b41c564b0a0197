use ndarray::{Array2, array, s};

use super::{Hidden, Normalise, Relatives, Remedies, ancestry, depths, kinship};
use crate::data::{Input, Prepared, Status};
use crate::testing::{Study, random_matrix};

fn fitted_and_held_out(prepared: &Prepared) -> [Vec<f64>; 2] {
    let (x, y) = (&prepared.data.covariates, &prepared.data.responses);
    let fitted = (0..x.count()).flat_map(|j| x.unit(j).to_vec());
    let fitted = fitted.chain((0..y.count()).flat_map(|k| y.unit(k).to_vec()));
    [fitted.collect(), (0..y.count()).flat_map(|k| y.held_out(k).to_vec()).collect()]
}

#[test]
fn no_remedy_lets_a_held_out_response_reach_a_fold() {
    let mut study = Study::linked(1, 60, 80, 30);
    study.y.mapv_inplace(|value| (4.0 + value / 2.0).exp().round() + 1.0);
    let statuses = [Status::Used; 80];
    let (components, relatives) =
        (ancestry(study.x.view().into(), &statuses, 2), kinship(study.x.view().into(), &statuses));
    let remedies = Remedies {
        normalise: Some(Normalise::CountsThenRank),
        ancestry: Some(components.view()),
        hidden: Some(Hidden::Count(2)),
        relatives: Some(&relatives),
    };
    let mut changed = study.y.clone();
    changed.slice_mut(s![..10, 45..]).fill(0.0);
    let fold = |y| {
        let input = Input::new(study.x.view(), y).with_remedies(remedies);
        let [fitted, held_out] =
            [0..45, 45..60].map(|part| input.of_samples(&Vec::from_iter(part)));
        fitted_and_held_out(&Prepared::holding_out(&fitted, &held_out).unwrap())
    };
    let ([fitted, held_out], [same, other]) = (fold(study.y.view()), fold(changed.view()));
    assert!(fitted == same && held_out != other);
}

#[test]
fn a_held_out_value_gets_the_score_of_the_fitted_values_that_it_equals() {
    let y = array![[5., 1., 1., 9., f64::NAN, 2., 7., 8., 3., 4., 6., 1., 9., 100.]];
    let x = random_matrix(1, 1, 14);
    let remedies = Remedies { normalise: Some(Normalise::Rank), ..Remedies::default() };
    let input = Input::new(x.view(), y.view()).with_remedies(remedies);
    let [fitted, held_out] = [0..11, 11..14].map(|part| input.of_samples(&Vec::from_iter(part)));
    let y = &Prepared::holding_out(&fitted, &held_out).unwrap().data.responses;
    let (fitted, held_out) = (y.unit(0), y.held_out(0));
    assert_eq!((fitted[1], fitted[4]), (fitted[2], 0.0));
    assert!((held_out[0] - fitted[1]).abs() < 1e-15 && (held_out[1] - fitted[3]).abs() < 1e-15);
    assert!(held_out[2] > fitted[3] && held_out[2].is_finite());
}

#[test]
fn where_every_response_has_a_zero_depth_is_the_total() {
    let counts = array![[0., 8., 4., 0.], [2., 0., 4., 0.], [2., 8., 0., 0.]];
    let found = depths(&counts.outer_iter().collect::<Vec<_>>(), &[0, 1, 2, 3]);
    assert!(
        found.iter().zip([0.5, 2.0, 1.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-12),
        "{found:?}"
    );
}

#[test]
fn groups_whiten_as_their_matrix_does_and_the_share_is_recovered() {
    let groups: Vec<_> = (0..150).map(|i| i * i % 97).collect();
    let (of_groups, own) = (random_matrix(1, 200, 97), random_matrix(2, 200, 150));
    let y = Array2::from_shape_fn((200, 150), |(k, i)| {
        0.8 * of_groups[[k, groups[i]]] + 0.6 * own[[k, i]]
    });
    let (x, terms) = (random_matrix(3, 5, 150), random_matrix(4, 2, 150));
    let matrix =
        Array2::from_shape_fn((150, 150), |(i, j)| 0.5 * f64::from(groups[i] == groups[j]));
    let [a, b] =
        [Relatives::of_kinship(matrix.view()), Relatives::of_groups(groups)].map(|relatives| {
            let remedies = Remedies { relatives: Some(&relatives), ..Remedies::default() };
            let input = Input::new(x.view(), y.view()).adjusted_for(terms.view());
            Prepared::of(&input.with_remedies(remedies)).unwrap()
        });
    assert!((a.learnt().related_share.unwrap() - 0.64).abs() < 0.02);
    let ([a, _], [b, _]) = (fitted_and_held_out(&a), fitted_and_held_out(&b));
    assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-5));
}

#[test]
fn groups_that_the_adjustment_has_taken_out_are_left_alone() {
    let study = Study::linked(2, 40, 10, 5);
    let relatives = Relatives::of_groups(vec![0; 40]);
    let remedies = Remedies { relatives: Some(&relatives), ..Remedies::default() };
    let prepared = Prepared::of(&study.input().with_remedies(remedies)).unwrap();
    assert_eq!(prepared.learnt().related_share, Some(0.0));
}

#[test]
fn a_pedigree_that_joins_everyone_is_cut_at_its_weakest_ties() {
    let kinship = Array2::from_shape_fn((40, 40), |(i, j)| match i.abs_diff(j) {
        0 => 1.0,
        _ if i / 4 == j / 4 => 0.5,
        _ => 0.25,
    });
    let families = Relatives::of_kinship(kinship.view()).families(&Vec::from_iter(0..40));
    assert_eq!(families, Vec::from_iter((0..40).step_by(4).map(|i| Vec::from_iter(i..i + 4))));
}
