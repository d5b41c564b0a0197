//! The engine's errors as the package's exceptions.

use amcr_calls::engine::{Error, ErrorKind};
use amcr_calls::explained;
use pyo3::{PyErr, import_exception};

import_exception!(amcr._errors, InputError);
import_exception!(amcr._errors, JobError);

pub(crate) fn raised(error: Error) -> PyErr {
    let message = explained::<amcr_calls::Python>(&error);
    match error.kind() {
        ErrorKind::Refused => InputError::new_err(message),
        _ => JobError::new_err(message),
    }
}
