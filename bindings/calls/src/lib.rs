//! What the Python and R packages share: calls of the engine by named settings.
//!
//! A package turns its language's objects into [`Value`]s, and names them in [`Arguments`]. A [`Call`]
//! runs on a thread of its own while the package polls it, so the interpreter stays free to draw
//! progress and to hear an interrupt. A fit gives a [`Fitted`], which can be frozen into a
//! [`Snapshot`] for `pickle` or `saveRDS`. Every rule about the settings is the engine's.

mod arguments;
mod call;
mod fitted;
mod log;
mod request;
mod spelling;
mod tasks;
mod value;

pub use amcr::{Program, run as run_command};
pub use amcr_engine as engine;
pub use arguments::Arguments;
pub use call::{Call, Message, Update};
pub use fitted::{Cells, Fitted, Snapshot};
pub use spelling::{Language, Python, R, explained};
pub use tasks::{Answer, check, fit, predict, work};
pub use value::Value;
