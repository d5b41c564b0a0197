//! The data of a job: from the user's matrices to what workers hold.

mod broadcast;
mod duplicates;
mod prepare;
mod variables;

pub use broadcast::{Broadcast, Dataset};
pub use prepare::{DataError, Prepared, Status};
pub use variables::Variables;
