//! Shares the bytes between the main index and that of the loci.

use std::fmt;

use super::detail::{Detail, GenomeOmissions};
use super::ranking::Ranking;
use super::writer::{MainIndex, Writer};
use crate::findings::Findings;
use crate::loci::LociFindings;
use crate::page::index::Index;

/// Where both indexes want more than there is, the loci have this share.
const SHARE_OF_LOCI: f64 = 0.65;

pub(in crate::page) struct GenomeIndex<'a> {
    findings: &'a Findings<'a>,
    found: &'a LociFindings<'a>,
    ranking: Ranking<'a>,
}

impl<'a> GenomeIndex<'a> {
    /// `None` unless the loci were mapped.
    pub(in crate::page) fn new(findings: &'a Findings<'a>) -> Option<Self> {
        let found = findings.loci.as_ref()?;
        Some(Self { findings, found, ranking: Ranking::new(found) })
    }

    /// How much of the budget the main index must leave.
    pub(in crate::page) fn claim(&self, budget: usize) -> usize {
        let share = (SHARE_OF_LOCI * budget as f64) as usize;
        // It is not yet known what the main index will hold, so this assumes the costliest.
        let main = MainIndex {
            coefficients: &self.findings.coefficients,
            is_named: vec![false; self.found.genome.variants.len()],
            longest_name: Index::LONGEST_NAME,
        };
        self.write(&main, Detail::FULL, share).map_or(share, |json| json.len())
    }

    /// The fullest JSON that fits.
    pub(in crate::page) fn within(
        &self,
        budget: usize,
        index: &Index,
    ) -> Result<(String, GenomeOmissions), fmt::Error> {
        let main = MainIndex {
            coefficients: &index.coefficients,
            is_named: index.named_covariates(),
            longest_name: index.longest_name,
        };
        // Each attempt may write megabytes, so this bisects.
        let (mut untried, mut fullest) = (&Detail::FULLEST_FIRST[..], None);
        while let Some(&detail) = untried.get(untried.len() / 2) {
            let middle = untried.len() / 2;
            untried = match self.write(&main, detail, budget) {
                Ok(json) => {
                    fullest = Some((json, detail));
                    &untried[..middle]
                }
                Err(_) => &untried[middle + 1..],
            };
        }
        let (json, detail) = match fullest {
            Some(fullest) => fullest,
            None => (self.write(&main, Detail::NONE, usize::MAX)?, Detail::NONE),
        };
        Ok((json, GenomeOmissions::new(self.found, detail)))
    }

    fn write(&self, main: &MainIndex, detail: Detail, budget: usize) -> Result<String, fmt::Error> {
        Writer::new(self.findings, self.found, &self.ranking, main, detail, budget).write()
    }
}
