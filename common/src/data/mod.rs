//! The data of a job: from the user's matrices to what workers hold.

mod adjustment;
mod broadcast;
mod centring;
mod columns;
mod dense;
mod duplicates;
mod genome;
mod genotypes;
mod input;
mod origin;
mod prepare;
mod products;
pub mod remedies;
mod screening;
mod status;
#[cfg(test)]
mod tests;
mod variables;
mod variants;
mod windows;

pub use adjustment::TermFit;
pub(crate) use broadcast::Regressor;
pub use broadcast::{Broadcast, Dataset};
pub use columns::Columns;
pub use genome::{Genome, Kind, Position};
pub use genotypes::Genotypes;
pub use input::Input;
pub use origin::Moments;
pub use prepare::{DataError, FEWEST_SAMPLES, Prepared};
pub use products::Products;
pub use screening::{most_variable, most_variable_stored};
pub use status::Status;
pub use variables::Variables;
pub(crate) use variants::Variant;
pub(crate) use windows::Window;
pub use windows::{Placement, Windows};
