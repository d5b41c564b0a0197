//! Places and distances on the genome, as they are written. `genome_index.js` does the same.

use amcr_common::loci::{Genome, Position};
use amcr_common::wording::grouped;

use crate::text::shortened;
use crate::ticks::label;

/// In characters.
pub(crate) const LONGEST_CHROMOSOME: usize = 24;
pub(crate) const LONGEST_ALLELE: usize = 12;

/// "chr22:17,054,720".
pub(crate) fn place(genome: &Genome, Position { chromosome, base }: Position) -> String {
    let name = shortened(&genome.chromosomes[chromosome as usize], LONGEST_CHROMOSOME);
    format!("{name}:{}", grouped(base as usize))
}

/// The unit that suits a length, and the bases in it.
pub(crate) fn unit(bases: f64) -> (&'static str, f64) {
    // These are the least lengths that round to 1,000 of the unit below.
    match bases {
        ..999.5 => ("bp", 1.0),
        ..999_500.0 => ("kb", 1e3),
        _ => ("Mb", 1e6),
    }
}

/// "12.3 kb".
pub(crate) fn length(bases: u64) -> String {
    let (name, size) = unit(bases as f64);
    format!("{}\u{a0}{name}", label(bases as f64 / size))
}

/// "−12.3 kb".
pub(crate) fn distance(bases: i64) -> String {
    let sign = ["−", "", "+"][(bases.signum() + 1) as usize];
    format!("{sign}{}", length(bases.unsigned_abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_have_a_sign_and_a_unit_that_suits_them() {
        let distances = [0, -999, 12_345, 999_999, -25_000_000].map(distance).join(" ");
        assert_eq!(distances.replace('\u{a0}', ""), "0bp −999bp +12.3kb +1Mb −25Mb");
    }
}
