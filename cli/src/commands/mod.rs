//! One module a command.

mod check;
mod fit;
mod inspect;
mod keygen;
pub(crate) mod manual;
mod predict;
pub(crate) mod study;
mod worker;

pub(crate) use check::check;
pub(crate) use fit::fit;
pub(crate) use inspect::inspect;
pub(crate) use keygen::keygen;
pub(crate) use predict::predict;
pub(crate) use worker::worker;
