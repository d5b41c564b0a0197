//! A dataset under a set of remedies.

use std::sync::Arc;

use amcr_common::cancellation::checkpoint;
use amcr_common::checks::varying_share;
use amcr_common::remedies::{self, Hidden, Relatives};
use amcr_common::wording::{Setting, counted, excerpt, grouped};
use amcr_common::{DataError, FEWEST_SAMPLES, Input, Prepared, Status};
use amcr_formats::input::{Relatedness, Term, check_room};
use ndarray::{Array2, ArrayView2};
use serde_json::{Map, Value, json};

use super::adjusters;
use crate::data::Dataset;
use crate::error::{Error, refuse_if};
use crate::settings::{Remedies, record};

/// It holds all that the remedies learn from X alone, which folds and half-samples share.
#[derive(Clone)]
pub(crate) struct Treated {
    pub(crate) data: Dataset,
    pub(crate) remedies: Remedies,
    covariate_statuses: Vec<Status>,
    response_statuses: Vec<Status>,
    /// The adjustment, if some of its numbers became levels.
    expanded: Option<(Vec<Term>, Array2<f64>)>,
    pub(crate) ancestry: Option<Array2<f64>>,
    pub(crate) relatives: Option<Arc<Relatives>>,
}

impl Treated {
    /// What is still true of `earlier`, which has the same data, is not worked out again.
    pub(super) fn new(
        data: Dataset,
        remedies: &Remedies,
        earlier: Option<&Self>,
    ) -> Result<Self, Error> {
        let mut remedies = remedies.clone();
        remedies.categorical = adjusters::named(&data.description.terms, &remedies.categorical)?;
        let mut treated = Self {
            covariate_statuses: data.values.covariate_statuses.clone(),
            response_statuses: data.values.response_statuses.clone(),
            expanded: (data.values.adjust.as_ref())
                .filter(|_| !remedies.categorical.is_empty())
                .map(|values| {
                    adjusters::with_levels(
                        &data.description.terms,
                        values.view(),
                        &remedies.categorical,
                    )
                }),
            ancestry: None,
            relatives: None,
            data,
            remedies,
        };
        treated.set_aside_rare_variants()?;
        treated.set_aside_sparse_responses()?;
        treated.check_counts()?;
        treated.check_factors()?;
        treated.check_relatives()?;

        let earlier =
            earlier.filter(|earlier| earlier.covariate_statuses == treated.covariate_statuses);
        treated.ancestry = match earlier
            .filter(|earlier| earlier.remedies.ancestry == treated.remedies.ancestry)
        {
            Some(earlier) => earlier.ancestry.clone(),
            None => {
                treated.remedies.ancestry.map(|count| treated.find_ancestry(count)).transpose()?
            }
        };
        let known = earlier.and_then(|earlier| earlier.relatives.clone());
        treated.relatives = known.or_else(|| treated.find_relatives().map(Arc::new));
        Ok(treated)
    }

    pub(crate) fn terms(&self) -> &[Term] {
        self.expanded.as_ref().map_or(&self.data.description.terms, |(terms, _)| terms)
    }

