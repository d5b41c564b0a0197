//! Turns arguments into what the engine takes.
//!
//! Each group of settings is written out field by field, so that one that the engine gains stops the
//! build here.

mod inputs;
mod settings;

pub(crate) use inputs::{new_samples, sources};
pub(crate) use settings::{deployment, filters, remedies, settings};
