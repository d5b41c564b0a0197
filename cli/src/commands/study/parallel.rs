//! Runs replications side by side.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::time::Instant;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tracing::info;

use crate::cluster::cores;
use crate::failure::Failure;
use crate::terminal::LINE_EVERY;

pub(super) fn pool(threads: Option<NonZeroUsize>) -> Result<ThreadPool, Failure> {
    ThreadPoolBuilder::new().num_threads(threads.unwrap_or_else(cores).get()).build().map_err(
        |cause| {
            Failure::job(format!("cannot start the threads: {cause}"))
                .help("ask for fewer --threads")
        },
    )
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
