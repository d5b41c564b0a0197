//! The data of a job: from the user's matrices to what workers hold.

mod adjustment;
mod broadcast;
mod centring;
mod duplicates;
mod input;
mod prepare;
mod screening;
#[cfg(test)]
mod tests;
mod variables;

pub use adjustment::TermFit;
pub use broadcast::{Broadcast, Dataset};
pub use input::Input;
pub use prepare::{DataError, FEWEST_SAMPLES, Moments, Prepared, Status};
pub use screening::most_variable;
pub use variables::Variables;
