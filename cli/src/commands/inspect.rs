//! `amcr inspect`

use amcr_formats::counted;
use amcr_formats::input::{Request, read_samples};

use crate::args::InspectFlags;
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn inspect(flags: &InspectFlags) -> Result<(), Failure> {
    let path = flags.source().path;
    let read = read_samples(&Request::new(path, path))?;
    let (samples, variables) = (read.ids.len(), read.x.names.len());
    terminal::print(format!("{}, {}", counted(samples, "sample"), counted(variables, "variable")));
    Ok(())
}
