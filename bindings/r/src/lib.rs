//! Hands R's objects to `amcr-calls`, and its answers back. The package in `r/` is its only caller.
//!
//! No function here raises an error, which in R would jump over Rust's frames. One that can fail
//! returns a list with either a `value`, or an `error` and its `class`.

#![cfg(feature = "module")]

mod arguments;
mod calls;
mod fitted;
mod objects;

use extendr_api::prelude::*;

extendr_module! {
    mod amcr;
    use arguments;
    use calls;
    use fitted;
}
