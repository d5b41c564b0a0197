//! Runs replications side by side.

use std::sync::Mutex;
use std::time::Instant;

use amcr_engine::{Error, thread_count};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tracing::info;

use crate::failure::Failure;
use crate::terminal::LINE_EVERY;

pub(super) fn pool(threads: Option<usize>) -> Result<ThreadPool, Error> {
    ThreadPoolBuilder::new()
        .num_threads(thread_count(threads)?.get())
        .build()
        .map_err(Error::of_threads)
}

/// The results in order, or the earliest failure, so that neither depends on the threads.
pub(super) fn repeat<T: Send>(
    pool: &ThreadPool,
    name: &str,
    count: usize,
    task: impl Fn(usize) -> Result<T, Failure> + Sync,
) -> Result<Vec<T>, Failure> {
    info!(done = 0, of = count, "{name}");
    let progress = Mutex::new((0, Instant::now()));
    let counted_task = |index| {
        let result = task(index);
        if let Ok((done, last_line)) = progress.lock().as_deref_mut() {
            *done += 1;
            if last_line.elapsed() >= LINE_EVERY {
                *last_line = Instant::now();
                info!(done, of = count, "{name}");
            }
        }
        result
    };
    let results: Vec<_> =
        pool.install(|| (0..count).into_par_iter().with_max_len(1).map(counted_task).collect());
    results.into_iter().collect()
}
