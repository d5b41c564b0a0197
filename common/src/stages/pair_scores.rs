//! The scores of all pairs of responses, of which only the tail is kept.

use serde::{Deserialize, Serialize};

use crate::data::Columns;
use crate::kernels::{Residual, Shortlist, dot};
use crate::sharding::{Block, Join, Solved, Stage};
use crate::sparse::{self, Column};

/// Of the sizes between [`PairScores::counted_from`] and [`PairScores::kept_from`].
pub(crate) const BINS: usize = 512;

/// A pair's score is √n times its correlation plus its correction. Each response is paired with the
/// earlier ones, and its input has the corrections for those whose scores are wanted in any case.
#[derive(Serialize, Deserialize)]
pub struct PairScores {
    /// Scores of at least this size are given exactly.
    pub kept_from: f64,
    /// Those from this size up to that are only counted.
    pub counted_from: f64,
    /// One pair in so many is given exactly too, whatever its score.
    pub sampling_step: usize,
}

#[derive(Default, Serialize, Deserialize)]
pub struct ScoredPairs {
    /// The earlier response, the later one and the score, in order of the later.
    pub kept: Vec<(u32, u32, f64)>,
    /// Of the others, by bin. A score may be counted in a bin above its own, but never below.
    pub counts: Vec<u64>,
    pub sample: Vec<f32>,
}

impl Join for ScoredPairs {
    fn join(&mut self, next: Self) {
        self.kept.extend(next.kept);
        self.counts.resize(next.counts.len(), 0);
        self.counts.iter_mut().zip(next.counts).for_each(|(count, more)| *count += more);
        self.sample.extend(next.sample);
    }
}

impl PairScores {
    /// Where a bin starts.
    pub(crate) fn edge(&self, bin: usize) -> f64 {
        self.counted_from + (self.kept_from - self.counted_from) * bin as f64 / BINS as f64
    }

    fn bin(&self, size: f64) -> usize {
        let share = (size - self.counted_from) / (self.kept_from - self.counted_from);
        ((share * BINS as f64) as usize).min(BINS - 1)
    }
}

impl Stage for PairScores {
    const NAME: &'static str = "pair scores";
    type Input = Column;
    type Answer = ScoredPairs;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        (0.0..=self.kept_from).contains(&self.counted_from)
            && self.kept_from.is_finite()
            && self.sampling_step > 0
            && block.each_response().all(|(k, corrections)| sparse::is_well_formed(corrections, k))
    }

    fn solve(&self, block: &Block<Column>) -> Solved<ScoredPairs> {
        let (all, root_n) = (&block.data().responses, (block.data().n as f64).sqrt());
        let residuals: Vec<_> =
            block.responses.clone().map(|k| Residual::of(all.unit(k))).collect();
        let floor = ((self.counted_from / root_n) as f32).next_down();
        let mut lists: Vec<_> = residuals.iter().map(|_| Shortlist::unbounded(floor)).collect();
        // With scales for the earlier responses alone, the screen stops there.
        all.screen(
            &vec![1.0; block.responses.end],
            &residuals.iter().collect::<Vec<_>>(),
            &mut lists.iter_mut().collect::<Vec<_>>(),
        );

        let mut scored = ScoredPairs { counts: vec![0; BINS], ..ScoredPairs::default() };
        for ((k, corrections), list) in block.each_response().zip(lists) {
            let correction = |j: usize| {
                let at = corrections.binary_search_by_key(&(j as u32), |entry| entry.index);
                at.ok().map(|at| corrections[at].value)
            };
            let score = |j| root_n * (dot(all.unit(j), all.unit(k)) + correction(j).unwrap_or(0.0));
            let wanted = corrections.iter().map(|entry| entry.index);
            scored.kept.extend(wanted.map(|j| (j, k as u32, score(j as usize))));
            for suspect in list.suspects {
                let (j, bound) = (suspect.column as usize, root_n * f64::from(suspect.score));
                if j >= k || correction(j).is_some() {
                    continue;
                }
                match (bound >= self.kept_from).then(|| score(j)) {
                    Some(exact) if exact.abs() >= self.kept_from => {
                        scored.kept.push((j as u32, k as u32, exact));
                    }
                    _ => scored.counts[self.bin(bound)] += 1,
                }
            }
            // The start is scattered, or the sample would hold only pairs at certain distances.
            let first = (k as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
            let sampled = (first as usize % self.sampling_step..k).step_by(self.sampling_step);
            scored.sample.extend(sampled.map(|j| score(j) as f32));
        }
        Solved::exactly(scored)
    }

    fn accepts(&self, block: &Block<Column>, scored: &ScoredPairs) -> bool {
        let pairs = (block.responses.len() * block.responses.end) as u64;
        let is_ours = |&(j, k, score): &(u32, u32, f64)| {
            j < k && block.responses.contains(&(k as usize)) && score.is_finite()
        };
        let has_wanted = |(k, corrections): (usize, &Column)| {
            let first = scored.kept.partition_point(|pair| (pair.1 as usize) < k);
            let kept = scored.kept[first..].iter().map(|pair| (pair.0, pair.1 as usize));
            kept.take(corrections.len()).eq(corrections.iter().map(|entry| (entry.index, k)))
        };
        scored.kept.iter().all(is_ours)
            && block.each_response().all(has_wanted)
            && scored.counts.len() == BINS
            && scored.counts.iter().all(|&count| count <= pairs)
            && scored.sample.iter().all(|score| score.is_finite())
    }
}
