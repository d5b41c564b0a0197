//! Pairs of samples whose genotypes are far closer than others' are.
//!
//! Relatedness is 1 less a pair's squared distance over that of the median pair: about 0 for
//! strangers, 0.5 for siblings and 1 for a repeat.

use faer::Mat;
use statrs::function::erf::erfc;

use super::chance::FALSE_ALARMS;
use super::sketch::{Sketch, product};
use crate::cancellation::checkpoint;
use crate::components;
use crate::data::{Input, Prepared};
use crate::order::spread;

/// With fewer unlinked variants, strangers can look like twins.
const FEWEST_VARIANTS: usize = 30;
/// Up to 1,400 samples, all pairs are compared. Beyond, some samples are compared with all others,
/// which still finds relatives that are common enough to mislead the fit.
const MOST_PAIRS: usize = 2_000_000;
const FEWEST_PROBES: usize = 100;
const PAIRS_FOR_THE_SPREAD: usize = 20_000;
/// The least relatedness that is reported. Half-siblings have 0.25.
const CLOSE: f64 = 0.2;
/// Samples with many missing calls are close to each other too, but do not point the same way.
const LEAST_COSINE: f64 = 0.15;
/// Below this, the adjustment has taken all that two samples differ in.
const LEAST_FREEDOM: f64 = 0.1;

pub struct Related {
    /// The two samples and their relatedness, closest first.
    pub pairs: Vec<(usize, usize, f64)>,
    pub compared_all_pairs: bool,
}

struct Pair {
    samples: (u32, u32),
    distance: f32,
    is_aligned: bool,
}

/// With each sample's relatedness to its closest other. `None` if there are too few variants to say.
pub(super) fn examine(
    input: &Input,
    prepared: &Prepared,
    variants: &Sketch,
    own_shares: &[f64],
) -> Option<(Option<Related>, Vec<f64>)> {
    let n = own_shares.len();
    let probes: Vec<_> = spread(n, (MOST_PAIRS / n).max(FEWEST_PROBES)).collect();
    let pairs = (variants.count() >= FEWEST_VARIANTS)
        .then(|| pairs(prepared, variants, own_shares, &probes))?;

    let some = spread(pairs.len(), PAIRS_FOR_THE_SPREAD).map(|at| f64::from(pairs[at].distance));
    let mut some: Vec<_> = some.collect();
    some.sort_unstable_by(f64::total_cmp);
    let typical = *some.get(some.len() / 2).filter(|&&typical| typical > 0.0)?;
    let deviation = upper_deviation(&some) / typical;

    let (mut closest, mut suspects) = (vec![f64::NAN; n], Vec::new());
    for pair in &pairs {
        let (i, j) = (pair.samples.0 as usize, pair.samples.1 as usize);
        let relatedness = 1.0 - f64::from(pair.distance) / typical;
        [i, j].into_iter().for_each(|sample| closest[sample] = closest[sample].max(relatedness));
        if relatedness > CLOSE && pair.is_aligned && !is_allowed_for(input, i, j, relatedness) {
            suspects.push((i, j, relatedness));
        }
    }
    // Benjamini and Hochberg's rule, so that many siblings show what one pair could not.
    suspects.sort_by(|a, b| b.2.total_cmp(&a.2));
    let passes = |(rank, suspect): (usize, &(_, _, f64))| {
        let p_value = erfc(suspect.2 / deviation / std::f64::consts::SQRT_2) / 2.0;
        p_value * pairs.len() as f64 <= FALSE_ALARMS * (rank + 1) as f64
    };
    let related = suspects.iter().enumerate().rposition(passes).map(|last| Related {
        pairs: suspects[..=last].to_vec(),
        compared_all_pairs: probes.len() == n,
    });
    Some((related, closest))
}

/// Of sorted distances. Relatives only shorten them, so the longer half tells what chance does.
fn upper_deviation(distances: &[f64]) -> f64 {
    let longer = &distances[distances.len() / 2..];
    // An outlying sample must not count for much, and a quantile alone is too coarse for few variants.
    let furthest = 2.0 * (longer[longer.len() * 4 / 5] - longer[0]);
    let squares = longer.iter().map(|distance| (distance - longer[0]).min(furthest).powi(2));
    (squares.sum::<f64>() / longer.len() as f64).sqrt()
}

/// Each probe with every other sample, once.
fn pairs(
    prepared: &Prepared,
    variants: &Sketch,
    own_shares: &[f64],
    probes: &[usize],
) -> Vec<Pair> {
    let (values, removed) = (&variants.values, &prepared.removed);
    let genotypes = Mat::from_fn(values.ncols(), probes.len(), |j, at| values[(probes[at], j)]);
    let products = product(values.as_ref(), genotypes.as_ref());
    let leverages = Mat::from_fn(removed.ncols(), probes.len(), |j, at| removed[(probes[at], j)]);
    let leverages = components::product(removed.as_ref(), leverages.as_ref());
    let squares = variants.sums_of_squares();

    let mut is_done = vec![false; own_shares.len()];
    let mut pairs = Vec::with_capacity(probes.len() * own_shares.len());
    for (at, &i) in probes.iter().enumerate() {
        checkpoint();
        is_done[i] = true;
        for j in (0..own_shares.len()).filter(|&j| !is_done[j]) {
            // Strangers' squared distance is in proportion to this, whatever was adjusted for.
            let freedom = own_shares[i] + own_shares[j] + 2.0 * leverages[(j, at)];
            let product = f64::from(products[(j, at)]);
            if freedom > LEAST_FREEDOM {
                pairs.push(Pair {
                    samples: (i.min(j) as u32, i.max(j) as u32),
                    distance: ((squares[i] + squares[j] - 2.0 * product).max(0.0) / freedom) as f32,
                    is_aligned: product > LEAST_COSINE * (squares[i] * squares[j]).sqrt(),
                });
            }
        }
    }
    pairs
}

fn is_allowed_for(input: &Input, i: usize, j: usize, seen: f64) -> bool {
    input.remedies.relatives.is_some_and(|relatives| relatives.relatedness(i, j) > seen / 4.0)
}
