//! Puts what the checks saw into words: what, where, the harm that it does, and the cure.

use std::collections::BTreeSet;

use amcr_common::checks::{Evidence, least_varying_share};
use amcr_common::wording::{Setting, counted, excerpt, listed, printable};
use amcr_formats::input::DoubtKind;
use amcr_formats::{Check, term_name};

use super::adjusters::lone_levels;
use super::prescription::{Fault, changes};
use super::treated::Treated;

/// In the order of docs/checks.md.
pub(super) fn checks_that_fire(evidence: &Evidence, treated: &Treated) -> Vec<Check> {
    let seen = Seen { evidence, treated };
    let checks = [
        ("related_samples", seen.related_samples()),
        ("population_structure", seen.population_structure()),
        ("counts", seen.counts()),
        ("skewed_responses", seen.skewed_responses()),
        ("sparse_responses", seen.sparse_responses()),
        ("rare_covariates", seen.rare_covariates()),
        ("numeric_categories", seen.numeric_categories()),
        ("outlying_samples", seen.outlying_samples()),
        ("shared_variables", seen.shared_variables()),
        ("swapped_roles", seen.swapped_roles()),
        ("missing_code", seen.missing_code()),
        ("lone_level", seen.lone_level()),
        ("mixed_ploidy", seen.doubt(DoubtKind::MixedPloidy)),
        ("dosage_against_calls", seen.doubt(DoubtKind::DosageAgainstCalls)),
        ("nothing_found", seen.nothing_found()),
    ];
    let named = |(code, said): (&str, Option<Said>)| {
        said.map(|(message, samples, variables)| Check::new(code, message, samples, variables))
    };
    checks.into_iter().filter_map(named).collect()
}

/// A message, and the samples and the variables that it concerns.
type Said = (String, Vec<String>, Vec<String>);

struct Seen<'a> {
    evidence: &'a Evidence,
    treated: &'a Treated,
}

