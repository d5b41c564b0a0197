//! `amcr simulate`

use amcr_engine::{Error, counted};
use amcr_study::{WriteError, Written, write_simulation};
use tracing::info;

use super::parallel::pool;
use crate::args::study::SimulateFlags;
use crate::failure::Failure;
use crate::terminal;

pub(super) fn simulate(flags: &SimulateFlags) -> Result<(), Failure> {
    let (design, out, pool) = (flags.size.of(flags.model), &flags.out, pool(flags.threads)?);
    let announce = || info!("drawing {design}");
    let written = write_simulation(design, flags.seed, out, flags.force, &pool, announce);
    terminal::print(match written {
        Ok(Written::Before) => format!("{} already holds this simulation.", out.display()),
        Ok(Written::Now { coefficients, edges }) => format!(
            "Drew {design}, with {} and {}.\nx.tsv, y.tsv and the truth are in {}.",
            counted(coefficients, "coefficient"),
            counted(edges, "edge"),
            out.display()
        ),
        Err(WriteError::Refused(error)) => return Err(Error::from(error).into()),
        Err(WriteError::Midway(error)) => return Err(Error::midway(error).into()),
    });
    Ok(())
}
