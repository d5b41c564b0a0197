//! `amcr._native`: hands Python's objects to `amcr-calls`, and its answers back. The package in
//! `python/` is its only caller, and has its types in `_native.pyi`.

#![cfg(feature = "module")]

mod arguments;
mod calls;
mod errors;
mod fitted;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::arguments::{Array, Table};
    #[pymodule_export]
    use crate::calls::{Call, check, command, fit, settings, work};
    #[pymodule_export]
    use crate::fitted::Fitted;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
