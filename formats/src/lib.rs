//! Files in and out: the user's tables, and a folder of results.

mod error;
pub mod input;
mod results;

pub use amcr_common::wording::{counted, listed};
pub use error::FileError;
pub use results::{
    Cell, Folder, JobIdentity, Opened, Results, Run, StoredModel, Summary, number, read_rows,
    result_files, term_name, write_row,
};
