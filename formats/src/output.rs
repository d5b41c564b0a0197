//! Writes single files without harm to what is there.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::FileError;

/// Under any of their names. `what` is what the outputs hold, such as "the results".
pub fn refuse_to_replace(
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    outputs: impl IntoIterator<Item = PathBuf>,
    what: &str,
) -> Result<(), FileError> {
    let inode = |path: &Path| {
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some((file.dev(), file.ino()))
    };
    let outputs: Vec<_> = outputs.into_iter().filter_map(|output| inode(&output)).collect();
    for input in inputs {
        if inode(input.as_ref()).is_some_and(|input| outputs.contains(&input)) {
            let cause = format!("{what} would replace this input");
            return Err(FileError::in_file(input.as_ref(), cause).with_help("choose another `out`"));
        }
    }
    Ok(())
}

/// A plain file appears whole or not at all. A pipe, a device or a link is written through.
pub fn write_whole(
    path: &Path,
    what: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let written = if is_plain(path) {
        write_beside(path, 0o666, write).and_then(|file| Ok(file.persist(path)?)).map(drop)
    } else {
        File::create(path).and_then(|file| fill(&file, write))
    };
    written.map_err(|cause| FileError::of_write(path, what, &cause))
}

fn is_plain(path: &Path) -> bool {
    !fs::symlink_metadata(path).is_ok_and(|existing| !existing.is_file())
}

/// A finished file that has yet to be given the name `path`.
pub fn write_beside(
    path: &Path,
    mode: u32,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let file = tempfile::Builder::new()
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder.unwrap_or(Path::new(".")))
        // Its own text would name the temporary file.
        .map_err(|cause| cause.kind())?;
    fill(file.as_file(), write)?;
    file.as_file().sync_all()?;
    Ok(file)
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out).and_then(|()| out.flush())
}
