//! Made-up studies: one that is small enough to read, and one of any size.

use amcr_common::loci::{
    Association, CisTest, CredibleSet, Genome, Hotspot, Loci, Mediator, Position, TransPair,
    TransTests,
};
use amcr_common::{Effect, Moments};

use crate::made_up::{MadeUp, Mapped, genes};

fn association(covariate: usize, p_value: f64) -> Association {
    Association { covariate, beta: -0.5, std_error: 0.1, p_value }
}

fn effect(column: usize, estimate: f64) -> Effect {
    Effect { column, estimate, refit: None, stability: None }
}

fn with_loci(mut fit: MadeUp, mapped: Mapped) -> MadeUp {
    fit.fit.covariates = vec![Moments { mean: 0.0, deviation: 1.0 }; mapped.variants.len()];
    MadeUp { mapped: Some(mapped), ..fit }
}

pub(crate) fn mapped(fit: &mut MadeUp) -> &mut Mapped {
    fit.mapped.as_mut().unwrap()
}

/// The gene `near` has a cis effect from v0 and v1, which pass in trans with `far`. The gene `weak`
/// passes neither its cis test nor its trans test with v3. Neither `lost` nor v4 has a position.
pub(crate) fn small() -> MadeUp {
    let mut fit = MadeUp::new(["near", "far", "weak", "lost"].map(String::from).into(), 1, 0);
    let effects = [effect(0, 0.9), effect(1, 0.8), effect(4, 0.7), effect(2, 0.6)];
    fit.fit.responses.iter_mut().zip(effects).for_each(|(fit, it)| fit.covariates = vec![it]);

    let at = |chromosome, base| Some(Position { chromosome, base });
    let genome = Genome {
        chromosomes: vec!["chr1".to_owned(), "chr2".to_owned()],
        variants: vec![at(0, 100_000), at(0, 101_000), at(1, 500_000), at(0, 900_000), None],
        genes: vec![at(0, 112_300), at(1, 100_000), at(1, 510_000), None],
    };
    let near = CisTest {
        response: 0,
        variants: 2,
        lead: association(0, 1e-12),
        p_value: 2e-12,
        q_value: 4e-12,
        credible_sets: vec![CredibleSet { variants: vec![(0, 0.7), (1, 0.3)], purity: 0.98 }],
        peaks: vec![(0, 1e-12), (1, 1e-11)],
    };
    let weak = CisTest {
        response: 2,
        variants: 1,
        lead: association(2, 0.2),
        p_value: 0.2,
        q_value: 0.2,
        credible_sets: Vec::new(),
        peaks: Vec::new(),
    };
    let pair =
        |response, j, q_value| TransPair { response, association: association(j, 1e-6), q_value };
    let trans = TransTests {
        pairs: 9,
        kept: vec![pair(1, 0, 0.01), pair(1, 1, 0.05), pair(2, 3, 0.051)],
        hotspots: vec![Hotspot { lead: 0, span: [100_000, 101_000], genes: vec![1] }],
    };
    let mediator = |covariate| Mediator { response: 1, covariate, gene: 0, steps: 2 };
    let loci = Loci {
        level: 0.05,
        window: 25_000,
        cis: vec![near, weak],
        trans: Some(trans),
        mediators: vec![mediator(0), mediator(1)],
        ..Loci::default()
    };
    let variants = (0..5).map(|j| format!("v{j}")).collect();
    with_loci(fit, Mapped { variants, alleles: vec!["A", "GT", "C", "T", ""], genome, loci })
}

/// Variants and genes lie evenly along the chromosomes, and three genes in five have a cis effect.
pub(crate) struct Study {
    /// The name of each, and its first and its last base.
    pub(crate) chromosomes: Vec<(String, [u64; 2])>,
    pub(crate) variants: usize,
    pub(crate) genes: usize,
    /// The variants in each of a gene's two credible sets.
    pub(crate) set_size: usize,
    /// For each gene: its effects, its edges and its trans pairs.
    pub(crate) links: [usize; 3],
}

pub(crate) fn human_chromosomes() -> Vec<(String, [u64; 2])> {
    let name = |c: u64| if c == 23 { "chrX".to_owned() } else { format!("chr{c}") };
    (1..=23).map(|c| (name(c), [1, 259_000_000 - 9_000_000 * c])).collect()
}

fn scattered(a: usize, b: usize) -> usize {
    let mixed = (a as u64 * 1_000_003 + b as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 33) as usize
}

impl Study {
    pub(crate) fn on(chromosomes: Vec<(String, [u64; 2])>) -> Self {
        Self { chromosomes, variants: 50_000, genes: 1000, set_size: 5, links: [1, 1, 1] }
    }

