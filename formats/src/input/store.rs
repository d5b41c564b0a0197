//! How a reader of genotypes fills the packed store, on several threads.

use std::path::Path;

use amcr_common::packed::Packed;
use amcr_common::parallel::in_order;

use super::limits::Memory;
use crate::FileError;

/// A reader cuts its file into batches of about so many values.
pub(super) const BATCH_VALUES: usize = 1 << 20;
/// The free memory is looked up again each time the store has grown by this much.
const BYTES_BETWEEN_LOOKS: usize = 4 << 20;

/// The batches are drawn on this thread, which reads the file, and decoded on any. `take` gets what
/// else `decode` finds in each. Both it and the first error follow the order of the file.
pub(super) fn fill<Batch: Send, Found: Send>(
    path: &Path,
    (samples, threads): (usize, usize),
    batches: impl Iterator<Item = Result<Batch, FileError>>,
    decode: impl Fn(Batch, &mut Packed) -> Result<Found, FileError> + Sync,
    mut take: impl FnMut(Found),
) -> Result<Packed, FileError> {
    let (mut all, mut growth, mut has_failed) = (Packed::new(samples), 0, false);
    // A reader need not be able to go on after an error.
    let mut batches = batches;
    let batches = std::iter::from_fn(|| {
        let batch = (!has_failed).then(|| batches.next())??;
        has_failed = batch.is_err();
        Some(batch)
    });
    let work = |batch: Result<Batch, FileError>| {
        let mut part = Packed::new(samples);
        decode(batch?, &mut part).map(|found| (part, found))
    };
    in_order(threads, batches, work, |decoded| {
        let (part, found) = decoded?;
        growth += part.bytes();
        if growth >= BYTES_BETWEEN_LOOKS {
            Memory::new(path).claim(2 * std::mem::take(&mut growth) as u64)?;
        }
        all.append(part);
        take(found);
        Ok(())
    })?;
    Ok(all)
}
