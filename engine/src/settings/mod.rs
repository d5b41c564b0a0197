//! Every rule about options, once.

mod checked;
mod choices;
mod filters;
mod loci;
mod ranges;
mod remedies;

pub use checked::CheckedSettings;
pub use choices::{Method, Preset, Settings, Tune};
pub use filters::Filters;
#[cfg(feature = "cluster")]
pub(crate) use ranges::RoomToGrow;
pub(crate) use ranges::record;
pub use ranges::thread_count;
pub use remedies::Remedies;