impl Seen<'_> {
    fn related_samples(&self) -> Option<Said> {
        let (related, ids) = (self.evidence.related.as_ref()?, self.treated.data.samples());
        let samples = self.samples(related.pairs.iter().flat_map(|pair| [pair.0, pair.1]));
        let pairs =
            related.pairs.iter().map(|&(i, j, r)| format!("{} with {} ({r:.2})", ids[i], ids[j]));
        let cure = match self.cure(Fault::RelatedSamples) {
            Some(cure) => format!("use {cure}, or give `related` a file of each sample's donor or family"),
            None if self.treated.remedies.related_by_genotypes => "`x` has too few covariates to allow for that, so give `related` a file of each sample's donor or family".to_owned(),
            None => "what `related` was given does not join them, so correct it or use `related: genotypes`".to_owned(),
        };
        let message = format!(
            "{}{} are repeats or close relatives, judged by the covariates (1 is a repeat, 0.5 a \
             sibling): {}. Counted as independent, they make false effects and edges; {cure}",
            if related.compared_all_pairs { "" } else { "at least " },
            counted(samples.len(), "sample"),
            listed(pairs),
        );
        Some((message, samples, Vec::new()))
    }

    fn population_structure(&self) -> Option<Said> {
        let structure = self.evidence.structure.as_ref()?;
        let responses = names(self.treated.data.responses(), &structure.responses);
        let message = format!(
            "the samples differ in ancestry, and that explains up to {:.0}% of the variance of \
             responses such as {}. Any variant that differs in frequency between the groups will \
             seem to move them; use {}{}",
            100.0 * structure.largest_share,
            listed(&responses),
            self.cure(Fault::PopulationStructure)?,
            if self.treated.relatives.is_some() { "" } else { ", or `related: genotypes`" },
        );
        Some((message, Vec::new(), responses))
    }

    fn counts(&self) -> Option<Said> {
        let (cure, depths) = (self.cure(Fault::Counts)?, self.evidence.portrait.depths.as_ref()?);
        let by_depth = |a: &usize, b: &usize| depths[*a].total_cmp(&depths[*b]);
        let ends = [(0..depths.len()).min_by(by_depth)?, (0..depths.len()).max_by(by_depth)?];
        let [least, most] = ends
            .map(|i| format!("{:.2} ({})", depths[i], excerpt(&self.treated.data.samples()[i])));
        let message = format!(
            "the responses are counts, and the samples' depths run from {least} to {most} times the \
             typical one. All responses rise and fall with depth, which makes false edges; use {cure}"
        );
        Some((message, self.samples(ends), Vec::new()))
    }

    fn skewed_responses(&self) -> Option<Said> {
        let cure = self.cure(Fault::SkewedResponses)?;
        let responses = names(self.treated.data.responses(), &self.evidence.skewed_responses);
        let message = format!(
            "a few samples carry much of the variance of {}: {}. Whatever else is unusual in one of \
             those samples becomes a false effect or edge; use {cure}",
            counted(responses.len(), "response"),
            listed(&responses),
        );
        Some((message, Vec::new(), responses))
    }

    fn sparse_responses(&self) -> Option<Said> {
        let cure = self.cure(Fault::SparseResponses)?;
        let responses = names(self.treated.data.responses(), &self.evidence.sparse_responses);
        let message = format!(
            "more than {:.0}% of the samples have one and the same value in {}: {}. Two such \
             responses that differ in the same sample get a false edge; use {cure}",
            100.0 * (1.0 - least_varying_share(self.treated.data.samples().len())),
            counted(responses.len(), "response"),
            listed(&responses),
        );
        Some((message, Vec::new(), responses))
    }

    fn rare_covariates(&self) -> Option<Said> {
        let covariates =
            some(names(self.treated.data.covariates(), &self.evidence.rare_covariates))?;
        let cure = self.cure(Fault::RareCovariates).map_or_else(
            || {
                "`min_mac` does not reach these, so leave them out of `x`, or transform them"
                    .to_owned()
            },
            |cure| format!("use {cure}"),
        );
        let message = format!(
            "a few samples carry {}: {}. An effect of one would rest on those samples alone, and \
             any response that is extreme in them gets a false one; {cure}",
            counted(covariates.len(), "covariate"),
            listed(&covariates),
        );
        Some((message, Vec::new(), covariates))
    }

    fn numeric_categories(&self) -> Option<Said> {
        let cure = self.cure(Fault::NumericCategories)?;
        let found = &self.evidence.categories;
        let variables: Vec<_> =
            found.iter().map(|one| self.treated.terms()[one.term].variable.clone()).collect();
        let each = found.iter().zip(&variables).map(|(one, name)| {
            let (levels, percent) = (one.levels, 100.0 * one.largest_share);
            format!(
                "the {levels} values of '{}' explain up to {percent:.0}% of a response",
                excerpt(name)
            )
        });
        let message = format!(
            "numbers in `adjust` are taken for quantities but behave as labels: beyond a slope, {}. \
             What a slope leaves makes false edges; use {cure}",
            few(each),
        );
        Some((message, Vec::new(), variables))
    }

    fn outlying_samples(&self) -> Option<Said> {
        let Evidence { distant_samples, empty_samples, .. } = self.evidence;
        let samples = some(self.samples(distant_samples.iter().chain(empty_samples).copied()))?;
        let kinds = [
            (distant_samples, "far from all others"),
            (empty_samples, "with hardly a value but zero"),
        ];
        let kinds =
            kinds.into_iter().filter(|(samples, _)| !samples.is_empty()).map(|(samples, what)| {
                let ids = self.samples(samples.iter().copied());
                format!("{} {what} ({})", counted(ids.len(), "sample"), listed(ids))
            });
        let message = format!(
            "the data have {}. One such sample can make false edges between many responses; if it \
             is a failure or a mix-up, leave it out with `exclude_samples`",
            kinds.collect::<Vec<_>>().join(" and "),
        );
        Some((message, samples, Vec::new()))
    }

    fn shared_variables(&self) -> Option<Said> {
        let (data, mut variables, mut pairs) = (&self.treated.data, Vec::new(), Vec::new());
        for shared in &self.evidence.shared {
            let (role, other) = match shared.other.checked_sub(data.covariates().len()) {
                Some(term) => ("adjuster", term_name(&self.treated.terms()[term])),
                None => ("covariate", data.covariates()[shared.other].clone()),
            };
            let response = &data.responses()[shared.response];
            pairs.push(format!(
                "response '{}' is also the {role} '{}'",
                excerpt(response),
                excerpt(&other)
            ));
            variables.extend([response.clone(), other]);
        }
        let message = format!(
            "{}. A variable explains itself, which hides its real effects and edges; take it out of \
             one of the inputs",
            few(some(pairs)?.into_iter()),
        );
        Some((message, Vec::new(), distinct(variables)))
    }

    fn swapped_roles(&self) -> Option<Said> {
        let message = "the responses look like genotypes, and the covariates do not. The fit would \
            explain genotypes by traits, and give their linkage as the network; `x` takes the \
            genotypes, and `y` the traits";
        self.evidence.has_swapped_roles.then(|| (message.to_owned(), Vec::new(), Vec::new()))
    }

    fn missing_code(&self) -> Option<Said> {
        let (found, data) = (&self.evidence.missing_codes, &self.treated.data);
        let variables = found.iter().map(|one| match one.input {
            Setting::X => data.covariates()[one.variable].clone(),
            Setting::Y => data.responses()[one.variable].clone(),
            _ => term_name(&self.treated.terms()[one.variable]),
        });
        let variables = some(distinct(variables.collect()))?;
        let samples = self.samples(found.iter().flat_map(|one| one.samples.iter().copied()));
        let codes = distinct(found.iter().map(|one| one.code.to_string()).collect());
        let cure: Vec<_> =
            codes.iter().map(|code| Setting::NaValue.with(code).to_string()).collect();
        let message = format!(
            "{} stands apart from the other values of {}, in {}: {}. If it marks a missing value, \
             fitting it as a number distorts every result that it enters; use {}",
            codes.join(" or "),
            listed(&variables),
            counted(samples.len(), "sample"),
            listed(&samples),
            cure.join(" "),
        );
        Some((message, samples, variables))
    }

    fn lone_level(&self) -> Option<Said> {
        let lone = some(lone_levels(self.treated.terms(), self.treated.adjustment()?))?;
        let each = lone.iter().map(|one| {
            let sample = excerpt(&self.treated.data.samples()[one.sample]);
            let like = one.resembles.map(|other| format!(", which resembles '{}'", excerpt(other)));
            let (variable, level) = (excerpt(one.variable), excerpt(one.level));
            format!("only {sample} has '{level}' for '{variable}'{}", like.unwrap_or_default())
        });
        let message = format!(
            "{}. A level of its own takes a sample out of the fit; if it is misspelt, correct it in \
             `adjust`, or else join it to another level",
            few(each),
        );
        let variables = distinct(lone.iter().map(|one| one.variable.to_owned()).collect());
        Some((message, self.samples(lone.iter().map(|one| one.sample)), variables))
    }

    fn doubt(&self, kind: DoubtKind) -> Option<Said> {
        let doubt = self.treated.data.description.doubts.iter().find(|doubt| doubt.kind == kind)?;
        let variants =
            format!("{} ({})", counted(doubt.variables.len(), "variant"), listed(&doubt.variables));
        let message = match kind {
            DoubtKind::MixedPloidy => format!(
                "at {variants}, calls are haploid in {} ({}) and diploid in others. A haploid call \
                 counts 0 or 1, so these variants also measure sex, and their effects are biased; \
                 use `haploid: double` to count it as two copies, as is usual for X, or `haploid: \
                 single` to keep it so",
                counted(doubt.samples.len(), "sample"),
                listed(&doubt.samples),
            ),
            DoubtKind::DosageAgainstCalls => format!(
                "the dosages of {variants} count the other allele than the calls do. The dosages \
                 were read, so these effects would have the wrong sign; use `vcf_field: GT`, or \
                 `vcf_field: DS` if it is the calls that are wrong"
            ),
        };
        Some((message, doubt.samples.clone(), doubt.variables.clone()))
    }

    fn nothing_found(&self) -> Option<Said> {
        let message = format!(
            "the genotypes explain no more than chance would of the {} that were tried, though a \
             study of this size nearly always has local effects. If the samples' labels are shifted \
             or mixed up between `x` and `y`, real effects are lost and any that are found are \
             false; see that each ID names the same individual in both",
            counted(self.evidence.unexplained_responses?, "response"),
        );
        Some((message, Vec::new(), Vec::new()))
    }

    /// The settings that `fix` would add.
    fn cure(&self, fault: Fault) -> Option<String> {
        let cured = fault.remedies(self.evidence, self.treated)?;
        let changes = changes(&self.treated.remedies, &cured);
        let mentions =
            changes.iter().map(|(setting, value)| setting.with(&printable(value)).to_string());
        Some(mentions.collect::<Vec<_>>().join(" "))
    }

    /// Their IDs, in order and once each.
    fn samples(&self, positions: impl IntoIterator<Item = usize>) -> Vec<String> {
        let positions: BTreeSet<_> = positions.into_iter().collect();
        positions.into_iter().map(|i| self.treated.data.samples()[i].clone()).collect()
    }
}

fn names(all: &[String], positions: &[usize]) -> Vec<String> {
    positions.iter().map(|&at| all[at].clone()).collect()
}

fn some<T>(found: Vec<T>) -> Option<Vec<T>> {
    (!found.is_empty()).then_some(found)
}

/// In order of first appearance.
fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    names
}

/// The first few clauses, and how many more there are.
fn few(mut clauses: impl Iterator<Item = String>) -> String {
    let first = clauses.by_ref().take(3).collect::<Vec<_>>().join("; ");
    match clauses.count() {
        0 => first,
        more => format!("{first}; and {more} more"),
    }
}
