//! Files in and out. New programs should call `amcr-engine`, which is built on this.
//!
//! [`input::read_samples`] reads the user's files in any of their formats and dialects, and matches
//! their samples. A [`Folder`] is claimed for one job and filled with its [`Results`], and
//! [`StoredModel`] reads one back to predict from. What goes wrong is a [`FileError`], which says
//! where, what, and what to do.

mod error;
pub mod input;
#[doc(hidden)]
pub mod output;
mod results;

pub use amcr_common::wording::{counted, listed};
pub use error::FileError;
#[doc(hidden)]
pub use results::{
    AlleleCounts, Check, Column, Diagnosis, Mapped, Table, Tables, files_at_stake, portable_files,
};
pub use results::{
    Cell, Folder, JobIdentity, Opened, Results, Run, StoredModel, Summary, number, read_rows,
    result_files, term_name, write_row,
};
