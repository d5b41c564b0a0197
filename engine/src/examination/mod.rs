//! From a dataset as it was read to one that can be fitted: the remedies, the checks, and `fix`.

mod adjusters;
mod examined;
mod messages;
mod prescription;
mod treated;

pub(crate) use examined::Examined;
pub use examined::{Examination, examine};
pub(crate) use treated::Treated;
