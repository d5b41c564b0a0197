//! Where the variants and the genes lie.
//!
//! X and Y each give a [`Located`], which a location file may override. A [`Placement`] puts the
//! two on one set of chromosomes.

mod given;
mod in_names;
mod located;
mod lookup;
mod placement;

pub use given::Positions;
pub use located::Located;
pub use placement::Placement;
