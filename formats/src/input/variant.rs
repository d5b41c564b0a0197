//! What a file of genotypes says of a variable, besides its values.

use std::sync::{Arc, LazyLock};

use compact_str::CompactString;

use super::matrices::Alleles;

#[derive(Clone)]
pub(super) struct Variant {
    /// An allele that the file does not name is empty.
    pub(super) alleles: Arc<Alleles>,
    /// `chr:pos`, or empty.
    pub(super) locus: CompactString,
    /// The samples whose calls count one copy at most.
    pub(super) haploid: SampleSet,
    /// Its mean over the other samples.
    pub(super) ploidy: f64,
    /// Whether the other allele's count is the sample's ploidy less its value.
    pub(super) reversible: bool,
    /// Whether its dosages count the other allele than its calls do.
    pub(super) has_contrary_dosages: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chromosome {
    /// Haploid in males.
    X,
    /// Y, or the mitochondrion's.
    Haploid,
    Other,
}

impl Variant {
    /// With two alleles and two copies. PLINK writes `0` or `.` for an allele that it never saw.
    pub(super) fn diploid(locus: impl AsRef<str>, counted: &str, other: &str) -> Self {
        let [counted, other] =
            [counted, other].map(|allele| if matches!(allele, "0" | ".") { "" } else { allele });
        Self {
            alleles: shared_alleles(counted, other),
            locus: locus.as_ref().into(),
            haploid: SampleSet::default(),
            ploidy: 2.0,
            reversible: true,
            has_contrary_dosages: false,
        }
    }

    /// As for a table's variable that is joined to files of genotypes. It may be no genotype.
    pub(super) fn is_unknown(&self) -> bool {
        self.locus.is_empty() && *self.alleles == Alleles::default()
    }

    /// `chr:pos:ref:alt`
    pub(super) fn name(&self) -> Option<String> {
        let Alleles { counted, other } = &*self.alleles;
        (!self.locus.is_empty()).then(|| format!("{}:{other}:{counted}", self.locus))
    }

    pub(super) fn ploidy_of(&self, sample: usize) -> f64 {
        if self.haploid.contains(sample) { 1.0 } else { self.ploidy }
    }

    pub(super) fn chromosome(&self) -> Chromosome {
        Chromosome::of(&self.locus)
    }
}

impl Chromosome {
    /// By its name in `chr:pos`, or by PLINK's number for it in humans.
    pub(super) fn of(locus: &str) -> Self {
        let name = locus.split(':').next().unwrap_or_default().to_ascii_uppercase();
        match name.trim_start_matches("CHR") {
            "X" | "23" => Self::X,
            "Y" | "24" | "M" | "MT" | "26" => Self::Haploid,
            _ => Self::Other,
        }
    }
}

/// Millions of variants have one of a few pairs of bases, which are held once.
pub(super) fn shared_alleles(counted: &str, other: &str) -> Arc<Alleles> {
    const BASES: [&str; 4] = ["A", "C", "G", "T"];
    fn pair(counted: &str, other: &str) -> Arc<Alleles> {
        Arc::new(Alleles { counted: counted.to_owned(), other: other.to_owned() })
    }
    static PAIRS: LazyLock<[[Arc<Alleles>; 4]; 4]> =
        LazyLock::new(|| BASES.map(|counted| BASES.map(|other| pair(counted, other))));
    match [counted, other].map(|allele| BASES.iter().position(|&base| base == allele)) {
        [Some(counted), Some(other)] => Arc::clone(&PAIRS[counted][other]),
        _ => pair(counted, other),
    }
}

/// Places along a grid's axis, a bit each.
#[derive(Clone, Default)]
pub(super) struct SampleSet(Vec<u64>);

impl SampleSet {
    #[inline]
    pub(super) fn insert(&mut self, sample: usize) {
        if self.0.len() <= sample / 64 {
            self.0.resize(sample / 64 + 1, 0);
        }
        self.0[sample / 64] |= 1 << (sample % 64);
    }

    pub(super) fn contains(&self, sample: usize) -> bool {
        self.0.get(sample / 64).is_some_and(|bits| bits >> (sample % 64) & 1 == 1)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same samples, by their places in this list.
    pub(super) fn among(self, samples: &[usize]) -> Self {
        let mut set = Self::default();
        if !self.is_empty() {
            (0..samples.len()).filter(|&i| self.contains(samples[i])).for_each(|i| set.insert(i));
        }
        set
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&sample| self.contains(sample))
    }
}
