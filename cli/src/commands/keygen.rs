//! `amcr keygen`

use std::path::Path;

use amcr_engine::cluster::Key;

use crate::failure::Failure;
use crate::terminal;

pub(crate) fn keygen(path: &Path) -> Result<(), Failure> {
    Key::create(path)?;
    terminal::print(format_args!(
        "Wrote {}. Whoever holds it can read the data of a job that uses it.",
        path.display()
    ));
    Ok(())
}
