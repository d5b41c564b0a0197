//! The degrees to which the loci's index is thinned.

use crate::loci::LociFindings;

const ALL: usize = usize::MAX;

/// Genes lead by the p-value of their cis test.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// How many of the leading genes have a record. With none, the genes have no places either.
    pub(super) genes: usize,
    /// How many have their window in full. The others have the likeliest variant of each set.
    pub(super) windows: usize,
    /// Of each credible set in such a window.
    pub(super) set_variants: usize,
    /// Of each gene.
    pub(super) trans_pairs: usize,
}

impl Detail {
    pub(super) const FULL: Self = Self::new(ALL, ALL, ALL, ALL);
    pub(super) const NONE: Self = Self::new(0, 0, 0, 0);
    /// The first that fits is used. Trans pairs go first, since most repeat a linked variant's.
    pub(super) const FULLEST_FIRST: [Self; 19] = [
        Self::FULL,
        Self::new(ALL, ALL, ALL, 50),
        Self::new(ALL, ALL, 200, 20),
        Self::new(ALL, ALL, 100, 10),
        Self::new(ALL, ALL, 50, 5),
        Self::new(ALL, ALL, 20, 5),
        Self::new(ALL, 5000, 20, 3),
        Self::new(ALL, 3000, 10, 3),
        Self::new(ALL, 2000, 10, 2),
        Self::new(ALL, 2000, 10, 1),
        Self::new(ALL, 1000, 10, 1),
        Self::new(ALL, 500, 10, 1),
        Self::new(ALL, 200, 10, 1),
        Self::new(30_000, 200, 10, 1),
        Self::new(15_000, 200, 10, 1),
        Self::new(10_000, 200, 10, 1),
        Self::new(5000, 200, 10, 1),
        Self::new(1000, 200, 10, 1),
        Self::new(200, 50, 10, 1),
    ];

    const fn new(genes: usize, windows: usize, set_variants: usize, trans_pairs: usize) -> Self {
        Self { genes, windows, set_variants, trans_pairs }
    }
}

/// The limits of a [`Detail`] that left something out.
pub(in crate::page) struct GenomeOmissions {
    pub(in crate::page) genes: Option<usize>,
    pub(in crate::page) windows: Option<usize>,
    pub(in crate::page) set_variants: Option<usize>,
    pub(in crate::page) trans_pairs: Option<usize>,
}

impl GenomeOmissions {
    pub(super) fn new(found: &LociFindings, detail: Detail) -> Self {
        let sets = found.cis_genes().take(detail.windows).flat_map(|test| &test.credible_sets);
        let largest_set = sets.map(|set| set.variants.len()).max();
        let by_gene = found.trans_pairs.chunk_by(|a, b| a.response == b.response);
        let most_pairs = by_gene.map(<[_]>::len).max();
        let cut = |limit: usize, count: usize| (limit < count).then_some(limit);
        Self {
            genes: cut(detail.genes, found.genome.genes.len()),
            windows: cut(detail.windows, found.cis_genes().count()),
            set_variants: cut(detail.set_variants, largest_set.unwrap_or(0)),
            trans_pairs: cut(detail.trans_pairs, most_pairs.unwrap_or(0)),
        }
    }
}
