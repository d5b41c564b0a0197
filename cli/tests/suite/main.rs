//! The binary as users run it.

#[path = "../support/mod.rs"]
mod support;

mod checks;
mod fit;
mod folder;
mod loci;
mod network;
mod predict;
mod public_data;
mod reference;
mod resampling;
