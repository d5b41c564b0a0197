//! Whether the scores look standard normal, as most of them should.

use super::results::ScoreDistribution;
use crate::order::median;

/// The median size of a standard normal value.
const MEDIAN_SIZE: f64 = 0.674_489_750_196_081_7;
/// At this spread, a p-value of 0.001 comes six times too often.
const WIDEST: f64 = 1.2;
/// In standard errors of the spread, which is about 1.17 / √pairs.
const BEYOND_CHANCE: f64 = 4.0;

impl ScoreDistribution {
    /// `edge_share` of the pairs passed, and those are left out of the spread.
    pub(super) fn of(scores: &[f32], edge_share: f64) -> Self {
        let bins = (2.0 * Self::REACH / Self::BIN) as usize;
        let mut counts = vec![0; bins];
        for &score in scores {
            counts[(((f64::from(score) + Self::REACH) / Self::BIN) as usize).min(bins - 1)] += 1;
        }
        let mut sizes: Vec<_> = scores.iter().map(|score| f64::from(score.abs())).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        // If more than a quarter pass, the network is not sparse, and that must show.
        sizes.truncate((sizes.len() as f64 * (1.0 - edge_share.min(0.25))).ceil() as usize);
        let spread = if sizes.is_empty() { 1.0 } else { median(&mut sizes) / MEDIAN_SIZE };
        let error = 1.17 / (sizes.len() as f64).sqrt();
        Self { counts, spread, is_too_wide: spread > WIDEST.max(1.0 + BEYOND_CHANCE * error) }
    }
}
