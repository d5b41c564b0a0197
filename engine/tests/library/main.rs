//! The engine as another program calls it.

mod arrays;
mod jobs;
#[cfg(feature = "cluster")]
mod new_stage;
mod outcomes;
mod positions;
mod settings;
mod support;
mod warnings;
