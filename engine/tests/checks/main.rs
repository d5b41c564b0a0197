//! Each check and each remedy, on data with its fault and on data without.

mod empty_studies;
mod remedies;
mod slips;
mod sound_studies;
mod studies;
