//! Figures along the genome, whose size in bytes is bounded however much was found.
//!
//! Places across are shares of the width, so the marks spread with the window and the text keeps
//! its size.

mod axis;
mod dots;
mod labels;
mod manhattan;
mod pair_map;
mod trans_counts;

pub(crate) use manhattan::Manhattan;
pub(crate) use pair_map::PairMap;
pub(crate) use trans_counts::TransCounts;
