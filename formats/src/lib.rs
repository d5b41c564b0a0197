//! Files in and out: the user's tables, and a folder of results.

mod error;
pub mod input;
mod results;
mod text;

pub use error::FileError;
pub use results::{Folder, JobIdentity, Opened, Results, Run, Summary};
pub use text::{counted, listed};
