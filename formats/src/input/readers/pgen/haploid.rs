//! Which calls are haploid. A `.pgen` file holds them as homozygotes, and leaves it to the
//! chromosome and the sex to tell them apart.

use std::path::Path;

use super::genotypes::Genotypes;
use crate::FileError;
use crate::input::instructions::Haploid;
use crate::input::person::{Person, Sex};
use crate::input::variant::{Chromosome, SampleSet};

pub(super) struct Ploidies<'a> {
    path: &'a Path,
    people: &'a [Person],
    has_sexes: bool,
    setting: Option<Haploid>,
}

impl<'a> Ploidies<'a> {
    pub(super) fn new(path: &'a Path, people: &'a [Person], setting: Option<Haploid>) -> Self {
        Self { path, people, has_sexes: people.iter().any(|person| person.sex.is_some()), setting }
    }

    /// Those whose values are to be halved, and how many more would be if they were not
    /// heterozygous. These stay diploid, as in PLINK's export to VCF.
    pub(super) fn haploid_samples(
        &self,
        locus: &str,
        genotypes: &Genotypes,
    ) -> Result<(SampleSet, usize), FileError> {
        let (chromosome, mut haploid) = (Chromosome::of(locus), SampleSet::default());
        if chromosome == Chromosome::Other || self.setting == Some(Haploid::Double) {
            return Ok((haploid, 0));
        }
        if let Some(obstacle) = self.obstacle(locus, chromosome) {
            let cause = format!("{obstacle}, so `haploid: single` cannot apply");
            let refusal =
                FileError::in_file(self.path, cause).with_help("leave it out, or give a VCF");
            return if self.setting.is_some() { Err(refusal) } else { Ok((haploid, 0)) };
        }
        let mut heterozygous = 0;
        for (sample, person) in self.people.iter().enumerate() {
            if chromosome == Chromosome::X && person.sex != Some(Sex::Male) {
                continue;
            }
            // Among dosages, a heterozygous call is how half a copy is stored.
            if !genotypes.has_dosages() && genotypes.is_heterozygous(sample) {
                heterozygous += 1;
            } else if !genotypes.is_missing(sample) {
                haploid.insert(sample);
            }
        }
        Ok((haploid, heterozygous))
    }

    /// Why the file does not tell who is haploid there.
    fn obstacle(&self, locus: &str, chromosome: Chromosome) -> Option<&'static str> {
        if locus.split(':').next().is_some_and(|name| name.ends_with(char::is_numeric)) {
            return Some("its chromosomes from 23 on may or may not be X, Y and MT");
        }
        (chromosome == Chromosome::X && !self.has_sexes)
            .then_some("the sexes of its samples are unknown")
    }
}
