//! The flags that say where the variants and the genes lie.

use std::path::PathBuf;

use amcr_engine::Sources;
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct PositionFlags {
    /// Where the variants lie: a table of name, chromosome and position, or a .bim, VCF or BED file
    /// [default: as X says]
    #[arg(long, value_name = "FILE")]
    x_positions: Option<PathBuf>,
    /// Where the genes lie: a GTF or BED file, or a table of name, chromosome, start, end and strand
    /// [default: as Y says]
    #[arg(long, value_name = "FILE")]
    y_positions: Option<PathBuf>,
}

impl PositionFlags {
    pub(crate) fn added_to(&self, sources: Sources) -> Sources {
        let sources =
            self.x_positions.as_deref().into_iter().fold(sources, Sources::with_x_positions);
        self.y_positions.as_deref().into_iter().fold(sources, Sources::with_y_positions)
    }
}
