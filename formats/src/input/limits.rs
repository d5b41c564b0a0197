//! Bounds far above real use, so that a wrong or damaged file is refused before it fills the
//! memory or the afternoon. docs/inputs.md states them.

use std::fs;
use std::path::Path;

use amcr_common::wording::counted;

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
/// Left for buffers and other small allocations, which abort the process when they fail.
const HEADROOM: u64 = 24 << 20;

/// A running account of the memory that reading one file takes.
pub(super) struct Memory<'a> {
    path: &'a Path,
    free: u64,
    claimed: u64,
}

impl<'a> Memory<'a> {
    pub(super) fn new(path: &'a Path) -> Self {
        Self { path, free: free_memory(), claimed: 0 }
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
/// for a plain fit: resampling and worker processes take more.
pub(super) fn check_fit(
    n: usize,
    (p, is_packed): (usize, bool),
    q: usize,
) -> Result<(), FileError> {
    let [n, p, q] = [n, p, q].map(|count| count as u64);
    let for_x = if is_packed { BYTES_PER_FITTED_VARIANT * p } else { 10 * n * p };
    let (needed, free) = (for_x + 28 * n * q, free_memory());
    if needed <= free {
        return Ok(());
    }
    Err(FileError::new(format!(
        "the fit needs about {} of memory beside its inputs, and {} is free",
        size(needed),
        size(free)
    ))
    .with_help("give the job more memory, or fit fewer variables: `top_x`, `top_y`, `min_maf`"))
}

/// Says why not, if `work` cannot have so much more memory.
pub fn check_room(work: impl std::fmt::Display, bytes: u64) -> Result<(), String> {
    match free_memory() {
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

/// The least that the machine, the control group and `ulimit` leave. Only Linux tells.
fn free_memory() -> u64 {
    let [machine, status, limits, groups] =
        ["meminfo", "self/status", "self/limits", "self/cgroup"]
            .map(|name| fs::read_to_string(Path::new("/proc").join(name)).unwrap_or_default());
    let kib = |text: &str, name: &str| number_after(text, name).map(|kib| kib << 10);
    let less = |limit: Option<u64>, used: &str| {
        Some(limit?.saturating_sub(kib(&status, used).unwrap_or(0)))
    };
    let swap = kib(&machine, "SwapFree:").unwrap_or(0);
    [
        kib(&machine, "MemAvailable:").map(|available| available + swap),
        less(group_limit(Path::new("/sys/fs/cgroup"), &groups), "VmRSS:"),
        less(number_after(&limits, "Max address space"), "VmSize:"),
        less(number_after(&limits, "Max data size"), "VmData:"),
    ]
    .into_iter()
    .flatten()
    .min()
    .map_or(u64::MAX, |free| free.saturating_sub(HEADROOM))
}

fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The tightest limit on the process's groups and their ancestors: Slurm sets it on the job, and
/// puts the process in a group below.
fn group_limit(root: &Path, membership: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            "memory" => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let read =
            |group| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_any_enclosing_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("job/memory.max", "4096\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "512\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(group_limit(root.path(), "0::/job/step\n"), Some(4096));
        assert_eq!(group_limit(root.path(), "3:cpu:/job\n2:memory:/docker/1f\n"), Some(512));
        assert_eq!(group_limit(root.path(), "0::/other\n"), None);
    }
}
