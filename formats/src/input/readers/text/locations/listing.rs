//! What a location file says of one variant or gene.

use crate::input::readers::text::coordinates::Extent;

/// What the file is meant to locate.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Subject {
    Variants,
    Genes,
}

pub(in crate::input) struct Listing<'a> {
    /// One of each kind that the file has, such as ID and symbol, with the surest first. Any may
    /// be empty.
    pub(in crate::input) names: &'a [&'a str],
    pub(in crate::input) chromosome: &'a str,
    /// Counted from 1, if it is known.
    pub(in crate::input) base: Option<u64>,
}

/// A [`Listing`] before one of its bases is chosen.
pub(super) struct Entry<'a> {
    pub(super) names: &'a [&'a str],
    pub(super) chromosome: &'a str,
    pub(super) extent: Option<Extent>,
}
