//! The paper's study: simulated data, scores against their truth, and random splits of real data.
//! It serves the `amcr` command, and has no stable interface.
//!
//! A [`Design`] and a seed give a [`Simulation`]. [`replicate`] fits one by each [`Method`] and
//! gives their [`Scores`]; [`write_simulation`] and [`score_folder`] do the same through files.
//! [`Splits`] measures prediction error. Every fit is `amcr-engine`'s.

mod divergence;
mod method;
mod replication;
mod score;
mod simulation;
mod split;
mod truth;

#[doc(hidden)]
pub use amcr_common::alt;
pub use method::Method;
pub use replication::{Mean, replicate};
pub use score::{Coefficient, Named, Pattern, Scores};
pub use simulation::{DECIMALS, Design, Model, Precision, Sample, Simulation};
pub use split::{SplitError, Splits};
pub use truth::{Scored, WriteError, Written, score_folder, write_simulation};
