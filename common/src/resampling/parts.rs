//! The parts of the samples that are fitted on their own.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::data::DataError;

/// A fold or a half-sample that could not be fitted.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Skipped {
    /// Such as "fold 2".
    pub part: String,
    pub cause: DataError,
}

impl Skipped {
    /// It then says nothing, whereas a part in which nothing varies selects nothing.
    pub(crate) fn is_too_small(&self) -> bool {
        matches!(self.cause, DataError::TooFewSamples(_) | DataError::TooManyTerms { .. })
    }
}

/// For each sample, its part. In a random order, each family joins the part that is then smallest.
pub(super) fn by_family(
    families: &[Vec<usize>],
    parts: usize,
    seed: u64,
    stream: u64,
) -> Vec<usize> {
    let (mut part_of, mut sizes) = (vec![0; families.iter().map(Vec::len).sum()], vec![0; parts]);
    for family in shuffled(families.len(), seed, stream).into_iter().map(|at| &families[at]) {
        let smallest = (0..parts).min_by_key(|&part| sizes[part]).unwrap_or(0);
        sizes[smallest] += family.len();
        family.iter().for_each(|&sample| part_of[sample] = smallest);
    }
    part_of
}

/// 0 to `count` in a random order. Each `stream` of a seed gives another.
pub(super) fn shuffled(count: usize, seed: u64, stream: u64) -> Vec<usize> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    let mut order: Vec<_> = (0..count).collect();
    order.shuffle(&mut random);
    order
}
