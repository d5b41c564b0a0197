//! The sum of single effects (Wang, Sarkar, Carbonetto and Stephens, JRSS B 82, 2020).
//!
//! A response is y = Σ_l X b_l + e, where each b_l has one non-zero, at any variant with equal chance,
//! and normal with a variance V_l. Each effect in turn is fitted to what the others leave, until the
//! evidence lower bound settles. The V_l and the noise are estimated on the way.

use serde::{Deserialize, Serialize};

use super::prior_variance::{best_shrinkage, largest};
use super::products::{combine, correlations};
use crate::RSS_FLOOR;
use crate::cancellation::checkpoint;
use crate::data::{Columns, Window};
use crate::kernels::{Rows, add_scaled, dot};

const EFFECTS: usize = 10;
const COVERAGE: f64 = 0.95;
const LEAST_PURITY: f64 = 0.5;
const MOST_ITERATIONS: usize = 100;
/// Of the rise in the lower bound.
const SETTLED: f64 = 1e-3;
/// A variant with a smaller chance adds nothing to an effect's fitted values.
const NEGLIGIBLE: f64 = 1e-12;

/// Covariates of which one is likely to have an effect.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CredibleCovariates {
    /// With the inclusion probability of each variant that the covariate stands for.
    pub(crate) members: Vec<(u32, f64)>,
    pub(crate) purity: f64,
}

/// A response, with its window's products.
pub(crate) struct Scanned<'a> {
    pub(crate) window: &'a Window,
    /// It has unit length.
    pub(crate) y: &'a [f64],
    pub(crate) correlations: &'a [f64],
}

/// The sets of each response, the clearest first, and whether its fit settled. The responses go in
/// step so that they share each pass over X, and no result depends on which others there are.
pub(crate) fn credible_sets<'a>(
    x: &dyn Columns,
    genes: impl Iterator<Item = Scanned<'a>>,
    n: usize,
) -> Vec<(Vec<CredibleCovariates>, bool)> {
    let mut all: Vec<_> = genes.map(|scanned| Gene::new(&scanned, n as f64)).collect();
    for _ in 0..MOST_ITERATIONS {
        let mut running: Vec<_> = all.iter_mut().filter(|gene| !gene.has_settled).collect();
        (0..EFFECTS).for_each(|effect| update(x, &mut running, effect));
        running.into_iter().for_each(Gene::end_iteration);
    }
    all.iter().map(|gene| (gene.sets(x), gene.has_settled)).collect()
}

fn update(x: &dyn Columns, genes: &mut [&mut Gene], effect: usize) {
    let (mut moved, terms): (Vec<_>, Vec<_>) = (genes.iter_mut())
        .filter_map(|gene| gene.regress(effect).map(|terms| (gene, terms)))
        .unzip();
    let mut sums: Vec<_> = moved.iter_mut().map(|gene| &mut gene.fitted[effect]).collect();
    combine(x, &terms, &mut sums);
    let windows: Vec<_> =
        moved.iter().map(|gene| (&gene.window.covariates[..], &gene.fitted[effect])).collect();
    for (products, gene) in correlations(x, &windows).into_iter().zip(moved) {
        gene.put_back(effect, products);
    }
}

/// The posterior of one effect whose variance is above zero.
#[derive(Clone)]
struct Effect {
    /// That it lies at each covariate of the window.
    chances: Vec<f64>,
    /// Of the window with its fitted values.
    products: Vec<f64>,
    log_bayes_factor: f64,
    /// The expectation of its square.
    square: f64,
    /// Kullback and Leibler's, from its prior.
    divergence: f64,
}

struct Gene<'a> {
    window: &'a Window,
    n: f64,
    noise: f64,
    effects: Vec<Option<Effect>>,
    /// One row an effect.
    fitted: Rows<f64>,
    residual: Rows<f64>,
    /// Of the window with the residual.
    products: Vec<f64>,
    /// A search has found no effect in these products, and with this noise, so the next would not.
    is_exhausted: bool,
    bound: f64,
    has_settled: bool,
}

impl<'a> Gene<'a> {
    fn new(&Scanned { window, y, correlations }: &Scanned<'a>, n: f64) -> Self {
        let mut residual = Rows::zeros(1, y.len());
        residual[0].copy_from_slice(y);
        Self {
            window,
            n,
            noise: 1.0 / (n - 1.0),
            effects: vec![None; EFFECTS.min(window.variants() as usize)],
            fitted: Rows::zeros(EFFECTS, y.len()),
            residual,
            products: correlations.to_vec(),
            is_exhausted: false,
            bound: f64::NEG_INFINITY,
            has_settled: false,
        }
    }

    fn take_out(&mut self, effect: usize) {
        if let Some(Effect { products, .. }) = self.effects[effect].take() {
            add_scaled(&mut self.residual[0], 1.0, &self.fitted[effect]);
            self.fitted[effect].fill(0.0);
            self.products.iter_mut().zip(products).for_each(|(left, own)| *left += own);
            self.is_exhausted = false;
        }
    }

    fn put_back(&mut self, effect: usize, products: Vec<f64>) {
        add_scaled(&mut self.residual[0], -1.0, &self.fitted[effect]);
        self.products.iter_mut().zip(&products).for_each(|(left, own)| *left -= own);
        self.effects[effect].as_mut().expect("it has just been fitted").products = products;
        self.is_exhausted = false;
    }

