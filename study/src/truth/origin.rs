//! Whether a fit was made from a simulation's data.
//!
//! A folder of results holds the means of its variables, which do not depend on how the files were
//! saved or ordered, nor on the settings. They are compared with those of samples drawn afresh, so
//! the simulation's `x.tsv` and `y.tsv` need not have been kept.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use amcr_formats::{StoredModel, number, read_rows};

use super::description::Description;
use super::tables::{COVARIATES, RESPONSES};
use crate::score::Pattern;
use crate::simulation::Simulation;

/// Gaps between means are in standard errors. Saving the values with three decimals stays below this.
const ROUNDING: f64 = 2e-3;
/// Between means of the same samples, the root mean square of the gaps stays below this with a
/// quarter of the values missing. Between independent draws it is √2.
const MISSING_VALUES: f64 = 0.75;

pub(super) enum Origin {
    ThisSimulation,
    /// The covariates are this simulation's, and the responses are not.
    AnotherModel,
    OtherData,
    /// The means differ, but it may be a part of these data or a changed copy.
    Possible,
    /// The responses were centred or renamed, or the tables were edited.
    MeansUnknown,
    /// The truth is not what its description draws.
    CannotRedraw,
}

/// By the variable's index in the simulation.
type Means = BTreeMap<usize, f64>;

/// What a folder of results tells of its data. What cannot be read is left out, since scores need
/// only the coefficients and the edges.
pub(super) struct Fitted {
    samples: usize,
    covariates: Means,
    responses: Means,
}

impl Fitted {
    pub(super) fn read(
        folder: &Path,
        samples: usize,
        &Description { p, q, .. }: &Description,
    ) -> Self {
        let (mut covariates, mut responses) = (Means::new(), Means::new());
        let _ = read_rows(&folder.join("covariates.tsv"), ["covariate", "mean"], |[name, mean]| {
            covariates.extend(COVARIATES.index(name, p).ok().zip(number(mean).ok()));
            Ok(())
        });
        if let Ok(StoredModel { responses: names, predictor, .. }) = StoredModel::read(folder) {
            // A fit with an intercept passes through the means.
            for (k, name) in names.iter().enumerate() {
                let effects = predictor.effects[k].iter();
                let explained: f64 = effects.map(|&(j, beta)| beta * predictor.means[j]).sum();
                let mean = predictor.intercepts[k] + explained;
                responses.extend(RESPONSES.index(name, q).ok().map(|index| (index, mean)));
            }
        }
        Self { samples, covariates, responses }
    }
}

pub(super) fn origin(
    fitted: &Fitted,
    estimate: &Pattern,
    description: &Description,
    truth: &Pattern,
) -> Origin {
    // A larger n only adds samples, so a fit of the first ones, or of more, is recognised too.
    let Some(design) = description.design_with(fitted.samples) else {
        return Origin::CannotRedraw;
    };
    let simulation = Simulation::new(design, description.seed);
    if !simulation.truth().beta.keys().eq(truth.beta.keys()) {
        return Origin::CannotRedraw;
    }
    let (x, y) = draw(&simulation, design.p, design.q);
    let has_all_samples = fitted.samples == description.n;
    let covariates = compare(&fitted.covariates, &x, has_all_samples);
    let responses = compare(&fitted.responses, &y, has_all_samples);

    // Shifted or rescaled responses have other means, and their truth still applies.
    let is_refused = || !resembles(estimate, truth, fitted);
    match (covariates, responses) {
        (_, Agreement::Equal) => Origin::ThisSimulation,
        (Agreement::Equal, Agreement::Far) if is_refused() => Origin::AnotherModel,
        (_, Agreement::Far) | (Agreement::Far, Agreement::Unknown) if is_refused() => {
            Origin::OtherData
        }
        (_, Agreement::Unknown) => Origin::MeansUnknown,
        (_, Agreement::Near | Agreement::Far) => Origin::Possible,
    }
}

