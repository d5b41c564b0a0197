use ndarray::{Array1, Array2, Axis};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::*;
use crate::testing::{DEFAULT, InOrder, PAPER, Study, random_matrix};
use crate::{Edge, Effect, Estimator, Folds, Rule, Serial, Status, cross_validate, fit};

const SAMPLES: usize = 200;
const SPACING: u64 = 100;
/// Fifteen variants on each side.
const WINDOW: u64 = 15 * SPACING;

/// Linked variants, and genes of pure noise. Variant j and gene j / 10 lie at one place.
struct Cross {
    study: Study,
    genome: Genome,
}

impl Cross {
    fn new(seed: u64, genes: usize) -> Self {
        let x = Study::linked(seed, SAMPLES, 10 * genes, 1).x;
        let place = |j: usize| Some(Position { chromosome: 0, base: 1 + SPACING * j as u64 });
        let genome = Genome {
            chromosomes: vec!["1".to_owned(), "2".to_owned()],
            variants: (0..10 * genes).map(place).collect(),
            genes: (0..genes).map(|k| place(10 * k)).collect(),
        };
        Self { study: Study { x, y: random_matrix(!seed, genes, SAMPLES) }, genome }
    }

    fn plant(&mut self, variant: usize, gene: usize, beta: f64) {
        self.study.y.row_mut(gene).scaled_add(beta, &self.study.x.row(variant));
    }

    /// Makes one variant a rescaled mirror of another.
    fn mirror(&mut self, original: usize, copy: usize) {
        let values = 2.0 - 2.0 * &self.study.x.row(original);
        self.study.x.row_mut(copy).assign(&values);
    }

    fn placement(&self, cis_only: bool) -> Placement<'_> {
        Placement { genome: &self.genome, window: WINDOW, cis_only }
    }

    fn prepared(&self, cis_only: bool) -> Prepared {
        Prepared::of(&self.study.input().with_placement(Some(self.placement(cis_only)))).unwrap()
    }

    fn fit(&self, estimator: Estimator, cis_only: bool) -> Fit {
        let Ok(fit) = fit(&self.prepared(cis_only), estimator, &mut InOrder);
        fit
    }

    fn loci(&self) -> Loci {
        let fit = self.fit(DEFAULT, false);
        self.loci_beside(&fit, &Network::symmetrise(&fit.responses, Rule::Both))
    }

    fn loci_beside(&self, fit: &Fit, network: &Network) -> Loci {
        let placed = (&self.prepared(false), self.placement(false));
        let Ok(loci) = map(placed, (fit, network), 0.05, &mut InOrder);
        loci
    }

    /// By the textbook: the slope, its standard error and its p-value.
    fn regression(&self, variant: usize, gene: usize) -> [f64; 3] {
        let centred = |values: &Array2<f64>, row: usize| -> Array1<f64> {
            &values.row(row) - values.mean_axis(Axis(1)).unwrap()[row]
        };
        let (x, y, df) = (centred(&self.study.x, variant), centred(&self.study.y, gene), 198.0);
        let slope = x.dot(&y) / x.dot(&x);
        let error = ((y - slope * &x).pow2().sum() / df / x.dot(&x)).sqrt();
        [slope, error, 2.0 * StudentsT::new(0.0, 1.0, df).unwrap().sf((slope / error).abs())]
    }

    #[track_caller]
    fn assert_is_the_regression(&self, found: Association, gene: usize) {
        let expected = self.regression(found.covariate, gene);
        for (found, expected) in [found.beta, found.std_error, found.p_value].iter().zip(expected) {
            assert!((found / expected - 1.0).abs() < 1e-7, "{found} is not {expected}");
        }
    }
}

fn columns(effects: &[Effect]) -> Vec<usize> {
    effects.iter().map(|effect| effect.column).collect()
}

#[test]
fn a_window_has_both_its_ends_and_its_duplicates_but_no_other_chromosome() {
    let mut cross = Cross::new(1, 6);
    cross.mirror(2, 33);
    cross.genome.variants[31] = Some(Position { chromosome: 1, base: 3001 });
    cross.genome.variants[32] = None;
    cross.genome.variants.swap(20, 40);
    cross.genome.genes[5] = None;
    let prepared = cross.prepared(false);
    assert_eq!(prepared.covariate_statuses()[33], Status::SameAs(2));

    let found = Nominal::new(&prepared).of(3);
    let expected = (15..=45).filter(|j| ![31, 32].contains(j));
    let expected = expected.map(|j| if j == 20 || j == 40 { 60 - j } else { j });
    assert!(found.iter().map(|association| association.covariate).eq(expected));
    found.into_iter().for_each(|association| cross.assert_is_the_regression(association, 3));
    assert!(Nominal::new(&prepared).of(5).is_empty());
    assert!(cross.loci().cis.iter().map(|test| test.response).eq(0..5));
}

