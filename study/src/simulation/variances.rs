//! The diagonal of Ω⁻¹, without the rest of it.

use std::collections::BTreeMap;

/// From the non-zeros (s, k, ω), s ≤ k, of a positive definite Ω in which each response's earlier
/// neighbours are all joined. Removing the last response then joins no new pair, so the work grows
/// only with the edges.
pub(super) fn variances(q: usize, omega: &[(usize, usize, f64)]) -> Vec<f64> {
    let mut entries: BTreeMap<_, _> = omega.iter().map(|&(s, k, value)| ((k, s), value)).collect();
    // Of each response on the earlier ones: its slopes, and the variance that they leave.
    let mut regressions = Vec::with_capacity(q);
    for k in (0..q).rev() {
        let pivot = entries[&(k, k)];
        let row = entries.range((k, 0)..(k, k));
        let slopes: Vec<_> = row.map(|(&(_, s), value)| (s, -value / pivot)).collect();
        for (at, &(s, slope)) in slopes.iter().enumerate() {
            for &(t, other) in &slopes[..=at] {
                *entries.entry((s, t)).or_default() -= slope * other * pivot;
            }
        }
        regressions.push((slopes, 1.0 / pivot));
    }

    let mut covariances = BTreeMap::<_, f64>::new();
    for (k, (slopes, mut variance)) in regressions.into_iter().rev().enumerate() {
        for &(s, slope) in &slopes {
            let terms = slopes.iter().map(|&(t, other)| other * covariances[&(s.max(t), s.min(t))]);
            let covariance: f64 = terms.sum();
            covariances.insert((k, s), covariance);
            variance += slope * covariance;
        }
        covariances.insert((k, k), variance);
    }
    (0..q).map(|k| covariances[&(k, k)]).collect()
}
