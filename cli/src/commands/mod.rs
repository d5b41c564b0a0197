//! One module a command.

mod fit;
mod keygen;
mod worker;

pub(crate) use fit::fit;
pub(crate) use keygen::keygen;
pub(crate) use worker::worker;
