//! The binary as users run it, on nothing but what is in the project.

#[path = "../support/mod.rs"]
mod support;

mod fit;
