//! A folder of results.

mod checks;
mod description;
mod findings;
mod folder;
mod network_tables;
mod stored;
mod summary;
mod table;
mod tables;
mod tsv;

pub use checks::{Check, Diagnosis};
pub use findings::{Results, term_name};
pub use folder::{Folder, Opened, files_at_stake, result_files};
pub use stored::StoredModel;
pub use summary::{JobIdentity, Run, Summary};
pub use table::{Column, Table, Tables};
pub use tsv::{Cell, number, read_rows, write_row};
