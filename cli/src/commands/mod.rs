//! One module a command.

mod fit;
mod inspect;
mod keygen;
mod worker;

pub(crate) use fit::fit;
pub(crate) use inspect::inspect;
pub(crate) use keygen::keygen;
pub(crate) use worker::worker;
