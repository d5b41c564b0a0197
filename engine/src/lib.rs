//! Finds which covariates move which responses, and which responses depend on each other after
//! that, by Junhui Wang's aMCR: one adaptive Lasso for each response.
//!
//! This is the library behind the `amcr` command, and gives the same tables.
//!
//! - [`Settings`] say what to fit, and are [checked](Settings::check) once.
//! - A [`Dataset`] is X and Y, from files or arrays, with their samples matched.
//! - Every fit checks the data, and applies the [`Remedies`] of its settings. [`examine`] does that
//!   alone.
//! - [`start`] runs a [`Job`] in a [`Place`]: on threads, or on a cluster. The job tells its
//!   [`Progress`], and can be cancelled.
//! - Its [`Outcome`] has the [`Table`]s and the warnings, writes a folder, and gives the [`Model`]
//!   that predicts.
//! - An [`Error`] names the [`Setting`]s that are at fault, for a front end to [`respell`].
//!
//! # From arrays
//!
//! ```
//! use amcr_engine::ndarray::Array2;
//! use amcr_engine::{Array, Dataset, Place, Settings};
//!
//! // One sample a row. The first response follows the second covariate.
//! let noise = |i: usize, stream: usize| ((i * i * stream) as f64).sin();
//! let x = Array2::from_shape_fn((60, 3), |(i, j)| noise(i, 1 + j));
//! let y = Array2::from_shape_fn((60, 2), |(i, k)| [2.0, 0.0][k] * x[[i, 1]] + noise(i, 7 + k));
//! let data = Dataset::from_arrays(Array::new(x).with_names(["a", "b", "c"]), Array::new(y))?;
//!
//! let job = amcr_engine::start(data, Settings::default().check()?, Place::threads(2))?;
//! let coefficients = job.wait()?.table("coefficients")?;
//! assert_eq!(coefficients.text("covariate").unwrap(), ["b"]);
//! assert_eq!(coefficients.text("response").unwrap(), ["y1"]);
//! # Ok::<(), amcr_engine::Error>(())
//! ```
//!
//! # From files
//!
//! ```
//! use amcr_engine::{Dataset, Filters, NewSamples, Outcome, Place, Settings, Sources};
//!
//! let (x, y) = ("../examples/x.tsv", "../examples/y.tsv");
//! let filters = Filters { min_maf: Some(0.05), ..Default::default() };
//! let data = Dataset::read(Sources::new(x, y), &filters)?;
//! let settings = Settings { stability: Some(4), ..Default::default() }.check()?;
//! # let scratch = tempfile::tempdir().unwrap();
//! # let folder = scratch.path().join("results");
//!
//! // With a folder, a job that is stopped can go on later.
//! let job = amcr_engine::start(data, settings, Place::default().writing_to(&folder))?;
//! while !job.is_finished() {
//!     let progress = job.progress();
//!     println!("{}: {} of {}", progress.task, progress.shards_done, progress.shards);
//!     std::thread::sleep(std::time::Duration::from_millis(50));
//! }
//! assert!(job.wait()?.table("edges")?.numbers("stability").is_some());
//!
//! let predictions = Outcome::open(&folder)?.model()?.predict(NewSamples::new(x))?;
//! assert_eq!(predictions.values.nrows(), predictions.samples.len());
//! # Ok::<(), amcr_engine::Error>(())
//! ```
//!
//! # Features and logs
//!
//! The default feature `cluster` adds the module of that name, and with it tonic and tokio. What
//! happens to workers and journals is logged through `tracing`. Nothing here prints or handles a
//! signal.

#![warn(missing_docs)]

#[cfg(feature = "cluster")]
pub mod cluster;
mod data;
#[cfg(feature = "cluster")]
mod deployment;
mod error;
mod events;
mod examination;
mod job;
mod outcome;
mod place;
mod settings;

pub use amcr_common::Rule;
#[doc(inline)]
pub use amcr_common::remedies::{Hidden, Normalise};
#[doc(inline)]
pub use amcr_common::wording::{Mention, Setting, Spelling, respell};
#[doc(hidden)]
pub use amcr_common::wording::{counted, excerpt, grouped, printable};
#[doc(hidden)]
pub use amcr_formats::input::ArrayBuilder;
#[doc(inline)]
pub use amcr_formats::input::{
    Array, Decimal, Haploid, Inspection, Labels, Missing, Positions, Reading, SampleList,
    SamplesIn, Values, VcfField,
};
#[doc(inline)]
pub use amcr_formats::{Check, Column, Table};
pub use data::{DataFile, Dataset, Source, Sources, inspect, inspect_joined};
#[cfg(feature = "cluster")]
#[doc(hidden)]
pub use deployment::Deployment;
pub use error::{Error, ErrorKind};
pub use events::{Canceller, Event, Progress};
pub use examination::{Examination, examine};
pub use job::{Job, fit, start};
pub use ndarray;
pub use outcome::{Counts, Model, NewSamples, Outcome, Predictions};
pub use place::Place;
pub use settings::{
    CheckedSettings, Filters, Method, Preset, Remedies, Settings, Tune, thread_count,
};
