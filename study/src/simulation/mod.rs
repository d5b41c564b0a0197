//! Data with a known B and Ω, in memory that grows with p + q.

mod design;
mod graph;
mod inverse_root;
mod precision;
mod strengths;
#[cfg(test)]
mod tests;
mod variances;

use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub use design::{Design, Model};
pub use precision::Precision;

use crate::score::{Coefficient, Pattern};
use design::Errors;
use inverse_root::InverseRoot;

/// Samples are drawn this many at a time, so that a pass over Ω moves whole cache lines.
const BATCH: usize = 8;

/// Responses are rounded to this many decimals, so that a file holds exactly what memory does.
pub const DECIMALS: u32 = 6;

/// One draw of B and Ω, from which samples are drawn in turn.
pub struct Simulation {
    design: Design,
    seed: u64,
    /// By response, then by covariate.
    beta: Vec<Coefficient>,
    omega: Precision,
    inverse_root: InverseRoot,
}

pub struct Sample {
    pub x: Vec<bool>,
    pub y: Vec<f64>,
}

impl Simulation {
    pub fn new(design: Design, seed: u64) -> Self {
        let Design { model, p, q, .. } = design;
        let rng = &mut stream(seed, 0);
        let (omega, inverse_root) = loop {
            let omega = match model.errors {
                Errors::RandomGraph { picks } => Precision::random_graph(rng, q, picks),
                Errors::Chain { correlation } => Precision::chain(q, correlation),
                Errors::Shaped(graph) => {
                    let edges = graph.edges(rng, q);
                    strengths::omega_of(rng, q, &edges)
                }
            };
            // A random graph is positive definite nearly always, but not by construction.
            if let Some(inverse_root) = InverseRoot::of(&omega, rng) {
                break (omega, inverse_root);
            }
        };
        let smallest = match model.errors {
            Errors::RandomGraph { .. } => omega.smallest_entry(),
            Errors::Chain { .. } | Errors::Shaped(_) => 0.1,
        };
        let mut beta = Vec::new();
        for response in 0..q {
            let effects = sparse_signed(rng, p, model.effects, smallest).into_iter();
            beta.extend(effects.map(|(covariate, beta)| Coefficient { covariate, response, beta }));
        }
        Self { design, seed, beta, omega, inverse_root }
    }

    pub fn beta(&self) -> &[Coefficient] {
        &self.beta
    }

    pub fn omega(&self) -> &Precision {
        &self.omega
    }

    pub(crate) fn truth(&self) -> Pattern {
        let pairs = self.omega.upper_triangle().map(|(s, k, _)| (s, k));
        Pattern::new(self.beta.iter().copied(), pairs)
    }

    pub fn batches(&self) -> usize {
        self.design.n.div_ceil(BATCH)
    }

    /// The next few samples after those of the batches before. Each sample has a random stream of
    /// its own, so batches may be drawn in any order, and a larger n only adds samples.
    pub fn batch(&self, index: usize) -> Vec<Sample> {
        let Design { n, p, q, .. } = self.design;
        let mut noise = vec![[0.0; BATCH]; q];
        let mut samples = Vec::new();
        for (lane, i) in (index * BATCH..n).take(BATCH).enumerate() {
            let mut rng = stream(self.seed, 1 + i as u64);
            samples.push(Sample { x: (0..p).map(|_| rng.random()).collect(), y: Vec::new() });
            noise.iter_mut().for_each(|lanes| lanes[lane] = rng.sample(StandardNormal));
        }
        let errors = self.inverse_root.times(&self.omega, noise);
        let scale = f64::from(10_u32.pow(DECIMALS));
        for (lane, Sample { x, y }) in samples.iter_mut().enumerate() {
            y.extend(errors.iter().map(|lanes| lanes[lane]));
            for effect in &self.beta {
                y[effect.response] += f64::from(x[effect.covariate]) * effect.beta;
            }
            y.iter_mut().for_each(|value| *value = (*value * scale).round() / scale);
        }
        samples
    }

    /// X and Y, with one variable a row and one sample a column.
    pub fn matrices(&self) -> (Array2<f64>, Array2<f64>) {
        let Design { n, p, q, .. } = self.design;
        let (mut x, mut y) = (Array2::zeros((p, n)), Array2::zeros((q, n)));
        for (i, sample) in (0..self.batches()).flat_map(|index| self.batch(index)).enumerate() {
            x.column_mut(i).iter_mut().zip(sample.x).for_each(|(to, from)| *to = f64::from(from));
            y.column_mut(i).iter_mut().zip(sample.y).for_each(|(to, from)| *to = from);
        }
        (x, y)
    }
}

pub(crate) fn stream(seed: u64, index: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(index);
    rng
}

/// The non-zeros of a vector in which each entry is, with probability `mean_count / length`,
/// uniform on ±[`smallest`, 1].
fn sparse_signed(
    rng: &mut ChaCha8Rng,
    length: usize,
    mean_count: f64,
    smallest: f64,
) -> Vec<(usize, f64)> {
    let log_chance_of_zero = (-(mean_count / length as f64).min(1.0)).ln_1p();
    let mut entries = Vec::new();
    let mut index = 0_usize;
    loop {
        // The gaps between non-zeros are geometric, so the zeros cost nothing.
        let gap = (1.0 - rng.random::<f64>()).ln() / log_chance_of_zero;
        index = index.saturating_add(gap as usize);
        if index >= length {
            return entries;
        }
        let size = smallest + (1.0 - smallest) * rng.random::<f64>();
        entries.push((index, if rng.random() { size } else { -size }));
        index += 1;
    }
}
