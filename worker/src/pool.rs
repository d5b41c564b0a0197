//! The threads that solve shards, apart from those that keep a connection alive.

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use amcr_common::Broadcast;
use amcr_common::cancellation::{Cancellation, Cancelled};
use amcr_common::sharding::{Catalogue, Shard};
use amcr_proto::{Report, Solve, Ticket};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Each thread solves one shard at a time. Dropping the pool abandons the shards that it holds.
pub struct Pool {
    threads: ThreadPool,
    catalogue: Arc<Catalogue>,
    dropped: Cancellation,
}

impl Pool {
    pub fn new(threads: NonZeroUsize, catalogue: Catalogue) -> Result<Self, ThreadPoolBuildError> {
        let threads = ThreadPoolBuilder::new()
            .num_threads(threads.get())
            .thread_name(|i| format!("solver {i}"))
            .build()?;
        Ok(Self { threads, catalogue: Arc::new(catalogue), dropped: Cancellation::default() })
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.dropped.cancel();
    }
}

impl Solve for Pool {
    fn threads(&self) -> usize {
        self.threads.current_num_threads()
    }

    fn submit(
        &self,
        ticket: Ticket,
        shard: Shard,
        broadcast: Arc<Broadcast>,
        reply: Box<dyn FnOnce(Report) + Send>,
    ) {
        let (catalogue, dropped) = (Arc::clone(&self.catalogue), self.dropped.clone());
        self.threads.spawn_fifo(move || {
            let start = Instant::now();
            // The broadcast goes before the reply, which may make room for the next one.
            let solve = move || dropped.run(|| catalogue.solve(&shard, &broadcast));
            // A shard changes nothing shared but caches that are set whole or not at all.
            reply(match catch_unwind(AssertUnwindSafe(solve)) {
                Ok(Ok(Ok(answer))) => {
                    Report::Solved { ticket, answer, seconds: start.elapsed().as_secs_f64() }
                }
                Ok(Ok(Err(refusal))) => Report::Failed { ticket, reason: refusal.to_string() },
                Ok(Err(Cancelled)) => return,
                Err(panic) => Report::Failed { ticket, reason: text_of(&*panic).to_owned() },
            });
        });
    }
}

fn text_of(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref().copied()).unwrap_or("the solver panicked")
}
