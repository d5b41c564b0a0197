//! The threads that solve shards, apart from those that keep a connection alive.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use amcr_common::Shard;
use amcr_proto::{Report, Solve, Ticket};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::WorkerError;

/// Each thread solves one shard at a time.
pub struct Pool(ThreadPool);

impl Pool {
    pub fn new(threads: NonZeroUsize) -> Result<Self, WorkerError> {
        let builder = ThreadPoolBuilder::new()
            .num_threads(threads.get())
            .thread_name(|i| format!("solver {i}"));
        builder.build().map(Self).map_err(|error| WorkerError::Start(error.to_string()))
    }
}

impl Solve for Pool {
    fn threads(&self) -> usize {
        self.0.current_num_threads()
    }

    fn submit(&self, ticket: Ticket, shard: Shard, reply: Box<dyn FnOnce(Report) + Send>) {
        self.0.spawn_fifo(move || {
            let start = Instant::now();
            // A shard changes nothing shared but caches that are set whole or not at all.
            let outcome = catch_unwind(AssertUnwindSafe(move || shard.solve()));
            reply(match outcome {
                Ok(answer) => {
                    Report::Solved { ticket, answer, seconds: start.elapsed().as_secs_f64() }
                }
                Err(panic) => {
                    let text = panic
                        .downcast_ref::<String>()
                        .map(String::as_str)
                        .or(panic.downcast_ref().copied());
                    Report::Failed {
                        ticket,
                        reason: text.unwrap_or("the solver panicked").to_owned(),
                    }
                }
            });
        });
    }
}
