//! Doubles or halves the calls of new samples.

use amcr_common::wording::{counted, excerpt, listed};
use ndarray::{Array2, ArrayView1};

use super::fitted::{FittedCalls, Share};
use crate::FileError;
use crate::input::grid::Format;
use crate::input::instructions::Haploid;
use crate::input::person::Sex;
use crate::input::table::Table;
use crate::input::variant::{Chromosome, Variant};

/// The selected covariates of the new samples.
pub(in crate::input) struct NewCalls<'a> {
    pub(in crate::input) table: &'a Table,
    pub(in crate::input) names: &'a [&'a str],
    /// Along the grid's axis.
    pub(in crate::input) variables: &'a [usize],
    /// One covariate a row, counting the fit's allele.
    pub(in crate::input) values: &'a mut Array2<f64>,
}

impl<'a> NewCalls<'a> {
    /// Returns the warnings.
    pub(in crate::input) fn rescale(
        mut self,
        fit: &FittedCalls,
        given: Option<Haploid>,
    ) -> Result<Vec<String>, FileError> {
        let counting = fit.counting(given)?;
        // Without a fit to go by, the file is taken as it is.
        if fit.means.is_empty() {
            return Ok(Vec::new());
        }
        let [mut doubled, mut halved, mut unsettled] = [const { Vec::new() }; 3];
        let guesses = self.guess_shares(fit, counting);
        for (j, &name) in self.names.iter().enumerate() {
            let share = fit.shares.as_ref().map(|shares| shares[j]);
            let Some(variant) = self.variant(j) else {
                let exceeds = share == Some(Share::All)
                    && self.values.row(j).iter().any(|&value| value > 1.0);
                unsettled.extend(exceeds.then_some(name));
                continue;
            };
            let is_haploid: Vec<_> =
                self.table.samples.iter().map(|&at| variant.haploid.contains(at)).collect();
            if is_haploid.contains(&true) {
                match (counting, share) {
                    (Some(Haploid::Double), _) => {
                        doubled.extend(self.scale(j, &is_haploid, 2.0).then_some(name))
                    }
                    // The fit's file had the same samples as homozygotes.
                    (_, Some(Share::None)) if fit.counting.or(given).is_none() => {
                        doubled.extend(self.scale(j, &is_haploid, 2.0).then_some(name));
                    }
                    (None, None) if !fit.is_of_vcf => unsettled.push(name),
                    _ => {}
                }
                continue;
            }
            match share.or(guesses[j]) {
                Some(Share::None) => {}
                None => unsettled.push(name),
                Some(share) => match self.haploid_samples(j, share) {
                    Some(is_haploid) => {
                        halved.extend(self.scale(j, &is_haploid, 0.5).then_some(name))
                    }
                    None if [Format::VCF, Format::BGEN].contains(&self.table.grid.format) => {
                        unsettled.push(name)
                    }
                    None => return Err(self.lacks_sexes(name)),
                },
            }
        }
        let by_means =
            if fit.shares.is_none() && counting.is_none() { ", to judge by its means" } else { "" };
        let advice = match counting {
            None => "if so, say how the fit's did, with `haploid: single` or `haploid: double`",
            Some(_) => "the fit's count as 0 and 1",
        };
        let warnings = [
            (doubled, "counted the haploid calls of", "as 0 and 2, like the fit's".to_owned()),
            (
                halved,
                "counted the haploid calls of",
                format!("as 0 and 1, like the fit's{by_means}"),
            ),
            (
                unsettled,
                "any haploid calls of",
                format!("may count otherwise than the fit's ({advice})"),
            ),
        ];
        let warnings = warnings.into_iter().filter(|(names, ..)| !names.is_empty());
        Ok(warnings
            .map(|(names, start, end)| {
                format!("{start} {} {end}: {}", counted(names.len(), "variant"), listed(names))
            })
            .collect())
    }