#[test]
fn genes_without_an_effect_have_even_p_values_and_those_with_one_pass() {
    let (mut null, mut false_genes, mut true_genes) = (Vec::new(), 0, 0);
    for seed in 0..10 {
        let mut cross = Cross::new(seed, 100);
        (0..20).for_each(|gene| cross.plant(10 * gene + 3, gene, 0.9));
        for test in cross.loci().cis {
            *(if test.response < 20 { &mut true_genes } else { &mut false_genes }) +=
                usize::from(test.q_value <= 0.05);
            null.extend((test.response >= 20).then_some(test.p_value));
            assert_eq!(test.peaks.is_empty(), test.q_value > 0.05);
        }
    }
    let below = |level| null.iter().filter(|&&p| p < level).count() as f64 / null.len() as f64;
    assert!((0.03..0.075).contains(&below(0.05)) && below(0.01) < 0.02);
    assert!(true_genes > 190 && false_genes < 20, "{true_genes} true, {false_genes} false");
}

#[test]
fn credible_sets_hold_a_causal_variant_as_often_as_they_say() {
    let (mut sets, mut holding) = (0, 0);
    for seed in 0..5 {
        let (mut cross, mut random) = (Cross::new(seed, 62), ChaCha8Rng::seed_from_u64(seed));
        let mut causes = vec![[usize::MAX; 2]; 62];
        for (gene, own) in causes.iter_mut().enumerate().take(60).skip(2) {
            *own = [10 * gene - random.random_range(4..15), 10 * gene + random.random_range(4..15)];
            own.iter().for_each(|&variant| cross.plant(variant, gene, 0.9));
        }
        for test in cross.loci().cis {
            for set in &test.credible_sets {
                assert!(set.purity >= 0.5 && set.variants.iter().map(|v| v.1).sum::<f64>() >= 0.95);
                sets += 1;
                holding +=
                    usize::from(set.variants.iter().any(|v| causes[test.response].contains(&v.0)));
            }
        }
    }
    assert!(sets > 500 && holding as f64 > 0.93 * sets as f64, "{holding} of {sets}");
}

#[test]
fn duplicates_share_a_credible_set_and_an_effect_is_named_after_the_local_one() {
    let mut cross = Cross::new(2, 8);
    [48, 52].into_iter().for_each(|copy| cross.mirror(3, copy));
    cross.plant(3, 5, 3.0);
    let loci = cross.loci();
    let [set] = &loci.cis[5].credible_sets[..] else { panic!("{:?}", loci.cis[5]) };
    assert!(set.variants.iter().map(|variant| variant.0).eq([48, 52]));
    assert!(set.variants.iter().all(|variant| (variant.1 - 0.5).abs() < 0.03));
    assert_eq!(loci.cis[5].lead.covariate, 48);
    cross.assert_is_the_regression(loci.cis[5].lead, 5);

    let (plain, placed) = (cross.study.fit(DEFAULT), cross.fit(DEFAULT, false));
    let [of_plain, of_placed] = [&plain, &placed].map(|fit| columns(&fit.responses[5].covariates));
    assert_eq!((of_plain, of_placed), (vec![3], vec![48]));
    let [a, b] = [plain, placed].map(|fit| fit.predict(cross.study.x.view(), None));
    assert!((a - b).abs().iter().all(|&gap| gap < 1e-10));
}

#[test]
fn trans_pairs_are_all_the_small_p_values_outside_the_windows() {
    let mut cross = Cross::new(3, 20);
    cross.mirror(100, 30);
    (0..20).for_each(|gene| cross.plant(100, gene, 0.8));
    cross.genome.genes[0] = None;
    let trans = cross.loci().trans.unwrap();

    let pairs = (0..20).flat_map(|gene| (0..200).map(move |variant| (variant, gene)));
    let distant = |&(j, k): &(usize, usize)| cross.genome.kind(j, k, WINDOW) == Some(Kind::Trans);
    let pairs: Vec<_> = pairs.filter(distant).collect();
    assert_eq!(trans.pairs, pairs.len() as u64);
    let small = pairs.into_iter().filter(|&(j, k)| cross.regression(j, k)[2] < 1e-5);
    assert!(trans.kept.iter().map(|pair| (pair.association.covariate, pair.response)).eq(small));
    for pair in &trans.kept {
        cross.assert_is_the_regression(pair.association, pair.response);
        let rank = trans.kept.iter().filter(|t| t.association.p_value <= pair.association.p_value);
        let plain = pair.association.p_value * trans.pairs as f64 / rank.count() as f64;
        assert!(pair.association.p_value < pair.q_value && pair.q_value <= plain * (1.0 + 1e-12));
    }
    let [hotspot] = &trans.hotspots[..] else { panic!("{:?}", trans.hotspots) };
    assert!([30, 100].contains(&hotspot.lead) && hotspot.genes.len() > 12);
}

