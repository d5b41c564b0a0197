//! Scatter plots of the samples, whose size in bytes is bounded however many there are.

mod marks;
mod plot;
mod scale;
mod thinning;

pub(crate) use marks::Marks;
pub(crate) use plot::Plot;
pub(crate) use scale::Scale;
