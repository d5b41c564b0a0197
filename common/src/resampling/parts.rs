//! The parts of the samples that are fitted on their own.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::data::DataError;

/// A fold or a half-sample that could not be fitted.
#[derive(Debug, PartialEq, Eq)]
pub struct Skipped {
    /// Such as "fold 2".
    pub part: String,
    pub cause: DataError,
}

/// 0 to `count` in a random order. Each `stream` of a seed gives another.
pub(super) fn shuffled(count: usize, seed: u64, stream: u64) -> Vec<usize> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    let mut order: Vec<_> = (0..count).collect();
    order.shuffle(&mut random);
    order
}
