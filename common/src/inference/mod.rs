//! What follows a fit: tests of its pairs, modules, and the precision matrix. docs/network.md states
//! the methods. Responses and covariates are numbered as in the input.

mod results;

pub use results::*;