#[test]
fn the_shoulders_of_a_strong_hotspot_are_not_hotspots() {
    let mut cross = Cross::new(8, 60);
    (0..40).for_each(|gene| cross.plant(550, gene, 10.0));
    let trans = cross.loci().trans.unwrap();
    let [hotspot] = &trans.hotspots[..] else { panic!("{:?}", trans.hotspots) };
    let base = |pair: &TransPair| cross.genome.variants[pair.association.covariate].unwrap().base;
    let beyond = |pair: &&TransPair| !(hotspot.span[0]..=hotspot.span[1]).contains(&base(pair));
    assert!(trans.kept.iter().filter(beyond).count() >= 40);
}

#[test]
fn noise_gives_hardly_a_trans_pair_and_no_hotspot() {
    let runs = (0..40).map(|seed| Cross::new(seed, 40).loci().trans.unwrap());
    let runs = runs.inspect(|trans| assert!(trans.hotspots.is_empty()));
    assert!(runs.filter(|trans| trans.kept.iter().any(|pair| pair.q_value <= 0.05)).count() <= 5);
}

#[test]
fn a_mediator_has_a_local_effect_at_the_locus_and_is_near_in_the_network() {
    let mut cross = Cross::new(4, 20);
    for (variant, gene) in [(50, 4), (50, 5), (50, 6), (90, 9), (50, 15)] {
        cross.plant(variant, gene, 2.0);
    }
    let fit = cross.fit(DEFAULT, false);
    let mut network = Network::symmetrise(&fit.responses, Rule::Both);
    // Gene 9 has another locus, gene 6 is four steps away, and gene 4 is not connected.
    let edge =
        |(source, target)| Edge { source, target, partial_correlation: 0.5, stability: None };
    network.edges = [(1, 2), (1, 5), (2, 6), (5, 15), (9, 15)].map(edge).into();
    let mut mediators = cross.loci_beside(&fit, &network).mediators;
    mediators.retain(|mediator| mediator.response == 15 && mediator.covariate == 50);
    assert_eq!(mediators, [Mediator { response: 15, covariate: 50, gene: 5, steps: 1 }]);
}

#[test]
fn under_cis_only_every_way_of_fitting_keeps_to_the_windows() {
    let mut cross = Cross::new(5, 12);
    for gene in 0..12 {
        cross.plant(10 * gene + 2, gene, 2.0);
        cross.plant((10 * gene + 60) % 120, gene, 1.0);
    }
    cross.genome.genes[11] = None;
    let input = cross.study.input().with_placement(Some(cross.placement(true)));
    let folds = Folds { count: 3, seed: 1 };
    let Ok(tuned) = cross_validate(&input, &cross.prepared(true), DEFAULT, folds, &mut InOrder);
    for fit in [cross.fit(DEFAULT, true), cross.fit(PAPER, true), tuned] {
        for (gene, response) in fit.responses.iter().enumerate() {
            let selected = columns(&response.covariates);
            assert!(
                selected.iter().all(|&j| cross.genome.kind(j, gene, WINDOW) == Some(Kind::Cis))
            );
            assert_eq!(selected.contains(&(10 * gene + 2)), gene != 11, "{gene}: {selected:?}");
        }
    }
    assert!(columns(&cross.fit(DEFAULT, false).responses[11].covariates).contains(&112));
}

#[test]
fn a_window_that_holds_every_variant_changes_no_fit() {
    let (study, genome) = (Study::linked(6, SAMPLES, 120, 12), Cross::new(6, 12).genome);
    let placement = Placement { genome: &genome, window: u64::MAX, cis_only: true };
    let prepared = Prepared::of(&study.input().with_placement(Some(placement))).unwrap();
    for estimator in [DEFAULT, PAPER] {
        let (Ok(windowed), plain) = (fit(&prepared, estimator, &mut Serial), study.fit(estimator));
        for (a, b) in windowed.responses.iter().zip(&plain.responses) {
            assert_eq!(columns(&a.covariates), columns(&b.covariates));
            let mut both = a.covariates.iter().zip(&b.covariates);
            assert!(both.all(|(a, b)| (a.estimate - b.estimate).abs() < 1e-9));
        }
    }
}

#[test]
fn a_half_that_selects_a_linked_variant_counts_for_the_locus() {
    let mut cross = Cross::new(7, 4);
    let mut linked = cross.study.x.row(10).to_owned();
    linked.iter_mut().take(5).for_each(|allele| *allele = 1.0 - *allele);
    cross.study.x.row_mut(11).assign(&linked);
    cross.plant(10, 1, 5.0);
    let (prepared, whole) = (cross.prepared(false), cross.fit(DEFAULT, false));
    assert_eq!(columns(&whole.responses[1].covariates), [10]);
    let mut stability = LocusStability::new(&prepared, &whole);
    for selected in [10, 11, 35, 36] {
        let mut half = whole.clone();
        half.responses[1].covariates[0].column = selected;
        stability.count(&stability.ballot(&prepared, &half));
    }
    assert_eq!(stability.shares(&[])[1], [Some(0.5)]);
}
