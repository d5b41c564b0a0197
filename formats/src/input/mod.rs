//! From the user's files and arrays to X and Y with the same samples.
//!
//! A reader turns a file into a `Grid`, its values as they are stored. Once `matching` has found
//! which way the samples run, that is a `Table`, from which samples and variables are struck, and
//! at last a [`Matrix`], in the same memory. Genotypes stay packed all the way.

mod adjustment;
mod alleles;
mod arrange;
mod array;
mod bytes;
mod chromosomes;
mod context;
mod digest;
mod doubts;
mod exclusion;
mod free_memory;
mod frequency;
mod gathered;
mod grid;
mod haploid_calls;
mod inspection;
mod instructions;
mod limits;
mod matching;
mod matrices;
mod missing;
mod na_values;
mod names;
mod new_samples;
mod origin;
mod parts;
mod person;
mod positions;
mod readers;
mod related;
mod request;
mod samples;
mod sites;
mod store;
mod table;
mod unheeded;
mod variant;
mod vocabulary;
mod words;

#[doc(hidden)]
pub use array::{Array, ArrayBuilder, Values};
#[doc(hidden)]
pub use bytes::{Reading, with_progress};
#[doc(hidden)]
pub use frequency::Coding;
#[doc(hidden)]
pub use gathered::{Doubt, DoubtKind, Gathered, Relatedness};
#[doc(hidden)]
pub use haploid_calls::{FittedCalls, record_haploid_calls};
#[doc(hidden)]
pub use inspection::inspect_origin;
pub use inspection::{Inspection, inspect};
#[doc(hidden)]
pub use instructions::{Haploid, Instructions, SampleList, VcfField};
#[doc(hidden)]
pub use limits::check_room;
#[doc(hidden)]
pub use matrices::StoredMatrix;
pub use matrices::{Adjustment, Alleles, Matrix, NewSamples, Samples, Term};
#[doc(hidden)]
pub use new_samples::gather_new_samples;
pub use new_samples::read_new_samples;
#[doc(hidden)]
pub use origin::{InputFile, Origin};
#[doc(hidden)]
pub use positions::{Located, Placement, Positions};
pub use request::{Decimal, Labels, Missing, NewRequest, Request, SamplesIn, Source, Wanted};
pub use samples::read_samples;
#[doc(hidden)]
pub use samples::{Selection, gather_samples, gather_stored};
