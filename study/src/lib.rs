//! The paper's study: simulated data, scores, random splits and the ALT baseline.

mod method;
mod replication;
mod score;
mod simulation;
mod split;
mod truth;

#[doc(hidden)]
pub use amcr_common::alt;
pub use method::{FitError, Method};
pub use replication::{Mean, replicate};
pub use score::{Coefficient, Named, Pattern, Scores};
pub use simulation::{DECIMALS, Design, Model, Precision, Sample, Simulation};
pub use split::{Observations, Split};
pub use truth::{Scored, WriteError, Written, score_folder, write_simulation};
