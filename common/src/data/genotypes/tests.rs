//! Packed genotypes against the same values held as doubles.

use std::collections::HashSet;
use std::sync::Arc;

use ndarray::{Array2, Axis};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Genotypes;
use crate::data::remedies::{Relatives, Remedies, kinship};
use crate::data::{Columns, Input, Prepared, Status};
use crate::kernels::{Residual, Shortlist, arch, dot, on_each_instruction_set};
use crate::packed::{Packed, Stored};
use crate::testing::{DEFAULT, InOrder, PAPER, random_matrix, random_variables, seeded};
use crate::{Fit, Folds, cross_validate};

#[derive(Clone, Copy, Debug)]
enum Kin {
    None,
    Groups,
    Matrix,
}

struct Cohort {
    dense: Array2<f64>,
    packed: Stored,
    y: Array2<f64>,
    terms: Array2<f64>,
    relatives: Option<Relatives>,
}

impl Cohort {
    /// Linked variants with gaps. Among them are copies, a mirror, a constant, a singleton, one that
    /// is an adjuster, and one that nearly is.
    fn new(seed: u64, (n, p): (usize, usize), has_dosages: bool, kin: Kin) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut x = Array2::<f64>::zeros((p, n));
        for j in 0..p {
            let frequency = random.random_range(0.03..0.9);
            for i in 0..n {
                let mut allele = || f64::from(random.random_bool(frequency));
                let fresh = allele() + allele();
                let is_fresh = j % 4 == 0 || random.random_bool(0.2);
                x[[j, i]] = if is_fresh { fresh } else { x[[j - 1, i]] };
            }
        }
        let mut y = random_matrix(!seed, 12, n);
        for (k, mut response) in y.outer_iter_mut().enumerate() {
            response.scaled_add(1.5, &x.row(20 + 3 * k));
        }
        let mut terms = random_matrix(seed ^ 1, 4, n);
        terms.row_mut(0).assign(&x.row(0));
        terms.row_mut(1).zip_mut_with(&x.row(4), |noise, call| *noise = call + 1e-3 * *noise);
        for ((j, _), value) in x.indexed_iter_mut().filter(|((j, _), _)| *j >= 8) {
            if has_dosages && j % 3 > 0 {
                let steps = [100.0, 1000.0, 65535.0, 7.3][j % 4];
                *value = ((*value * 0.9 + random.random_range(0.0..0.2)) * steps).round() / steps;
            }
            if j % 5 < 2 && random.random_bool(0.1) {
                *value = f64::NAN;
            }
        }
        let (copy, mirror) = (x.row(10).to_owned(), 2.0 - &x.row(15));
        x.row_mut(12).assign(&copy);
        x.row_mut(17).assign(&mirror);
        x.row_mut(18).fill(1.0);
        x.row_mut(19).indexed_iter_mut().for_each(|(i, value)| *value = f64::from(i == 3));
        let relatives = match kin {
            Kin::None => None,
            Kin::Groups => Some(Relatives::of_groups((0..n).map(|i| i / 3).collect())),
            Kin::Matrix => Some(kinship(x.view().into(), &vec![Status::Used; p])),
        };
        for (i, mut sample) in y.axis_iter_mut(Axis(1)).enumerate() {
            sample += ((i / 3) as f64).sin() + x[[8, i]].max(0.0);
        }
        let mut packed = Packed::new(n);
        x.outer_iter().for_each(|row| packed.push(&row.to_vec()));
        Self { dense: x, packed: Stored::Packed(Arc::new(packed)), y, terms, relatives }
    }

    /// As doubles, and packed.
    fn inputs(&self) -> [Input<'_>; 2] {
        let remedies = Remedies { relatives: self.relatives.as_ref(), ..Remedies::default() };
        [self.dense.view().into(), self.packed.view()].map(|x| {
            Input::of_stored(x, self.y.view())
                .adjusted_for(self.terms.view())
                .with_remedies(remedies)
        })
    }

    /// With every fifth sample held out.
    fn folds(&self) -> [Prepared; 2] {
        let (held_out, fitted): (Vec<_>, Vec<_>) = (0..self.y.ncols()).partition(|i| i % 5 == 1);
        let folds = self.inputs().map(|input| {
            Prepared::holding_out(&input.of_samples(&fitted), &input.of_samples(&held_out)).unwrap()
        });
        assert_eq!(
            folds.each_ref().map(|fold| fold.data.covariates.packed().is_some()),
            [false, true]
        );
        folds
    }
}

