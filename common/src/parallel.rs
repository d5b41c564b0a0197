//! Spreads reading, preparing and writing over threads, with results that do not depend on how many.

use std::collections::VecDeque;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::mpsc::sync_channel;
use std::thread::{Builder, ScopedJoinHandle, scope};

use crate::cancellation::checkpoint;

/// About a millisecond's work for one pass over them.
const BATCH_VALUES: usize = 1 << 18;

/// Hands `take` the `work` of each item, in their order, until it fails.
///
/// The items are drawn and the results taken on the calling thread, and only a few are held at a
/// time. Each item gets a thread of its own, so it should be a millisecond's work at least.
pub fn in_order<Item: Send, Done: Send, E>(
    threads: usize,
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Done + Sync,
    mut take: impl FnMut(Done) -> Result<(), E>,
) -> Result<(), E> {
    let finish = |thread: ScopedJoinHandle<Option<Done>>| {
        thread.join().unwrap_or_else(|cause| resume_unwind(cause)).expect("it was sent its item")
    };
    scope(|scope| {
        let (mut running, mut items) = (VecDeque::new(), items.into_iter().peekable());
        while let Some(item) = items.next() {
            checkpoint();
            let (sender, receiver) = sync_channel(1);
            let is_alone = threads < 2 || running.is_empty() && items.peek().is_none();
            let work = &work;
            let start =
                || Builder::new().spawn_scoped(scope, move || receiver.recv().ok().map(work));
            // A system that refuses a thread only makes the work slower.
            if let Some(Ok(thread)) = (!is_alone).then(start) {
                _ = sender.send(item);
                running.push_back(thread);
                if running.len() > threads {
                    running.pop_front().map(finish).map_or(Ok(()), &mut take)?;
                }
            } else {
                running.drain(..).map(finish).try_for_each(&mut take)?;
                take(work(item))?;
            }
        }
        running.into_iter().map(finish).try_for_each(take)
    })
}

/// The same, where nothing can fail.
pub fn each_in_order<Item: Send, Done: Send>(
    threads: usize,
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Done + Sync,
    mut take: impl FnMut(Done),
) {
    let Ok(()) = in_order(threads, items, work, |done| {
        take(done);
        Ok::<_, std::convert::Infallible>(())
    });
}

/// Divides variables, each with so many samples, into items for a single pass.
pub fn batches(variables: Range<usize>, samples: usize) -> impl Iterator<Item = Range<usize>> {
    let (size, end) = (BATCH_VALUES.div_ceil(samples.max(1)), variables.end);
    variables.step_by(size).map(move |first| first..end.min(first + size))
}

/// All that `find` gives for each of so many variables, in their order.
pub(crate) fn find_in_each<Found: IntoIterator<Item: Send>>(
    threads: usize,
    (variables, samples): (usize, usize),
    find: impl Fn(usize) -> Found + Sync,
) -> Vec<Found::Item> {
    let find_in = |batch: Range<usize>| batch.flat_map(&find).collect::<Vec<_>>();
    let mut all = Vec::new();
    each_in_order(threads, batches(0..variables, samples), find_in, |some| all.extend(some));
    all
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn batches_hold_each_variable_once() {
        for (variables, samples) in [(0..0, 5), (3..9, 0), (7..2000, 500), (1..4, 1 << 20)] {
            assert!(batches(variables.clone(), samples).flatten().eq(variables));
        }
    }

    #[test]
    fn finds_come_in_the_order_of_their_variables() {
        let find = |variable: usize| vec![variable; variable % 3];
        let expected: Vec<_> = (0..2000).flat_map(find).collect();
        for threads in [1, 3] {
            assert_eq!(find_in_each(threads, (2000, 500), find), expected);
        }
    }

    #[test]
    fn results_come_in_order_and_the_first_failure_ends_the_work() {
        for threads in [1, 2, 5] {
            let (mut taken, mut drawn) = (Vec::new(), 0);
            let work = |item: u64| {
                std::thread::sleep(Duration::from_millis(item % 3));
                item
            };
            let outcome = in_order(threads, (0..1000).inspect(|_| drawn += 1), work, |item| {
                taken.push(item);
                if item < 20 { Ok(()) } else { Err(item) }
            });
            assert_eq!((outcome, taken), (Err(20), (0..=20).collect()));
            assert!(drawn <= 23 + threads);
        }
    }
}
