//! Whole fits, repeated on parts of the samples. Each part is centred and adjusted on its own.

mod cross_validation;
mod stability;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

pub use cross_validation::{Folds, cross_validate};
pub use stability::{HalfSamples, stability};

/// 0 to `count` in a random order. Each `stream` of a seed gives another.
fn shuffled(count: usize, seed: u64, stream: u64) -> Vec<usize> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    let mut order: Vec<_> = (0..count).collect();
    order.shuffle(&mut random);
    order
}