    /// The single-effect regression of what the other effects leave. Returns the covariates'
    /// posterior means, unless the effect is empty.
    fn regress(&mut self, effect: usize) -> Option<(Vec<u32>, Vec<f64>)> {
        checkpoint();
        self.effects.get(effect)?;
        self.take_out(effect);
        if std::mem::replace(&mut self.is_exhausted, true) {
            return None;
        }
        let (products, copies) = (&self.products, &self.window.copies);
        let per_square = 0.5 / self.noise;
        let halves: Vec<_> = products.iter().map(|b| b * b * per_square).collect();
        let top = largest(&halves);
        let u = best_shrinkage(&halves, copies)?;
        let odds = |(half, copies): (&f64, &f64)| copies * (u * (half - top)).exp();
        let mut chances: Vec<_> = halves.iter().zip(copies).map(odds).collect();
        let sum: f64 = chances.iter().sum();
        let log_bayes_factor = (1.0 - u).ln() / 2.0 + u * top + (sum / self.window.variants()).ln();
        if log_bayes_factor <= 0.0 {
            return None;
        }
        let per_sum = sum.recip();
        chances.iter_mut().for_each(|chance| *chance *= per_sum);

        // Given its place j, the effect has the mean u b_j and the variance u s².
        let mean_square: f64 = chances.iter().zip(products).map(|(chance, b)| chance * b * b).sum();
        let square = u * u * mean_square + u * self.noise;
        let divergence = (2.0 * u * mean_square - square) / (2.0 * self.noise) - log_bayes_factor;
        let mut means = (Vec::with_capacity(chances.len()), Vec::with_capacity(chances.len()));
        let terms = self.window.covariates.iter().zip(&chances).zip(products);
        let likely = terms.filter(|&((_, &chance), _)| chance > NEGLIGIBLE);
        means.extend(likely.map(|((&covariate, chance), b)| (covariate, chance * u * b)));
        self.effects[effect] =
            Some(Effect { chances, products: Vec::new(), log_bayes_factor, square, divergence });
        Some(means)
    }

    fn end_iteration(&mut self) {
        let (mut rss, mut divergence) = (dot(&self.residual[0], &self.residual[0]), 0.0);
        for (l, effect) in self.effects.iter().enumerate() {
            let Some(effect) = effect else { continue };
            rss += effect.square - dot(&self.fitted[l], &self.fitted[l]);
            divergence += effect.divergence;
        }
        let bound = -(self.n * self.noise.ln() + rss / self.noise) / 2.0 - divergence;
        self.has_settled = bound - self.bound < SETTLED;
        (self.bound, self.noise) = (bound, rss.max(RSS_FLOOR) / self.n);
        self.is_exhausted = false;
    }

    fn sets(&self, x: &dyn Columns) -> Vec<CredibleCovariates> {
        let mut effects: Vec<_> = self.effects.iter().flatten().collect();
        effects.sort_by(|a, b| b.log_bayes_factor.total_cmp(&a.log_bayes_factor));
        let (covariates, copies) = (&self.window.covariates, &self.window.copies);
        let inclusion = |at: usize| {
            1.0 - effects
                .iter()
                .map(|effect| 1.0 - effect.chances[at] / copies[at])
                .product::<f64>()
        };
        let mut sets: Vec<CredibleCovariates> = Vec::new();
        for effect in &effects {
            let places = likeliest(&effect.chances, copies);
            let members: Vec<_> =
                places.iter().map(|&at| (covariates[at], inclusion(at))).collect();
            if !sets.iter().any(|earlier| earlier.members == members)
                && let Some(purity) = purity(x, &members)
            {
                sets.push(CredibleCovariates { members, purity });
            }
        }
        sets
    }
}

/// The places of the likeliest variants that together reach the coverage, in ascending order.
fn likeliest(chances: &[f64], copies: &[f64]) -> Vec<usize> {
    // Compared in f32, so that equal chances go by place and not by rounding error.
    let rank = |at: usize| u64::from(!((chances[at] / copies[at]) as f32).to_bits()) << 32;
    let mut ranks: Vec<_> = (0..chances.len()).map(|at| rank(at) | at as u64).collect();
    ranks.sort_unstable();
    let mut places: Vec<_> = ranks.into_iter().map(|rank| rank as u32 as usize).collect();
    let (mut covered, mut needed) = (0.0, 0);
    while covered < COVERAGE && needed < places.len() {
        covered += chances[places[needed]];
        needed += 1;
    }
    places.truncate(needed);
    places.sort_unstable();
    places
}

/// The least size of a correlation between two members, if that is high enough for a set.
fn purity(x: &dyn Columns, members: &[(u32, f64)]) -> Option<f64> {
    let mut least = 1_f64;
    for (at, &(first, _)) in members.iter().enumerate() {
        checkpoint();
        let first = x.unit(first as usize);
        let first = x.pull_back(&first);
        // The furthest first, since most impure sets fail there.
        for &(second, _) in members[at + 1..].iter().rev() {
            least = least.min(dot(&first, &x.unadjusted(second as usize)).abs());
            if least < LEAST_PURITY {
                return None;
            }
        }
    }
    Some(least)
}
