//! The error for two files whose sample IDs do not meet.

use amcr_common::wording::listed;

use crate::FileError;
use crate::error::shown;
use crate::input::grid::Grid;

pub(super) fn no_common_sample<S: AsRef<str>>(
    a: (&Grid, &[S]),
    b: (&Grid, &[S]),
    what: &str,
) -> FileError {
    let files = [shown(&a.0.path), shown(&b.0.path)];
    let width = files[0].chars().count().max(files[1].chars().count());
    let mut help = "samples are matched by ID; give them the same IDs in both files".to_owned();
    if a.0.samples_in.is_none() || b.0.samples_in.is_none() {
        help += ". If these are not the IDs, see `samples_in` and `labels`";
    }
    FileError::new(format!(
        "{0} and {1} have {what} in common\n  {0:width$}  {2}\n  {1:width$}  {3}",
        files[0],
        files[1],
        listed(a.1),
        listed(b.1)
    ))
    .with_help(help)
}