/// One variable's values in the samples that were drawn afresh.
#[derive(Clone, Default)]
struct Drawn {
    /// Its mean in the population.
    expected: f64,
    count: f64,
    sum: f64,
    /// Of the distances from `expected`.
    sum_of_squares: f64,
}

impl Drawn {
    fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value;
        self.sum_of_squares += (value - self.expected).powi(2);
    }

    fn mean(&self) -> f64 {
        self.sum / self.count
    }

    fn standard_error(&self) -> f64 {
        self.sum_of_squares.sqrt() / self.count
    }
}

/// The covariates and the responses.
fn draw(simulation: &Simulation, p: usize, q: usize) -> (Vec<Drawn>, Vec<Drawn>) {
    // Each covariate is the toss of a fair coin.
    let mut x = vec![Drawn { expected: 0.5, ..Drawn::default() }; p];
    let mut y = vec![Drawn::default(); q];
    for effect in simulation.beta() {
        y[effect.response].expected += effect.beta * x[effect.covariate].expected;
    }
    for sample in (0..simulation.batches()).flat_map(|index| simulation.batch(index)) {
        x.iter_mut().zip(sample.x).for_each(|(drawn, value)| drawn.add(value.into()));
        y.iter_mut().zip(sample.y).for_each(|(drawn, value)| drawn.add(value));
    }
    (x, y)
}

#[derive(Clone, Copy)]
enum Agreement {
    Equal,
    /// Missing values or the choice of samples can explain the gaps.
    Near,
    Far,
    Unknown,
}

fn compare(means: &Means, drawn: &[Drawn], has_all_samples: bool) -> Agreement {
    let gaps_from = |centre: fn(&Drawn) -> f64| -> Vec<f64> {
        let gap = |(&j, mean): (&usize, &f64)| {
            (mean - centre(&drawn[j])).abs() / drawn[j].standard_error()
        };
        means.iter().map(gap).collect()
    };
    let are_rounding = |gaps: &[f64]| gaps.iter().all(|&gap| gap < ROUNDING);
    // Centred variables have lost their means.
    if are_rounding(&gaps_from(|_| 0.0)) {
        return Agreement::Unknown;
    }
    let from_sample = gaps_from(Drawn::mean);
    if are_rounding(&from_sample) {
        return Agreement::Equal;
    }
    let (gaps, limit) = if has_all_samples {
        (from_sample, MISSING_VALUES)
    } else {
        // Which samples were kept is not known, but their means lie about one standard error from
        // the population's. The fewer the variables, the further they stray by chance.
        let by_chance = 1.0 + 3.0 / (means.len() as f64).sqrt();
        (gaps_from(|drawn| drawn.expected), MISSING_VALUES + by_chance)
    };
    let mean_square = gaps.iter().map(|gap| gap * gap).sum::<f64>() / gaps.len() as f64;
    if mean_square.sqrt() > limit { Agreement::Far } else { Agreement::Near }
}

/// Whether the estimate points the way of the true B more closely than an unrelated one could.
fn resembles(estimate: &Pattern, truth: &Pattern, fitted: &Fitted) -> bool {
    let was_fitted = |means: &Means, index| means.is_empty() || means.contains_key(index);
    let (mut product, mut true_squares) = (0.0, 0.0);
    let (mut covariates, mut responses) = (BTreeSet::new(), BTreeSet::new());
    for (entry @ (j, k), beta) in &truth.beta {
        if was_fitted(&fitted.covariates, j) && was_fitted(&fitted.responses, k) {
            product += beta * estimate.beta.get(entry).unwrap_or(&0.0);
            true_squares += beta * beta;
            covariates.insert(j);
            responses.insert(k);
        }
    }
    let squares: f64 = estimate.beta.values().map(|beta| beta * beta).sum();
    let cosine = product / (squares * true_squares).sqrt();
    // Between unrelated matrices, its standard deviation is one over the root of their size.
    let by_chance = ((covariates.len() * responses.len()) as f64).sqrt().recip();
    cosine > (5.0 * by_chance).clamp(0.4, 0.95)
}