    fn variant(&self, j: usize) -> Option<&'a Variant> {
        self.table.variant(self.variables[j])
    }

    /// Whether any value changed.
    fn scale(&mut self, j: usize, is_haploid: &[bool], factor: f64) -> bool {
        let mut row = self.values.row_mut(j);
        let calls = row
            .iter_mut()
            .zip(is_haploid)
            .filter(|(value, is_haploid)| **is_haploid && **value > 0.0);
        calls.map(|(value, _)| *value *= factor).count() > 0
    }

    /// Of a variant whose calls are all written as diploid. `None` if the file does not tell.
    fn haploid_samples(&self, j: usize, share: Share) -> Option<Vec<bool>> {
        let sex =
            |&sample: &usize| self.table.grid.people.get(sample).and_then(|person| person.sex);
        let calls: Vec<_> =
            self.table.samples.iter().map(sex).zip(self.values.row(j).to_vec()).collect();
        let of =
            |wanted| calls.iter().filter(move |&&(sex, _)| sex == wanted).map(|&(_, value)| value);
        let heterozygous = |sex| of(sex).filter(|&value| value == 1.0).count();
        let variant = self.variant(j)?;
        // A .raw file names no chromosomes.
        let is_on_x = variant.chromosome() == Chromosome::X
            || variant.locus.is_empty() && heterozygous(Some(Sex::Female)) > 0;
        if share == Share::All && !is_on_x {
            return Some(vec![true; calls.len()]);
        }
        let is_unclear = match share {
            Share::All => heterozygous(None) > 0,
            _ => of(None).any(|value| value > 0.0),
        };
        // A few heterozygous males are errors of genotyping.
        let has_diploid_males =
            heterozygous(Some(Sex::Male)) > of(Some(Sex::Male)).count().div_ceil(10);
        (!is_unclear && !has_diploid_males)
            .then(|| calls.iter().map(|&(sex, _)| sex != Some(Sex::Female)).collect())
    }

    fn lacks_sexes(&self, name: &str) -> FileError {
        let cause = format!(
            "the fit counts the haploid calls of '{}' as 0 and 1, and the sexes in this file do not show \
             which of its calls are haploid",
            excerpt(name)
        );
        FileError::in_file(&self.table.grid.path, cause).with_help(
            "give a VCF, or a .fam file with every sample's sex; or fit with `haploid: double`",
        )
    }

    /// For a fit that recorded no shares. `None` where it stays open.
    fn guess_shares(&self, fit: &FittedCalls, counting: Option<Haploid>) -> Vec<Option<Share>> {
        let grid = &self.table.grid;
        if fit.shares.is_some()
            || counting == Some(Haploid::Double)
            || grid.people.is_empty() && grid.format != Format::TRAW
        {
            return vec![Some(Share::None); self.names.len()];
        }
        let is_haploid_file = !grid.contains(1.0);
        let possible = |j: usize| match self.variant(j).map(Variant::chromosome) {
            _ if is_haploid_file => Share::All,
            Some(Chromosome::X) => Share::Some,
            Some(Chromosome::Haploid) if !self.values.row(j).iter().any(|&value| value == 1.0) => {
                Share::All
            }
            _ => Share::None,
        };
        let possible: Vec<_> = (0..self.names.len()).map(possible).collect();
        let [some, all] = [Share::Some, Share::All].map(|share| {
            let variants = (0..possible.len()).filter(|&j| possible[j] == share);
            let evidence: f64 =
                variants.map(|j| evidence_for(share, fit, j, self.values.row(j))).sum();
            match evidence {
                _ if counting.is_some() => Some(share),
                // A table may count the other allele, and then its means say nothing.
                _ if !fit.is_of_vcf => None,
                3.0.. => Some(share),
                ..=-3.0 => Some(Share::None),
                _ => None,
            }
        });
        let guess = |share| match share {
            Share::None => Some(Share::None),
            Share::Some => some,
            Share::All => all,
        };
        possible.into_iter().map(guess).collect()
    }
}

/// The log of how much likelier the new samples' allele frequency is if the fit's mean came from
/// haploid calls that count one copy, than if they count two.
fn evidence_for(share: Share, fit: &FittedCalls, j: usize, values: ArrayView1<f64>) -> f64 {
    let called: Vec<_> = values.iter().filter(|value| !value.is_nan()).collect();
    let samples = called.len() as f64;
    let frequency = called.into_iter().sum::<f64>() / (2.0 * samples).max(1.0);
    // Half of the fit's samples are taken to be male.
    let ploidy = if share == Share::All { 1.0 } else { 1.5 };
    let likelihood = |ploidy: f64| {
        let expected = (fit.means[j] / ploidy).clamp(1e-4, 1.0 - 1e-4);
        frequency * expected.ln() + (1.0 - frequency) * (1.0 - expected).ln()
    };
    // Both frequencies are estimates.
    let copies = ploidy * samples * fit.samples / (samples + fit.samples).max(1.0);
    copies * (likelihood(ploidy) - likelihood(2.0))
}
