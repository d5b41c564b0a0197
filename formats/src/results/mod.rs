//! A folder of results.

mod allele_counts;
mod checks;
mod description;
mod findings;
mod folder;
mod lock;
mod locus_tables;
mod network_tables;
mod nominal;
mod stored;
mod summary;
mod table;
mod tables;
mod tsv;
mod writing;

pub use allele_counts::AlleleCounts;
pub use checks::{Check, Diagnosis};
pub use findings::{Mapped, Results, term_name};
pub use folder::{Folder, Opened, files_at_stake, portable_files, result_files};
pub use stored::StoredModel;
pub use summary::{JobIdentity, Run, Summary};
pub use table::{Column, Table, Tables};
pub use tsv::{Cell, number, read_rows, write_row};
