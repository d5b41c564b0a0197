//! The last guard around parsers of other crates, which trust some of what a file says.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::FileError;
use crate::input::bytes::damaged;

/// `what` is the thing that is read, such as "the workbook".
pub(super) fn guarded<T>(
    path: &Path,
    what: &str,
    read: impl FnOnce() -> Result<T, FileError>,
) -> Result<T, FileError> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged(path, format!("{what} contradicts itself"))))
}
