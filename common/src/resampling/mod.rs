//! Whole fits, repeated on parts of the samples. Each part is centred and adjusted on its own.

mod cross_validation;
mod parts;
mod stability;
#[cfg(test)]
mod tests;

pub use cross_validation::{CrossValidated, Folds, cross_validate, cross_validate_with_skips};
pub use parts::Skipped;
pub(crate) use stability::selects;
pub use stability::{Ballot, HalfSamples, Whole, count_ballots, half_sample_name, stability};
