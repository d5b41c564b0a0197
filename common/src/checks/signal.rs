//! Whether the genotypes explain anything at all.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::chance::share_by_chance;
use crate::cancellation::checkpoint;
use crate::data::Prepared;
use crate::kernels::{Residual, Rows, Shortlist, dot};
use crate::order::spread;

/// A real study of this many samples, covariates and responses always has local effects.
const LARGE_ENOUGH: [usize; 3] = [100, 1000, 300];
/// Or a twentieth of all, if that is more.
const RESPONSES_TRIED: usize = 512;
const AT_ONCE: usize = 64;
/// How often chance alone may pass for an effect, in each of the two ways of seeing one.
const LEVEL: f64 = 0.005;
/// Likewise for a weak effect on one response.
const WEAK_LEVEL: f64 = 0.05;
/// In standard deviations. Outliers are cut back to it, or they would pass for effects.
const FURTHEST: f64 = 3.0;

/// How many responses were tried, if none has a clear effect and no more have a weak one than chance
/// would give. In a sound study it stops at the first few.
pub(super) fn unexplained(prepared: &Prepared) -> Option<usize> {
    let data = &prepared.data;
    let (x, p) = (&data.covariates, data.p() as f64);
    if [data.n, data.p(), data.q()].iter().zip(LARGE_ENOUGH).any(|(&size, least)| size < least) {
        return None;
    }
    let tried: Vec<_> = spread(data.q(), RESPONSES_TRIED.max(data.q() / 20)).collect();
    let [clear, weak] = [LEVEL / tried.len() as f64, WEAK_LEVEL]
        .map(|level| share_by_chance(level / p, 1, data.n - 1).sqrt());
    let by_chance = Binomial::new(WEAK_LEVEL, tried.len() as u64).ok()?.inverse_cdf(1.0 - LEVEL);

    let (scales, mut weak_effects) = (vec![1.0; data.p()], 0);
    for block in tried.chunks(AT_ONCE) {
        checkpoint();
        let residuals: Vec<_> = block.iter().map(|&k| without_outliers(prepared, k)).collect();
        let mut lists: Vec<_> = block.iter().map(|_| Shortlist::new(weak as f32, 4, 0.0)).collect();
        x.screen(
            &scales,
            &residuals.iter().collect::<Vec<_>>(),
            &mut lists.iter_mut().collect::<Vec<_>>(),
        );
        for (residual, list) in residuals.iter().zip(lists) {
            let exact =
                list.suspects.iter().map(|one| x.correlation(one.column as usize, residual));
            let strongest = exact.map(f64::abs).fold(0.0, f64::max);
            weak_effects += u64::from(strongest > weak);
            if strongest > clear || weak_effects > by_chance {
                return None;
            }
        }
    }
    Some(tried.len())
}

fn without_outliers(prepared: &Prepared, k: usize) -> Residual {
    let y = &prepared.data.responses;
    let mut values = Rows::zeros(1, y.samples());
    values[0].copy_from_slice(y.unit(k));
    // Twice, since an outlier inflates the deviation that it is measured by.
    for _ in 0..2 {
        let furthest = FURTHEST * (dot(&values[0], &values[0]) / y.samples() as f64).sqrt();
        values[0].iter_mut().for_each(|value| *value = value.clamp(-furthest, furthest));
    }
    Residual::new(values)
}
