//! What the page says of the data: the checks, the fixes, the units and the pictures of the samples.

mod opening;
mod pictures;
mod study;
