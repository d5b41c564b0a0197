//! What the groups of settings share.

use std::num::NonZeroUsize;

use amcr_common::wording::Setting;
use serde_json::{Map, Value};

use crate::error::{Error, out_of_range};

const MOST_THREADS: usize = 4096;

/// Callers cannot name this type, so they end a group of settings with `..Default::default()`, and
/// a later version can add to the group. `#[non_exhaustive]` would forbid that way of writing it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RoomToGrow;

pub(super) fn positive(
    setting: Setting,
    count: Option<usize>,
) -> Result<Option<NonZeroUsize>, Error> {
    let checked =
        |count| NonZeroUsize::new(count).ok_or_else(|| out_of_range(setting, 0, "1 or more"));
    count.map(checked).transpose()
}

/// The threads that were asked for, or else the cores that affinity and cgroup limits allow.
pub fn thread_count(asked: Option<usize>) -> Result<NonZeroUsize, Error> {
    let Some(count) = asked else {
        return Ok(std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN));
    };
    NonZeroUsize::new(count)
        .filter(|_| count <= MOST_THREADS)
        .ok_or_else(|| out_of_range(Setting::Threads, count, &format!("from 1 to {MOST_THREADS}")))
}

/// By name, without those that are null.
pub(crate) fn record(values: impl IntoIterator<Item = (Setting, Value)>) -> Map<String, Value> {
    let given = values.into_iter().filter(|(_, value)| !value.is_null());
    given.map(|(setting, value)| (setting.name().to_owned(), value)).collect()
}