    pub(crate) fn fit(&self) -> MadeUp {
        let Self { variants: p, genes: q, links: [effects, edges, pairs], .. } = *self;
        let genome = Genome {
            chromosomes: self.chromosomes.iter().map(|(name, _)| name.clone()).collect(),
            variants: self.evenly(p),
            genes: self.evenly(q),
        };
        // A gene's first distant variant is the hotspot's, for one gene in four.
        let distant = |k: usize, count: usize, seed: usize| {
            let variant = |i| if i == 0 && k % 4 == 1 { p / 3 } else { scattered(k, seed + i) % p };
            let mut columns: Vec<_> = (0..count).map(variant).collect();
            columns.sort_unstable();
            columns.dedup();
            columns
        };
        let mut fit = MadeUp::new(genes(q), effects, edges);
        for (k, response) in fit.fit.responses.iter_mut().enumerate() {
            let sized = distant(k, effects, 500).into_iter().zip(&response.covariates);
            response.covariates = sized.map(|(j, it)| effect(j, it.estimate)).collect();
        }

        let pair = |k, j| {
            let p_value = 1e-6 / (1 + scattered(k, j) % 1000) as f64;
            TransPair { response: k, association: association(j, p_value), q_value: 1e4 * p_value }
        };
        let of_gene = |k| distant(k, pairs, 0).into_iter().map(move |j| pair(k, j));
        let kept: Vec<_> = (0..q).flat_map(of_gene).collect();
        let mediator = |pair: &TransPair| {
            let covariate = pair.association.covariate;
            Mediator { response: pair.response, covariate, gene: covariate * q / p, steps: 2 }
        };
        let hotspot = Hotspot {
            lead: p / 3,
            span: [genome.variants[p / 3].unwrap().base; 2],
            genes: (1..q).step_by(4).collect(),
        };
        let bases: u64 = self.chromosomes.iter().map(|(_, [first, last])| last - first).sum();
        let loci = Loci {
            level: 0.05,
            window: bases / p as u64 * self.window_in_variants() as u64,
            cis: (0..q).map(|k| self.cis_test(k, &genome)).collect(),
            mediators: kept.iter().step_by(3).map(mediator).collect(),
            trans: Some(TransTests { pairs: (p * q) as u64, kept, hotspots: vec![hotspot] }),
            ..Loci::default()
        };
        let variants = (0..p).map(|j| format!("rs{}", 10_000_000 + 7 * j)).collect();
        with_loci(fit, Mapped { variants, alleles: vec!["A"; p], genome, loci })
    }

    fn window_in_variants(&self) -> usize {
        self.set_size.max(40)
    }

    fn cis_test(&self, k: usize, genome: &Genome) -> CisTest {
        let (middle, reach) = (k * self.variants / self.genes, self.window_in_variants());
        let window: Vec<_> = (middle.saturating_sub(reach)..self.variants.min(middle + reach))
            .filter(|&j| genome.distance(j, k).is_some())
            .collect();
        let (passes, chance) = (k % 5 < 3, (1 + scattered(k, 0) % 9999) as f64 / 1e4);
        let p_value =
            if passes { 0.01 * 10_f64.powf(-2.0 / chance.sqrt()) } else { chance.max(0.1) };
        let set = |variants: &[usize]| CredibleSet {
            variants: variants.iter().map(|&j| (j, 1.0 / variants.len() as f64)).collect(),
            purity: 0.9,
        };
        let peak = |&j: &usize| (j, p_value.powf(1.0 / (1 + j - window[0]) as f64));
        let shown = |count: usize| if passes { count } else { 0 };
        CisTest {
            response: k,
            variants: window.len(),
            lead: association(window[0], p_value),
            p_value,
            q_value: p_value,
            credible_sets: window.chunks(self.set_size).take(shown(2)).map(set).collect(),
            peaks: window.iter().step_by(reach / 20).take(shown(40)).map(peak).collect(),
        }
    }

    fn evenly(&self, count: usize) -> Vec<Option<Position>> {
        let mut starts = vec![0];
        for (_, [first, last]) in &self.chromosomes {
            starts.push(starts[starts.len() - 1] + last - first);
        }
        let position = |i: usize| {
            let along = starts[starts.len() - 1] * i as u64 / count as u64;
            let c = starts.partition_point(|&start| start <= along) - 1;
            Some(Position {
                chromosome: c as u32,
                base: self.chromosomes[c].1[0] + along - starts[c],
            })
        };
        (0..count).map(position).collect()
    }
}
