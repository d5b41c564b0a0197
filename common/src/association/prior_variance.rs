//! The prior variance of a single effect that maximises its likelihood.
//!
//! Every covariate has unit length, so all estimates have one variance s². With the shrinkage
//! u = V / (V + s²), and a_j half of a variant's squared z-score, the log Bayes factor of the effect is
//!
//! ½ log(1 − u) + log mean_j exp(u a_j).
//!
//! It can have two maxima, one for a diffuse effect and one for a clear one, so all of it is searched.

/// The a_j below this are put into bins for the search, which then takes a few dozen terms.
const BINNED_BELOW: f64 = 32.0;
const BINS_A_UNIT: f64 = 8.0;
/// In log(V / s²). An effect with less variance changes nothing.
const LEAST_RATIO: f64 = -9.0;
const GRID_STEP: f64 = 0.5;

/// Variants with nearly the same a_j.
#[derive(Clone, Copy, Default)]
struct Bin {
    weight: f64,
    mean: f64,
    variance: f64,
}

/// The u of the highest maximum above zero. `copies` are the variants' weights.
pub(super) fn best_shrinkage(halves: &[f64], copies: &[f64]) -> Option<f64> {
    let bins = binned(halves, copies);
    let top = largest(halves);
    let shrinkage = |log_ratio: f64| 1.0 / (1.0 + (-log_ratio).exp());
    // The log Bayes factor up to a constant, and its slope in u.
    let evidence = |log_ratio: f64| {
        let (u, mut sum, mut slope) = (shrinkage(log_ratio), 0.0, 0.0);
        for bin in &bins {
            let term = bin.weight * (u * (bin.mean - top) + u * u * bin.variance / 2.0).exp();
            sum += term;
            slope += term * (bin.mean + u * bin.variance);
        }
        let inflation = 1.0 + log_ratio.exp();
        (u * top + sum.ln() - inflation.ln() / 2.0, slope / sum - inflation / 2.0)
    };

    // No maximum lies beyond V / s² = the largest squared z-score.
    let steps = (((2.0 * top).ln() - LEAST_RATIO) / GRID_STEP).ceil().max(0.0) as usize;
    let grid: Vec<_> = (0..=steps)
        .map(|step| LEAST_RATIO + GRID_STEP * step as f64)
        .map(|point| (point, evidence(point).1 > 0.0))
        .collect();
    let maxima = grid.array_windows().filter(|[from, to]| from.1 && !to.1).map(|[from, to]| {
        let (mut rising, mut falling) = (from.0, to.0);
        for _ in 0..16 {
            let middle = f64::midpoint(rising, falling);
            *(if evidence(middle).1 > 0.0 { &mut rising } else { &mut falling }) = middle;
        }
        (rising, evidence(rising).0)
    });
    maxima.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(log_ratio, _)| shrinkage(log_ratio))
}

/// Of numbers that are not negative. Their bits are in order, and integers are compared in vectors.
pub(super) fn largest(halves: &[f64]) -> f64 {
    f64::from_bits(halves.iter().map(|half| half.to_bits()).max().unwrap_or(0))
}

fn binned(halves: &[f64], copies: &[f64]) -> Vec<Bin> {
    let mut sums = [[0.0; 3]; (BINNED_BELOW * BINS_A_UNIT) as usize];
    let mut bins = Vec::new();
    for (&half, &weight) in halves.iter().zip(copies) {
        match sums.get_mut((half * BINS_A_UNIT) as usize) {
            Some([count, sum, squares]) => {
                *count += weight;
                *sum += weight * half;
                *squares += weight * half * half;
            }
            None => bins.push(Bin { weight, mean: half, variance: 0.0 }),
        }
    }
    bins.extend(sums.into_iter().filter(|sums| sums[0] > 0.0).map(|[weight, sum, squares]| Bin {
        weight,
        mean: sum / weight,
        variance: squares / weight - (sum / weight).powi(2),
    }));
    bins
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_variant_gets_the_variance_that_its_score_has_beyond_noise() {
        for z_squared in [1.5, 10.0, 5000.0] {
            let u = best_shrinkage(&[z_squared / 2.0], &[3.0]).unwrap();
            assert!(((1.0 - u) * z_squared - 1.0).abs() < 1e-4);
        }
        assert_eq!(best_shrinkage(&[0.4, 0.0], &[1.0, 1.0]), None);
        assert_eq!(best_shrinkage(&[0.0], &[1.0]), None);
    }

    #[test]
    fn the_higher_of_two_maxima_is_taken() {
        let with_one_at = |half| best_shrinkage(&[0.7, half], &[20_000.0, 1.0]).unwrap();
        assert!(with_one_at(11.0) < 0.4 && with_one_at(14.0) > 0.9);
    }
}
