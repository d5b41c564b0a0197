//! Writes the loci's index in one degree of detail, and fails as soon as it outgrows its budget.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use amcr_common::loci::{Association, CisTest, CredibleSet, Position};

use super::detail::Detail;
use super::ranking::Ranking;
use crate::bases::{LONGEST_ALLELE, LONGEST_CHROMOSOME};
use crate::findings::{Coefficient, Findings};
use crate::loci::{LociFindings, run_of};
use crate::numbers::{evidence, hundredths};
use crate::page::cells::MOST_ROWS;
use crate::page::json::{Finite, Quoted, comma};
use crate::q_value::QValue;

/// Of one trans effect or pair. The others are counted.
const MOST_MEDIATORS: usize = 5;
/// From a profile's first peak to its last, which places each to about a pixel.
const PROFILE_STEPS: i64 = 1000;

/// What the main index holds.
pub(super) struct MainIndex<'a> {
    /// By response.
    pub(super) coefficients: &'a [Coefficient<'a>],
    /// By covariate.
    pub(super) is_named: Vec<bool>,
    pub(super) longest_name: usize,
}

pub(super) struct Writer<'a> {
    findings: &'a Findings<'a>,
    found: &'a LociFindings<'a>,
    ranking: &'a Ranking<'a>,
    main: &'a MainIndex<'a>,
    detail: Detail,
    out: Bounded,
    /// The covariates and the chromosomes that have been mentioned, and so need a record.
    is_mentioned: Vec<bool>,
    chromosomes: BTreeSet<u32>,
}