#[track_caller]
fn assert_close(a: &[f64], b: &[f64]) {
    assert_eq!(a.len(), b.len());
    for (a, b) in a.iter().zip(b) {
        assert!((a - b).abs() < 1e-9 * a.abs().max(1.0), "{a} is not {b}");
    }
}

fn assert_same_fit(dense: &Fit, packed: &Fit) {
    assert!(dense.responses.iter().any(|response| !response.covariates.is_empty()));
    for pair in dense.responses.iter().zip(&packed.responses) {
        let [a, b] = <[_; 2]>::from(pair).map(|response| {
            let effects = response.covariates.iter().chain(&response.neighbours);
            let effects =
                effects.flat_map(|e| [e.column as f64, e.estimate, e.std_error().unwrap_or(0.0)]);
            let rest = [response.intercept, response.r2, response.conditional_variance];
            effects.chain(rest).chain(response.adjustment.clone()).collect::<Vec<_>>()
        });
        assert_close(&a, &b);
    }
}

fn shapes() -> impl Strategy<Value = ((usize, usize), Kin)> {
    prop_oneof![
        ((40..140_usize, 60..100_usize), Just(Kin::None)),
        ((500..1100_usize, 60..100_usize), prop_oneof![Just(Kin::None), Just(Kin::Groups)]),
        ((40..50_usize, 401..420_usize), Just(Kin::Matrix)),
    ]
}

proptest! {
    #![proptest_config(seeded(18))]

    #[test]
    fn they_are_prepared_as_doubles_are(seed: u64, (size, kin) in shapes(), has_dosages: bool) {
        let [dense, packed] = Cohort::new(seed, size, has_dosages, kin).folds();
        let statuses = packed.covariate_statuses();
        assert_eq!(dense.covariate_statuses(), statuses);
        let expected = [Status::AdjustedAway, Status::SameAs(10), Status::SameAs(15), Status::Constant];
        assert_eq!([0, 12, 17, 18].map(|j| statuses[j]), expected);
        for (column, (a, b)) in dense.covariates.moments.iter().zip(&packed.covariates.moments).enumerate() {
            assert_close(&[a.mean, a.deviation], &[b.mean, b.deviation]);
            let [a, b] = [&dense, &packed].map(|own| own.variant(column).map_or(0.0, |own| own.scale));
            assert_close(&[a], &[b]);
        }
        let (a, b, y) = (&dense.data.covariates, &packed.data.covariates, dense.data.responses.unit(0));
        assert_close(a.lengths(), b.lengths());
        for (j, unit) in b.units(0..b.count()).enumerate() {
            assert_close(&a.unit(j), &unit);
            assert_close(&a.held_out(j), &b.held_out(j));
            assert_close(&[dot(&unit, y)], &[dot(&b.unadjusted(j), &b.pull_back(y))]);
        }
    }

    #[test]
    fn a_screen_lists_every_column_above_its_floor_with_a_close_bound(
        seed: u64, (size, kin) in shapes(), has_dosages: bool, count in 1..70_usize,
    ) {
        let [dense, packed] = Cohort::new(seed, size, has_dosages, kin).folds();
        let (exact, x) = (&dense.data.covariates, &packed.data.covariates);
        let mut vectors = random_variables(seed, x.samples(), count);
        // One sample carries this one, which 8 bits would blur.
        vectors.push(1.0, |values| (0..x.samples()).for_each(|i| values[i] = (i as f64).sin() + 300.0 * f64::from(i == 7)));
        let scales: Vec<f32> = (0..x.count()).map(|j| 1.0 / (1 + j % 3) as f32).collect();
        on_each_instruction_set(|| {
            let residuals: Vec<_> = (0..=count).map(|k| Residual::of(vectors.unit(k))).collect();
            let mut lists: Vec<_> = (0..=count).map(|_| Shortlist::unbounded(0.01)).collect();
            x.screen(&scales, &residuals.iter().collect::<Vec<_>>(), &mut lists.iter_mut().collect::<Vec<_>>());
            for (list, residual) in lists.iter().zip(&residuals) {
                let excess = f64::from(x.largest_excess(residual));
                assert!(excess * (x.samples() as f64).sqrt() < 0.5);
                let bounds = x.correlation_bounds(&(0..x.count() as u32).collect::<Vec<_>>(), residual);
                for (j, &scale) in scales.iter().enumerate() {
                    let size = exact.correlation(j, residual).abs();
                    assert!((0.0..=excess).contains(&(f64::from(bounds[j]) - size)));
                    assert!((0.0..1e-6).contains(&(f64::from(x.correlation_bound(j, residual)) - size)));
                    match list.suspects.iter().find(|suspect| suspect.column as usize == j) {
                        Some(listed) => assert!((0.0..=excess).contains(&(f64::from(listed.score / scale) - size))),
                        None => assert!(size * f64::from(scale) <= 0.01),
                    }
                }
            }
        });
    }
}

