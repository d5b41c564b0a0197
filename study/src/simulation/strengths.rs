//! The Ω of a given network, by the recipe and the defaults of the R package huge.

use rand_chacha::ChaCha8Rng;

use super::inverse_root::extreme_eigenvalues;
use super::precision::Precision;
use super::variances::variances;

/// Both are before the errors are scaled.
const EDGE: f64 = 0.3;
const LEAST_EIGENVALUE: f64 = 0.2;

/// One value on every edge and one on the diagonal, then scaled so that each error has variance 1.
pub(super) fn omega_of(rng: &mut ChaCha8Rng, q: usize, edges: &[(usize, usize)]) -> Precision {
    let with_diagonal = |value: f64| -> Vec<_> {
        let diagonal = (0..q).map(|k| (k, k, value));
        diagonal.chain(edges.iter().map(|&(s, k)| (s, k, EDGE))).collect()
    };
    let (least, _) = extreme_eigenvalues(&Precision::sum_of(q, with_diagonal(1.0)), rng);
    let mut entries = with_diagonal(1.0 - least + LEAST_EIGENVALUE);
    let variances = variances(q, &entries);
    for (s, k, value) in &mut entries {
        *value *= (variances[*s] * variances[*k]).sqrt();
    }
    Precision::sum_of(q, entries)
}
