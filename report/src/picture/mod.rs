//! The picture of the network: choose what fits, lay out each component, pack them, place names.

mod arrangement;
mod colours;
mod drawing;
mod geometry;
mod labels;
mod layout;
mod packing;
mod selection;

pub(crate) use arrangement::Picture;
pub(crate) use colours::ModuleColours;
pub(crate) use drawing::{Drawing, PictureFile};
