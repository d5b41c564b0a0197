//! The flags that name the input files and say how to read them.

use std::path::PathBuf;

use amcr_formats::input::Request;
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputFlags {
    /// The covariates, such as genotypes
    #[arg(long, value_name = "FILE")]
    pub(crate) x: PathBuf,
    /// The responses, such as gene expression
    #[arg(long, value_name = "FILE")]
    pub(crate) y: PathBuf,
}

impl InputFlags {
    pub(crate) fn request(&self) -> Request<'_> {
        Request { x: &self.x, y: &self.y, adjust: None }
    }
}

#[derive(Args)]
pub(crate) struct InspectFlags {
    pub(crate) file: PathBuf,
}
