//! The loci's JSON for the search, in as much detail as its bytes allow.
//!
//! ```text
//! places       [chromosome, base, …] for every gene
//! genes        [response, test, [covariate, stability by locus, …], trans pairs, [covariate, beta, q-value, …], [mediators, …]]
//!   test       null, or [variants, p-value, q-value, passes, lead, beta, standard error, its p-value, [set, …], profile]
//!   set        [size, purity, distance to its first variant, to its last, [covariate, inclusion probability, …]]
//!   profile    [bases in a step, steps from the peak before or from the gene, −log₁₀ p in tenths, …]
//!   mediators  [covariate, how many, gene, steps, …]
//! variants     [column, name, chromosome, base, allele, credible sets, trans genes, effects, hotspot]
//! chromosomes  {number: [name, first base, last base]}
//! ```
//!
//! What has no position is on chromosome −1. A variant's column and base are given less those of
//! the variant before, its name is 0 if the main index has it, and zeros at the end of its record
//! are left out. Inclusion probabilities are in thousandths, and other shares in hundredths.

mod detail;
mod fitting;
mod ranking;
mod writer;

pub(super) use detail::GenomeOmissions;
pub(super) use fitting::GenomeIndex;
