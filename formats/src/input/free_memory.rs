//! How much more memory may be taken. Only Linux tells.

use std::fs;
use std::path::Path;

/// Left for buffers and other small allocations, which abort the process when they fail.
const HEADROOM: u64 = 24 << 20;

#[derive(Clone, Copy)]
pub(super) struct FreeMemory {
    /// What the machine and the control group leave for this process and its children together.
    pub(super) shared: u64,
    /// What `ulimit` leaves for this one.
    pub(super) own: u64,
}

impl FreeMemory {
    pub(super) fn now() -> Self {
        let [machine, status, limits, groups] =
            ["meminfo", "self/status", "self/limits", "self/cgroup"]
                .map(|name| fs::read_to_string(Path::new("/proc").join(name)).unwrap_or_default());
        let kib = |text: &str, name: &str| number_after(text, name).map(|kib| kib << 10);
        let left_of = |limit: &str, used: &str| {
            Some(number_after(&limits, limit)?.saturating_sub(kib(&status, used).unwrap_or(0)))
        };
        let least = |bounds: [Option<u64>; 2]| {
            bounds
                .into_iter()
                .flatten()
                .min()
                .map_or(u64::MAX, |free| free.saturating_sub(HEADROOM))
        };
        let swap = kib(&machine, "SwapFree:").unwrap_or(0);
        let resident = kib(&status, "RssAnon:").unwrap_or(0);
        Self {
            shared: least([
                kib(&machine, "MemAvailable:").map(|available| available + swap),
                room_in_groups(Path::new("/sys/fs/cgroup"), &groups, resident),
            ]),
            own: least([
                left_of("Max address space", "VmSize:"),
                left_of("Max data size", "VmData:"),
            ]),
        }
    }

    pub(super) fn for_this_process(self) -> u64 {
        self.shared.min(self.own)
    }
}

fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Where one version of control groups keeps its accounts.
struct Accounts {
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The parts of the usage that are caches, which the kernel drops before it kills.
    caches: &'static [&'static str],
}

const VERSION_1: Accounts = Accounts {
    folder: "memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    caches: &["total_active_file ", "total_inactive_file "],
};

const VERSION_2: Accounts = Accounts {
    folder: "",
    limit: "memory.max",
    usage: "memory.current",
    caches: &["active_file ", "inactive_file ", "slab_reclaimable "],
};

/// The least that is left in the process's groups and their ancestors: Slurm sets its limit on the
/// job, and puts the process in a group below. No group uses less than the process has `resident`.
fn room_in_groups(root: &Path, membership: &str, resident: u64) -> Option<u64> {
    let room_by = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let accounts = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let room_in = |group: &Path| {
            let folder = root.join(accounts.folder).join(group);
            let read = |file| fs::read_to_string(folder.join(file)).unwrap_or_default();
            let limit = number_after(&read(accounts.limit), "")?;
            let parts = read("memory.stat");
            let caches = accounts.caches.iter().filter_map(|name| number_after(&parts, name)).sum();
            let used = number_after(&read(accounts.usage), "").unwrap_or(0).saturating_sub(caches);
            Some(limit.saturating_sub(used.max(resident)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room_in).min()
    };
    membership.lines().filter_map(room_by).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_others_use_of_any_enclosing_group_counts_and_its_caches_do_not() {
        let root = tempfile::tempdir().unwrap();
        for (file, content) in [
            ("job/memory.max", "4000\n"),
            ("job/memory.current", "3900\n"),
            ("job/memory.stat", "anon 2500\nshmem 400\ninactive_file 700\nactive_file 300\n"),
            ("job/step/memory.max", "max\n"),
            ("job/step/memory.current", "50\n"),
            ("bare/memory.max", "4000\n"),
            ("memory/memory.limit_in_bytes", "512\n"),
            ("memory/memory.usage_in_bytes", "500\n"),
            ("memory/memory.stat", "active_file 1\ntotal_active_file 100\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        let room = |membership| room_in_groups(root.path(), membership, 50);
        assert_eq!(room("0::/job/step\n"), Some(1100));
        assert_eq!(room("3:cpu:/job\n2:memory:/docker/1f\n"), Some(112));
        assert_eq!((room("0::/bare\n"), room("0::/other\n")), (Some(3950), None));
    }
}
