//! What the messages of every crate are made of: names, counts and the settings that they mention.

mod exact;
mod setting;
mod text;

pub use exact::Exact;
pub use setting::{Mention, Setting, Spelling, mentions, respell};
pub use text::{counted, excerpt, grouped, listed, printable};
