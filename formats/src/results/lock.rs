//! Keeps two runs out of one folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::Path;

pub(super) enum Lock {
    Taken(File),
    /// By a process that is running on this machine.
    HeldHere,
    /// From elsewhere. NFS keeps a lock for a while after its node has died.
    HeldElsewhere,
}

/// Some cluster file systems have no locks, which is no reason not to run.
pub(super) fn lock(path: &Path) -> io::Result<Lock> {
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        // Without a name in it, another run only waits before it gives up.
        let name = identity(std::process::id()).unwrap_or_default();
        let _ = file.set_len(0).and_then(|()| file.write_all(name.as_bytes()));
        return Ok(Lock::Taken(file));
    }
    let mut holder = String::new();
    let _ = file.take(1024).read_to_string(&mut holder);
    let process = holder.split(' ').next().and_then(|id| id.parse().ok());
    let is_here = process.and_then(identity).is_some_and(|found| found == holder);
    Ok(if is_here { Lock::HeldHere } else { Lock::HeldElsewhere })
}

/// Of a process that is running: its number, when it started, and which boot of which machine that
/// was in. Only Linux tells.
fn identity(process: u32) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|state| !matches!(*state, "T" | "Z" | "X"))?;
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    Some(format!("{process} {} {boot}", fields.nth(18)?))
}
