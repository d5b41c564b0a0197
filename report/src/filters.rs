//! What a template can write after `|`. Askama looks for a module of this name beside each template's
//! struct.

#![expect(unreachable_pub, reason = "`filter_fn` writes `pub` methods")]

use std::fmt::Display;

use amcr_common::wording;
use askama::{Result, Values, filter_fn};

use crate::text;

/// A `usize` behind however many references a template has put before it.
pub(crate) trait Count {
    fn value(&self) -> usize;
}

impl Count for usize {
    fn value(&self) -> usize {
        *self
    }
}

impl<T: Count> Count for &T {
    fn value(&self) -> usize {
        T::value(self)
    }
}

/// "1 edge", "2,881 edges".
#[filter_fn]
pub(crate) fn counted(count: impl Count, _: &dyn Values, noun: &str) -> Result<String> {
    Ok(wording::counted(count.value(), noun))
}

/// With commas between the thousands.
#[filter_fn]
pub(crate) fn grouped(count: impl Count, _: &dyn Values) -> Result<String> {
    Ok(wording::grouped(count.value()))
}

/// The form of a verb that goes with the count.
#[filter_fn]
pub(crate) fn agreeing(count: impl Count, _: &dyn Values, one: &str, many: &str) -> Result<String> {
    Ok(if count.value() == 1 { one } else { many }.to_owned())
}

/// Without its middle, if it has more than `most` characters.
#[filter_fn]
pub(crate) fn shortened(name: &str, _: &dyn Values, most: usize) -> Result<String> {
    Ok(text::shortened(name, most).into_owned())
}

/// The code of a check as words: "related samples" for `related_samples`.
#[filter_fn]
pub(crate) fn spaced(code: &str, _: &dyn Values) -> Result<String> {
    Ok(code.replace('_', " "))
}

/// Askama's `capitalize` would also put the rest in lower case, and B is not b.
#[filter_fn]
pub(crate) fn capitalised(words: impl Display, _: &dyn Values) -> Result<String> {
    let words = words.to_string();
    Ok(words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect())
}
