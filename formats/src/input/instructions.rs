//! What the user has said of all the inputs at once.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Instructions {
    pub exclude_samples: Option<SampleList>,
    pub na_values: Vec<String>,
    pub haploid: Option<Haploid>,
    pub vcf_field: Option<VcfField>,
    /// That reading may use. 0 is 1.
    pub threads: usize,
    /// Worker processes on this machine, each of which will need memory too.
    pub local_workers: usize,
}

/// Some samples, by their IDs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleList {
    /// A text file with one ID a line, or with PLINK's family and individual IDs.
    File(PathBuf),
    /// As any of the inputs has them.
    Ids(Vec<String>),
}

impl SampleList {
    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// How the haploid calls of VCF, PGEN and BGEN count, such as those of males on chromosome X.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Haploid {
    /// As 0 and 1.
    Single,
    /// As 0 and 2, like homozygous calls. PLINK's files have them so.
    Double,
}

impl Haploid {
    /// `single` or `double`
    pub fn name(self) -> &'static str {
        if self == Self::Single { "single" } else { "double" }
    }

    /// The reverse of [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        [Self::Single, Self::Double].into_iter().find(|one| one.name().eq_ignore_ascii_case(name))
    }
}

/// The field of a VCF that the genotypes are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VcfField {
    /// `GT`
    Calls,
    /// `DS`
    Dosages,
    /// `GP`
    Probabilities,
}

impl VcfField {
    /// Its key in the file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Calls => "GT",
            Self::Dosages => "DS",
            Self::Probabilities => "GP",
        }
    }

    /// The reverse of [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Calls, Self::Dosages, Self::Probabilities];
        all.into_iter().find(|one| one.name().eq_ignore_ascii_case(name))
    }
}