    pub(super) fn adjustment(&self) -> Option<ArrayView2<'_, f64>> {
        let expanded = self.expanded.as_ref().map(|(_, values)| values);
        expanded.or(self.data.values.adjust.as_ref()).map(|values| values.view())
    }

    pub(crate) fn input(&self) -> Input<'_> {
        let input =
            self.data.input().with_statuses(&self.covariate_statuses, &self.response_statuses);
        let input = input.with_remedies(remedies::Remedies {
            normalise: self.remedies.normalise,
            ancestry: self.ancestry.as_ref().map(|values| values.view()),
            hidden: self.remedies.hidden,
            relatives: self.relatives.as_deref(),
        });
        match self.adjustment() {
            Some(terms) => input.adjusted_for(terms),
            None => input,
        }
    }

    pub(super) fn prepare(&self) -> Result<Prepared, Error> {
        Prepared::of(&self.input()).map_err(|cause| {
            let lacks_samples = matches!(cause, DataError::TooManyTerms { .. });
            let error = self.data.located(Error::refused(cause));
            let given = self.remedies.given().into_iter().map(|(setting, _)| setting);
            let use_up = [Setting::Categorical, Setting::Ancestry, Setting::Hidden];
            let causes: Vec<_> =
                given.filter(|setting| use_up.contains(setting)).map(|s| s.to_string()).collect();
            match causes.is_empty() || !lacks_samples {
                true => error,
                false => error.with_help(format!("ask for less of {}", causes.join(" and "))),
            }
        })
    }

    /// As `summary.json` records them. This is part of a job's identity.
    pub(crate) fn recorded(&self) -> Map<String, Value> {
        record(self.remedies.given().into_iter().map(|(setting, value)| match setting {
            Setting::Categorical => (setting, json!(self.remedies.categorical)),
            _ => (setting, value.parse().map_or(Value::String(value), Value::Number)),
        }))
    }

    /// What the filters among the remedies did.
    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let values = &self.data.values;
        let sides = [
            (Setting::MinMac, "variant", &self.covariate_statuses, &values.covariate_statuses),
            (Setting::MinExpressed, "response", &self.response_statuses, &values.response_statuses),
        ];
        sides.into_iter().filter_map(|(setting, noun, now, before)| {
            let count = now.iter().zip(before).filter(|(now, before)| now != before).count();
            (count > 0).then(|| format!("{setting} set aside {}", counted(count, noun)))
        })
    }

    fn set_aside_rare_variants(&mut self) -> Result<(), Error> {
        let Some(least) = self.remedies.min_mac else { return Ok(()) };
        let values = &self.data.values;
        refuse_if(
            values.codings.iter().all(Option::is_none),
            "`min_mac` is for genotypes, and no covariate lies between 0 and 2",
            "leave it out",
        )?;
        let variants = values.x.view().rows().zip(&values.codings);
        // A sum of dosages that equals the threshold must not fall to rounding.
        let are_rare = variants.map(|(values, coding)| {
            coding.is_some_and(|coding| coding.minor_copies(values.view()).0 < least as f64 - 1e-9)
        });
        set_aside(&mut self.covariate_statuses, are_rare, Setting::MinMac, "covariate")
    }

    fn set_aside_sparse_responses(&mut self) -> Result<(), Error> {
        let Some(least) = self.remedies.min_expressed else { return Ok(()) };
        let are_sparse =
            self.data.values.y.outer_iter().map(|values| varying_share(values) < least);
        set_aside(&mut self.response_statuses, are_sparse, Setting::MinExpressed, "response")
    }

    fn check_counts(&self) -> Result<(), Error> {
        let takes_counts = self.remedies.normalise.is_some_and(|how| how.takes_counts());
        let y = &self.data.values.y;
        let negative = takes_counts.then(|| y.indexed_iter().find(|(_, value)| **value < 0.0));
        let Some(((k, i), value)) = negative.flatten() else { return Ok(()) };
        let (response, sample) = (&self.data.responses()[k], &self.data.samples()[i]);
        let (response, sample) = (excerpt(response), excerpt(sample));
        Err(Error::refused(format!(
            "`normalise: counts` takes counts, and '{response}' is {value} in sample '{sample}'"
        ))
        .with_help("use `normalise: rank`, or `na_value` if that is a code for a missing value"))
    }

    /// What is surely too many is refused before any is worked out.
    fn check_factors(&self) -> Result<(), Error> {
        let used = |statuses: &[Status]| statuses.iter().filter(|&&s| s == Status::Used).count();
        let (n, q) = (self.data.samples().len(), used(&self.response_statuses));
        let hidden =
            if let Some(Hidden::Count(count)) = self.remedies.hidden { Some(count) } else { None };
        for (setting, count, variables, noun) in [
            (
                Setting::Ancestry,
                self.remedies.ancestry,
                used(&self.covariate_statuses),
                "covariate",
            ),
            (Setting::Hidden, hidden, q, "response"),
        ] {
            let Some(count) = count else { continue };
            let cause = if count > n.saturating_sub(FEWEST_SAMPLES) {
                format!(
                    "{}: a fit needs {FEWEST_SAMPLES} more samples than factors",
                    counted(n, "sample")
                )
            } else if count >= variables {
                format!("{}: nothing would be left of them", counted(variables, noun))
            } else {
                continue;
            };
            let message = format!("{setting} is {count}, which is too many factors for {cause}");
            return Err(Error::refused(message).with_help("ask for fewer"));
        }
        if self.remedies.hidden.is_some() {
            check_room(Setting::Hidden, Relatives::bytes_for_matrix(n.min(q))).map_err(
                |cause| Error::refused(cause).with_help("give the job more memory, or use `top_y`"),
            )?;
        }
        Ok(())
    }

    fn check_relatives(&self) -> Result<(), Error> {
        let (given, by_genotypes) =
            (&self.data.values.relatedness, self.remedies.related_by_genotypes);
        refuse_if(
            by_genotypes && given.is_some(),
            "relatives are to be taken from the genotypes, and are given too",
            "give `related` once",
        )?;
        if !by_genotypes && !matches!(given, Some(Relatedness::Kinship(_))) {
            return Ok(());
        }
        let n = self.data.values.x.view().ncols();
        let work = format!("the kinship of {} samples, for {},", grouped(n), Setting::Related);
        check_room(work, Relatives::bytes_for_matrix(n)).map_err(|cause| {
            Error::refused(cause).with_help(
                "give the job more memory, or give `related` a file of each sample's family or \
                 donor, which needs no matrix",
            )
        })
    }

    fn find_ancestry(&self, count: usize) -> Result<Array2<f64>, Error> {
        let found = remedies::ancestry(self.data.values.x.view(), &self.covariate_statuses, count);
        if found.nrows() == count {
            return Ok(found);
        }
        let all = counted(found.nrows(), "principal component");
        Err(Error::refused(format!("`ancestry` is {count}, and the covariates have only {all}"))
            .with_help("ask for fewer"))
    }

    fn find_relatives(&self) -> Option<Relatives> {
        match &self.data.values.relatedness {
            Some(Relatedness::Groups(groups)) => Some(Relatives::of_groups(groups.clone())),
            Some(Relatedness::Kinship(matrix)) => Some(Relatives::of_kinship(matrix.view())),
            None => (self.remedies.related_by_genotypes)
                .then(|| remedies::kinship(self.data.values.x.view(), &self.covariate_statuses)),
        }
    }
}

fn set_aside(
    statuses: &mut [Status],
    are_rare: impl Iterator<Item = bool>,
    setting: Setting,
    noun: &str,
) -> Result<(), Error> {
    for (status, is_rare) in statuses.iter_mut().zip(are_rare) {
        checkpoint();
        if is_rare && *status == Status::Used {
            *status = Status::Rare;
        }
    }
    let message = format!("{setting} sets aside every {noun}");
    refuse_if(!statuses.contains(&Status::Used), &message, "give it a lower value")
}
