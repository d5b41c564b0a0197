//! Whether the genes' windows hold variants, as they should.

use amcr_common::Prepared;
use amcr_common::loci::{Placement, window_sizes};
use amcr_common::wording::{counted, grouped, listed};

use crate::error::Error;

/// Of the genes on the variants' chromosomes: with more of their windows empty, something is wrong.
const MOST_EMPTY: f64 = 0.8;
const LIKELY_CAUSES: &str = "The positions of the variants and of the genes may be of different genome \
    builds, or not in bases, or `window` may be too narrow for such sparse markers";

/// The warnings, unless every window is empty.
pub(super) fn check(
    prepared: &Prepared,
    Placement { genome, window, cis_only }: Placement,
    responses: &[String],
) -> Result<Vec<String>, Error> {
    let mut has_variants = vec![false; genome.chromosomes.len()];
    genome
        .variants
        .iter()
        .flatten()
        .for_each(|place| has_variants[place.chromosome as usize] = true);
    let (mut filled, mut empty, mut elsewhere) = (0, Vec::new(), Vec::new());
    for (response, variants) in window_sizes(prepared) {
        match genome.genes[response] {
            None => {}
            Some(_) if variants > 0 => filled += 1,
            Some(place) if has_variants[place.chromosome as usize] => {
                empty.push(&responses[response])
            }
            Some(_) => elsewhere.push(&responses[response]),
        }
    }
    let within = format!("within {} bases", grouped(window as usize));
    if filled == 0 {
        return Err(Error::refused(format!("no gene has a variant {within}. {LIKELY_CAUSES}"))
            .with_help("give `x_positions` or `y_positions` of one build, or a wider `window`"));
    }

    let outcome = if cis_only { "no cis test and no covariates" } else { "no cis test" };
    let is_suspect = empty.len() as f64 > MOST_EMPTY * (empty.len() + filled) as f64;
    let doubt = format!(". That is nearly all on the variants' chromosomes. {LIKELY_CAUSES}");
    let warnings = [
        (empty, format!("with no variant {within}"), if is_suspect { &doubt[..] } else { "" }),
        (elsewhere, "on chromosomes that have no variants".to_owned(), ""),
    ];
    let warnings = warnings.into_iter().filter(|(genes, ..)| !genes.is_empty());
    Ok(warnings
        .map(|(genes, cause, doubt)| {
            let count = counted(genes.len(), "gene");
            format!("{count} {cause}, and so with {outcome}: {}{doubt}", listed(genes))
        })
        .collect())
}
