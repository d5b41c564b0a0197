//! Writes files that are on the disk by the time it returns.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::thread::{Builder, scope};

use amcr_common::parallel::in_order;
use serde::Serialize;

pub(super) type Contents<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'a>;

/// Each waits for the disk while the next ones are written.
pub(super) fn write_files(
    folder: &Path,
    files: Vec<(&str, Contents)>,
    threads: usize,
) -> io::Result<()> {
    scope(|scope| {
        let mut waiting = Vec::new();
        let write = |(name, contents): (&str, Contents)| filled(&folder.join(name), contents);
        in_order(threads, files, write, |file| {
            let (file, sync) = (file?, |file: File| move || file.sync_all());
            match Builder::new().spawn_scoped(scope, sync(file.try_clone()?)) {
                Ok(thread) => waiting.push(thread),
                Err(_) => file.sync_all()?,
            }
            Ok::<_, io::Error>(())
        })?;
        waiting.into_iter().try_for_each(|thread| thread.join().expect("waiting does not panic"))
    })
}

pub(super) fn write_json(path: &Path, value: &impl Serialize) -> io::Result<()> {
    write_file(path, |out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        writeln!(out)
    })
}

pub(super) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    filled(path, write)?.sync_all()
}

fn filled(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut out = BufWriter::with_capacity(1 << 16, File::create(path)?);
    write(&mut out)?;
    Ok(out.into_inner()?)
}
