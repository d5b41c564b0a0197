//! `amcr keygen`

use std::path::Path;

use crate::cluster::create_key;
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn keygen(path: &Path) -> Result<(), Failure> {
    if !create_key(path)? {
        return Err(Failure::usage(format!("{} already exists", path.display()))
            .help("choose another name, or remove it if no job uses it"));
    }
    terminal::print(format_args!(
        "Wrote {}. Whoever holds it can read the data of a job that uses it.",
        path.display()
    ));
    Ok(())
}