struct Bounded {
    text: String,
    budget: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, part: &str) -> fmt::Result {
        self.text.push_str(part);
        if self.text.len() <= self.budget { Ok(()) } else { Err(fmt::Error) }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        findings: &'a Findings<'a>,
        found: &'a LociFindings<'a>,
        ranking: &'a Ranking<'a>,
        main: &'a MainIndex<'a>,
        detail: Detail,
        budget: usize,
    ) -> Self {
        let out = Bounded { text: String::new(), budget };
        let (is_mentioned, chromosomes) = (vec![false; main.is_named.len()], BTreeSet::new());
        Self { findings, found, ranking, main, detail, out, is_mentioned, chromosomes }
    }

    pub(super) fn write(mut self) -> Result<String, fmt::Error> {
        let LociFindings { genome, loci, hotspots, has_alleles, .. } = *self.found;
        write!(
            self.out,
            r#"{{"level":{:?},"window":{},"trans":{},"stability":{},"alleles":{has_alleles},"places":["#,
            loci.level,
            loci.window,
            loci.trans.is_some(),
            loci.stabilities.is_some(),
        )?;
        if self.detail.genes > 0 {
            for (k, &position) in genome.genes.iter().enumerate() {
                let [chromosome, base] = self.mention_place(position);
                write!(self.out, "{}{chromosome},{base}", comma(k))?;
            }
            hotspots.iter().take(MOST_ROWS).for_each(|spot| self.is_mentioned[spot.lead] = true);
        }
        self.out.write_str(r#"],"genes":["#)?;
        for (rank, &(k, test)) in self.ranking.genes.iter().take(self.detail.genes).enumerate() {
            write!(self.out, "{}[{k},", comma(rank))?;
            match test {
                Some(test) => self.cis_test(test, rank < self.detail.windows)?,
                None => self.out.write_str("null")?,
            }
            self.effects_and_pairs(k)?;
            self.out.write_str("]")?;
        }
        self.out.write_str(r#"],"variants":["#)?;
        self.variants()?;
        self.out.write_str(r#"],"chromosomes":{"#)?;
        for (i, &number) in self.chromosomes.iter().enumerate() {
            let name = Quoted(&genome.chromosomes[number as usize], LONGEST_CHROMOSOME);
            let [first, last] = self.found.extents[number as usize].unwrap_or_default();
            write!(self.out, r#"{}"{number}":[{name},{first},{last}]"#, comma(i))?;
        }
        self.out.write_str("}}")?;
        Ok(self.out.text)
    }

    fn cis_test(&mut self, test: &CisTest, has_window: bool) -> fmt::Result {
        let Association { covariate, beta, std_error, p_value: lead_p } = test.lead;
        let [p_value, q_value, lead_p] =
            [test.p_value, test.q_value, lead_p].map(|value| QValue::exact(value).in_json());
        let passes = u8::from(self.found.passes(test));
        self.is_mentioned[covariate] = true;
        write!(self.out, "[{},{p_value},{q_value},{passes},", test.variants)?;
        write!(self.out, "{covariate},{},{},{lead_p},[", Finite(beta), Finite(std_error))?;
        for (i, set) in test.credible_sets.iter().enumerate() {
            self.out.write_str(comma(i))?;
            let most = if has_window { self.detail.set_variants } else { 1 };
            self.credible_set(set, test.response, most)?;
        }
        self.out.write_str("],[")?;
        if has_window {
            self.profile(test)?;
        }
        self.out.write_str("]]")
    }

    fn credible_set(&mut self, set: &CredibleSet, response: usize, most: usize) -> fmt::Result {
        let genome = self.found.genome;
        let distances = || set.variants.iter().filter_map(|&(j, _)| genome.distance(j, response));
        let [first, last] = [distances().min(), distances().max()].map(Option::unwrap_or_default);
        write!(self.out, "[{},{},{first},{last},[", set.variants.len(), hundredths(set.purity))?;
        for (i, &(j, probability)) in set.variants.iter().take(most).enumerate() {
            self.is_mentioned[j] = true;
            write!(self.out, "{}{j},{}", comma(i), hundredths(10.0 * probability))?;
        }
        self.out.write_str("]]")
    }

    fn profile(&mut self, test: &CisTest) -> fmt::Result {
        let genome = self.found.genome;
        let peak = |&(j, p_value)| Some((genome.distance(j, test.response)?, p_value));
        let peaks: Vec<(i64, f64)> = test.peaks.iter().filter_map(peak).collect();
        let Some((first, last)) = peaks.first().zip(peaks.last()) else { return Ok(()) };
        let step = ((last.0 - first.0) / PROFILE_STEPS).max(1);
        write!(self.out, "{step}")?;
        let mut before = 0;
        for (distance, p_value) in peaks {
            let steps = (distance as f64 / step as f64).round() as i64;
            write!(self.out, ",{},{}", steps - before, (10.0 * evidence(p_value)).round() as i64)?;
            before = steps;
        }
        Ok(())
    }

    fn effects_and_pairs(&mut self, response: usize) -> fmt::Result {
        let effects = run_of(self.main.coefficients, response, |effect| effect.response);
        let stable = effects.iter().filter_map(|it| Some((it.covariate, it.locus_stability?)));
        self.out.write_str(",[")?;
        for (i, (covariate, stability)) in stable.enumerate() {
            write!(self.out, "{}{covariate},{}", comma(i), hundredths(stability))?;
        }

        let mut covariates: BTreeSet<_> = effects.iter().map(|effect| effect.covariate).collect();
        let pairs = run_of(&self.ranking.trans_pairs, response, |pair| pair.response);
        write!(self.out, "],{},[", pairs.len())?;
        for (i, pair) in pairs.iter().take(self.detail.trans_pairs).enumerate() {
            let Association { covariate, beta, .. } = pair.association;
            let q_value = QValue { value: pair.q_value, is_upper_bound: true }.in_json();
            write!(self.out, "{}{covariate},{},{q_value}", comma(i), Finite(beta))?;
            covariates.insert(covariate);
        }

        self.out.write_str("],[")?;
        covariates.iter().for_each(|&j| self.is_mentioned[j] = true);
        let found = self.found;
        let lists = covariates.iter().map(|&j| found.mediators(j, response));
        for (i, mediators) in lists.filter(|list| !list.is_empty()).enumerate() {
            write!(self.out, "{}[{},{}", comma(i), mediators[0].covariate, mediators.len())?;
            for mediator in mediators.iter().take(MOST_MEDIATORS) {
                write!(self.out, ",{},{}", mediator.gene, mediator.steps)?;
            }
            self.out.write_str("]")?;
        }
        self.out.write_str("]")
    }

    fn variants(&mut self) -> fmt::Result {
        let Findings { description, counts, .. } = self.findings;
        let Ranking { sets, trans_genes, hotspots, .. } = self.ranking;
        let is_mentioned = std::mem::take(&mut self.is_mentioned);
        let (mut column_before, mut base_before) = (0, 0);
        for (i, j) in (0..is_mentioned.len()).filter(|&j| is_mentioned[j]).enumerate() {
            write!(self.out, "{}[{},", comma(i), j - column_before)?;
            if self.main.is_named[j] {
                self.out.write_str("0")?;
            } else {
                write!(self.out, "{}", Quoted(&description.covariates[j], self.main.longest_name))?;
            }
            let [chromosome, base] = self.mention_place(self.found.genome.variants[j]);
            let allele = Quoted(self.found.counted_alleles[j], LONGEST_ALLELE);
            write!(self.out, ",{chromosome},{},{allele}", base - base_before)?;
            (column_before, base_before) = (j, base);

            let hotspot = hotspots.get(&j).copied().unwrap_or(0);
            let numbers = [sets[j] as usize, trans_genes[j] as usize, counts.reach[j], hotspot];
            let end = numbers.iter().rposition(|&number| number > 0).map_or(0, |last| last + 1);
            numbers[..end].iter().try_for_each(|number| write!(self.out, ",{number}"))?;
            self.out.write_str("]")?;
        }
        Ok(())
    }

    fn mention_place(&mut self, position: Option<Position>) -> [i64; 2] {
        let Some(Position { chromosome, base }) = position else { return [-1, 0] };
        self.chromosomes.insert(chromosome);
        [chromosome.into(), base as i64]
    }
}
