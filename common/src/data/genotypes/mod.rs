//! Covariates that stay packed, also with adjusters, missing calls, related samples and folds.

mod columns;
mod layout;
mod preparing;
#[cfg(test)]
mod tests;
mod tiles;
mod transform;

pub use layout::Genotypes;
