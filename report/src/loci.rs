//! What passes among the loci, in the orders that the figures, the tables and the search share.

use amcr_common::loci::{CisTest, Genome, Hotspot, Loci, Mediator, Position, TransPair};

use crate::description::Mapping;

pub(crate) struct LociFindings<'a> {
    pub(crate) genome: &'a Genome,
    pub(crate) loci: &'a Loci,
    pub(crate) counted_alleles: &'a [&'a str],
    /// Whether the input names any.
    pub(crate) has_alleles: bool,
    /// Every gene's test, the smallest p-value first.
    pub(crate) cis_tests: Vec<&'a CisTest>,
    /// Only those that pass, by response. Nothing else of the trans tests may be shown.
    pub(crate) trans_pairs: Vec<&'a TransPair>,
    pub(crate) hotspots: &'a [Hotspot],
    /// By chromosome, the first and the last base with a variant or a gene. `None` if it has neither.
    pub(crate) extents: Vec<Option<[u64; 2]>>,
}

impl<'a> LociFindings<'a> {
    pub(crate) fn new(Mapping { genome, loci, counted_alleles }: &'a Mapping<'a>) -> Self {
        let mut cis_tests: Vec<_> = loci.cis.iter().collect();
        cis_tests.sort_by(|a, b| a.p_value.total_cmp(&b.p_value));
        let kept = loci.trans.iter().flat_map(|tests| &tests.kept);

        let mut extents = vec![None; genome.chromosomes.len()];
        for &Position { chromosome, base } in genome.variants.iter().chain(&genome.genes).flatten()
        {
            let [first, last] = extents[chromosome as usize].unwrap_or([base; 2]);
            extents[chromosome as usize] = Some([first.min(base), last.max(base)]);
        }
        Self {
            genome,
            loci,
            counted_alleles,
            has_alleles: counted_alleles.iter().any(|allele| !allele.is_empty()),
            cis_tests,
            trans_pairs: kept.filter(|pair| pair.q_value <= loci.level).collect(),
            hotspots: loci.trans.as_ref().map_or(&[], |tests| &tests.hotspots),
            extents,
        }
    }

    pub(crate) fn passes(&self, test: &CisTest) -> bool {
        test.q_value <= self.loci.level
    }

    /// The tests of the genes that pass, the smallest p-value first.
    pub(crate) fn cis_genes(&self) -> impl Iterator<Item = &'a CisTest> {
        self.cis_tests.iter().copied().filter(|test| self.passes(test))
    }

    /// For all of a response's trans effects and pairs, by covariate.
    pub(crate) fn mediators_of_response(&self, response: usize) -> &'a [Mediator] {
        run_of(&self.loci.mediators, response, |mediator| mediator.response)
    }

    /// The nearest in the network first.
    pub(crate) fn mediators(&self, covariate: usize, response: usize) -> &'a [Mediator] {
        run_of(self.mediators_of_response(response), covariate, |mediator| mediator.covariate)
    }
}

/// The items with this key, of a list that is sorted by it.
pub(crate) fn run_of<T>(items: &[T], key: usize, key_of: impl Fn(&T) -> usize) -> &[T] {
    let rest = &items[items.partition_point(|item| key_of(item) < key)..];
    &rest[..rest.partition_point(|item| key_of(item) == key)]
}
