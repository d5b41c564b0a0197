//! Loci: which genes have a local effect, which variants are likely to cause it, and what acts from
//! afar. docs/loci.md states the methods.

mod cis;
mod hotspots;
mod mediators;
mod nominal;
mod results;
mod stability;
#[cfg(test)]
mod tests;
mod trans;

pub use nominal::Nominal;
pub use results::*;
pub use stability::LocusStability;

use crate::data::{Broadcast, Prepared};
pub use crate::data::{Genome, Kind, Placement, Position};
use crate::estimate::Fit;
use crate::network::Network;
use crate::presets::Fitting;
use crate::sharding::Executor;

/// `prepared` has that placement. Only the mediators depend on the joint fit.
pub fn map<E: Executor>(
    (prepared, placement): (&Prepared, Placement),
    (fit, network): (&Fit, &Network),
    level: f64,
    executor: &mut E,
) -> Result<Loci, E::Error> {
    let (mut fitting, data) =
        (Fitting::new(prepared, executor), Broadcast::of_data(prepared.data()));
    let (cis, unsettled) = cis::run(&mut fitting, prepared, &data, level)?;
    let mut loci = Loci { level, window: placement.window, cis, unsettled, ..Loci::default() };
    if !placement.cis_only {
        let mut trans = trans::run(&mut fitting, prepared, &data, placement)?;
        trans.hotspots = hotspots::find(prepared, placement.genome, &trans.kept, level);
        loci.trans = Some(trans);
        loci.mediators = mediators::find((prepared, placement), (fit, network), &loci);
    }
    Ok(loci)
}

/// For each fitted response, its column and how many variants lie in its window.
pub fn window_sizes(prepared: &Prepared) -> impl Iterator<Item = (usize, usize)> {
    let columns = prepared.responses.columns.iter().enumerate();
    columns.map(|(k, &column)| (column, prepared.columns_in_window(k).len()))
}
