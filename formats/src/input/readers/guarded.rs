//! The last guard around parsers of other crates, which trust some of what a file says.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;

use amcr_common::cancellation::Cancelled;

use crate::FileError;
use crate::input::bytes::damaged;

/// `what` is the thing that is read, such as "the workbook".
pub(super) fn guarded<T>(
    path: &Path,
    what: &str,
    read: impl FnOnce() -> Result<T, FileError>,
) -> Result<T, FileError> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|cause| match cause.is::<Cancelled>() {
        true => resume_unwind(cause),
        false => Err(damaged(path, format!("{what} contradicts itself"))),
    })
}
