//! Bounds far above real use, so that a wrong or damaged file is refused before it fills the
//! memory or the afternoon. docs/inputs.md states them.

use std::path::Path;

use amcr_common::packed::Stored;
use amcr_common::wording::counted;

use super::free_memory::FreeMemory;
use crate::FileError;

pub(super) const LONGEST_LINE: usize = 256 << 20;
pub(super) const MOST_ROWS_OR_COLUMNS: usize = 50_000_000;
pub(super) const LARGEST_TEXT: u64 = 1 << 40;
pub(super) const LARGEST_WORKBOOK: u64 = 4 << 30;
/// The history that zstd or xz may ask to have kept. `zstd --ultra -22` takes this, and `xz -9` half.
pub(super) const LARGEST_WINDOW: u64 = 128 << 20;
/// Of blank lines and comments.
pub(super) const MOST_IDLE_LINES: u64 = 20_000_000;
pub(super) const MOST_IDLE_BYTES: u64 = 1 << 30;
/// Squares of sums of larger values would overflow.
pub(super) const LARGEST_VALUE: f64 = 1e100;

/// What a name costs beyond its bytes, with the lists and maps that come to hold it.
const BYTES_PER_NAME: u64 = 256;
/// What a fit adds to a variant that stays packed, less what reading has freed by then.
const BYTES_PER_FITTED_VARIANT: u64 = 100;
/// What a worker holds of such a variant beside its values, at most.
const BYTES_PER_RECEIVED_VARIANT: u64 = 100;

/// A running account of the memory that reading one file takes.
pub(super) struct Memory<'a> {
    path: &'a Path,
    free: u64,
    claimed: u64,
}

impl<'a> Memory<'a> {
    pub(super) fn new(path: &'a Path) -> Self {
        Self { path, free: FreeMemory::now().for_this_process(), claimed: 0 }
    }

    pub(super) fn claim(&mut self, bytes: u64) -> Result<(), FileError> {
        self.claimed = self.claimed.saturating_add(bytes);
        if self.claimed > self.free { Err(self.exhausted()) } else { Ok(()) }
    }

    pub(super) fn claim_names(&mut self, count: usize, bytes: usize) -> Result<(), FileError> {
        self.claim(count as u64 * BYTES_PER_NAME + 3 * bytes as u64)
    }

    /// Makes room for `more` values. Growth is gentle, as address space may be limited too.
    pub(super) fn reserve(&mut self, values: &mut Vec<f64>, more: usize) -> Result<(), FileError> {
        let spare = values.capacity() - values.len();
        if spare < more {
            let affordable = usize::try_from((self.free - self.claimed) / 16).unwrap_or(usize::MAX);
            let room = more.max((values.len() / 4).min(affordable));
            self.claim(((room - spare) as u64).saturating_mul(8))?;
            values.try_reserve_exact(room).map_err(|_| self.exhausted())?;
        }
        Ok(())
    }

    fn exhausted(&self) -> FileError {
        let cause = format!("it does not fit in the {} of memory that is free", size(self.free));
        FileError::in_file(self.path, cause).with_help(
            "give the job more memory (8 bytes a value of a table, 2 bits a call), or first cut the \
             file down",
        )
    }
}

pub(super) fn check_count(path: &Path, count: usize, noun: &str) -> Result<(), FileError> {
    if count <= MOST_ROWS_OR_COLUMNS {
        return Ok(());
    }
    let limit = counted(MOST_ROWS_OR_COLUMNS, noun);
    Err(FileError::in_file(path, format!("it is past the limit of {limit}"))
        .with_help("split the file, for instance by chromosome"))
}

/// Refuses a fit whose working copies of so many values would not fit beside what was read.
///
/// This is the rule of docs/performance.md, less the values as read, which are held already. It is
/// for a plain fit: resampling takes more. `workers` are further processes on this machine.
pub(super) fn check_fit(
    (x, p, q): (&Stored, usize, usize),
    workers: usize,
    free: FreeMemory,
) -> Result<(), FileError> {
    let [n, p, q, count] = [x.view().ncols(), p, q, workers].map(|count| count as u64);
    let (own_x, received_x) = match x {
        Stored::Dense(_) => (10 * n * p, 10 * n * p),
        Stored::Packed(store) => {
            (BYTES_PER_FITTED_VARIANT * p, store.bytes() as u64 + BYTES_PER_RECEIVED_VARIANT * p)
        }
    };
    let (own, each) = (own_x + 28 * n * q, received_x + 20 * n * q);
    let (who, needed, free, remedy) = if own > free.for_this_process() {
        (String::new(), own, free.for_this_process(), "")
    } else if own + count * each > free.shared {
        let who = format!(" with {} of {} each", counted(workers, "worker"), size(each));
        (who, own + count * each, free.shared, "use fewer `workers` and more `threads`, ")
    } else {
        return Ok(());
    };
    Err(FileError::new(format!(
        "the fit{who} needs about {} of memory beside its inputs, and {} is free",
        size(needed),
        size(free)
    ))
    .with_help(format!(
        "{remedy}give the job more memory, or fit fewer variables: `top_x`, `top_y`, `min_maf`"
    )))
}

/// Says why not, if `work` cannot have so much more memory.
pub fn check_room(work: impl std::fmt::Display, bytes: u64) -> Result<(), String> {
    match FreeMemory::now().for_this_process() {
        free if bytes <= free => Ok(()),
        free => {
            Err(format!("{work} needs about {} of memory, and {} is free", size(bytes), size(free)))
        }
    }
}

pub(super) fn size(bytes: u64) -> String {
    match bytes {
        ..0x4000_0000 => format!("{} MiB", bytes.div_ceil(1 << 20)),
        _ => format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30)).replace(".0", ""),
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn local_workers_count_against_the_machine_but_not_against_the_limits_of_a_process() {
        // The coordinator takes 29 MB, and each worker 21.
        let x = Stored::Dense(Array2::zeros((100, 1000)));
        let check = |workers, shared, own| {
            let checked = check_fit((&x, 100, 1000), workers, FreeMemory { shared, own });
            checked.err().map(|error| error.to_string())
        };
        assert_eq!(check(3, 92_000_000, 29_000_000), None);
        assert!(check(4, 92_000_000, u64::MAX).unwrap().contains("with 4 workers of 21 MiB each"));
        assert!(check(0, u64::MAX, 28_000_000).unwrap().contains("the fit needs about 28 MiB"));
    }
}