#[test]
fn sums_in_8_bits_hold_when_every_product_is_as_large_as_it_can_be() {
    let n = 3000;
    let x = Array2::from_shape_fn((1, n), |(_, i)| if i < n / 2 { 2.0 } else { 0.0 });
    let packed = Stored::Dense(x.clone()).packed_if_smaller();
    let data = Prepared::of(&Input::of_stored(packed.view(), x.view())).unwrap().data;
    on_each_instruction_set(|| {
        let mut list = Shortlist::unbounded(0.0);
        data.covariates.screen(&[1.0], &[&Residual::of(data.responses.unit(0))], &mut [&mut list]);
        assert!((1.0..1.001).contains(&list.suspects[0].score));
    });
}

#[test]
fn they_give_the_fit_of_doubles_on_any_number_of_threads() {
    let cohorts = [(150, 300, Kin::None), (150, 300, Kin::Groups), (60, 500, Kin::Matrix)];
    for ((n, p, kin), has_dosages) in
        cohorts.into_iter().flat_map(|own| [(own, false), (own, true)])
    {
        let cohort = Cohort::new(5, (n, p), has_dosages, kin);
        let [dense, packed] = cohort.inputs().map(|input| {
            let prepared = Prepared::of(&input).unwrap();
            let Ok(default) = crate::fit(&prepared, DEFAULT, &mut InOrder);
            let Ok(paper) = crate::fit(&prepared, PAPER, &mut InOrder);
            let folds = Folds { count: 2, seed: 1 };
            let Ok(tuned) = cross_validate(&input, &prepared, DEFAULT, folds, &mut InOrder);
            [default, paper, tuned]
        });
        dense.iter().zip(&packed).for_each(|(dense, packed)| assert_same_fit(dense, packed));
    }
    let cohort = Cohort::new(6, (2000, 2500), false, Kin::Groups);
    let [one, three] = [1, 3].map(|threads| {
        let [_, packed] = cohort.inputs();
        Prepared::of(&packed.with_threads(threads)).unwrap().data.covariates.packed().unwrap().1
    });
    assert!(one == three);
}

#[test]
fn every_processor_with_a_fused_multiply_add_gives_the_same_bits() {
    for (size, has_dosages, kin) in
        [((150, 300), true, Kin::Groups), ((61, 500), false, Kin::Matrix)]
    {
        let mut fits = HashSet::new();
        let cohort = Cohort::new(8, size, has_dosages, kin);
        on_each_instruction_set(|| {
            if matches!(arch(), pulp::Arch::Scalar) {
                return;
            }
            let prepared = cohort.inputs().map(|input| Prepared::of(&input).unwrap());
            let both = |prepared: Prepared| {
                [DEFAULT, PAPER].map(|preset| crate::fit(&prepared, preset, &mut InOrder).unwrap())
            };
            fits.insert(format!(
                "{:?}",
                prepared.map(both).map(|fits| fits.map(|fit| fit.responses))
            ));
        });
        assert!(fits.len() <= 1);
    }
}

#[test]
fn another_process_holds_them_exactly_and_refuses_a_layout_for_another_store() {
    let [_, fold] = Cohort::new(7, (45, 410), true, Kin::Matrix).folds();
    let x = &fold.data.covariates;
    let (store, layout) = x.packed().unwrap();
    let received = Genotypes::received(Arc::clone(store), &layout).unwrap();
    assert!(
        (0..x.count())
            .all(|j| x.unit(j) == received.unit(j) && x.held_out(j) == received.held_out(j))
    );

    let some: Vec<_> = (0..44).collect();
    let fewer_samples = Packed::clone(store).select(&(0..410).collect::<Vec<_>>(), &some, 1);
    let fewer_variants = Packed::clone(store).select(&some, &(0..45).collect::<Vec<_>>(), 1);
    for other in [fewer_samples, fewer_variants] {
        assert!(Genotypes::received(Arc::new(other), &layout).is_none());
    }
    assert!(Genotypes::received(Arc::clone(store), &layout[..layout.len() - 1]).is_none());
}
