//! Finds the same samples in several files.

mod alignment;
mod embedded;
pub(super) mod ids;
mod mismatch;
pub(super) mod orientation;
pub(super) mod pairing;

pub(super) use alignment::align;
