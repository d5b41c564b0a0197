//! A job from its dataset to its outcome.

use std::sync::Arc;

use amcr_common::loci::Placement;
use amcr_common::wording::printable;
use amcr_formats::{AlleleCounts, Diagnosis, JobIdentity, Opened, Summary};

use super::account::Account;
use super::estimation::{Estimated, Estimation};
use super::workforce::Workforce;
use super::{warnings, windows};
use crate::data::{Dataset, Description};
use crate::error::Error;
use crate::events::Event;
use crate::examination::{Examination, Examined, Treated};
use crate::outcome::{Findings, Outcome, open_folder};
use crate::place::Context;
use crate::settings::CheckedSettings;

pub(super) fn run(
    data: Dataset,
    settings: &CheckedSettings,
    context: &Context,
    workforce: &mut Workforce,
) -> Result<Outcome, Error> {
    let description = Arc::clone(&data.description);
    let mut account = Account::new(context, description.reading_time);
    account.warn(data.warnings().iter().cloned());
    data.notes().iter().for_each(|note| account.note(note));
    let placement = placement(&description, settings, &mut account)?;
    let Examined { treated, mut prepared, examination, portrait, checking_time } =
        match settings.runs_checks {
            true => {
                Examined::new(data, &settings.remedies, context.spelling, &|fix| account.note(fix))?
            }
            false => Examined::on_trust(data, &settings.remedies)?,
        };
    treated.notes().for_each(|note| account.note(&note));
    examination.checks.iter().for_each(|check| context.observer.tell(Event::Check(check)));
    account.warn(examination.warnings.iter().cloned());
    if settings.remedies.strict {
        examination.refuse_any_check()?;
    }
    settings.check_against(&prepared, treated.relatives.as_deref())?;
    if let Some(placement) = placement {
        prepared.place(placement);
        account.warn(windows::check(&prepared, placement, &description.responses)?);
    }

    let Examination { checks, fixes, .. } = examination;
    let job = identity(settings, &treated);
    let mut folder = None;
    if let Some(path) = &context.folder {
        match open_folder(path, job.clone(), &description.files, context.may_replace)? {
            Opened::Claimed(claimed) => {
                workforce.resume(folder.insert(claimed.on_threads(description.threads)))?
            }
            Opened::Finished(mut summary) => {
                let shown = printable(&path.to_string_lossy());
                account.note(&format!("{shown} already holds the results of this job"));
                // They may be from a version with other checks, or from a run that needed no `fix`.
                (summary.checks, summary.fixes) = (checks, fixes);
                return Ok(Outcome::stored(path, *summary));
            }
        }
    }
    let terms = treated.terms().to_vec();
    account.warn(warnings::of_columns(&prepared, &description, &terms));
    let ancestry = treated.ancestry.iter().flat_map(|ancestry| ancestry.outer_iter());
    let ancestry = ancestry.map(|component| component.to_vec()).collect();
    let diagnosis =
        Diagnosis { checks, fixes, portrait, ancestry, learnt: prepared.learnt().clone() };
    let allele_counts = placement.map(|_| allele_counts(&treated.data)).unwrap_or_default();
    // The values as read are as large as what is fitted, and only resampling needs them again.
    let treated = Some(treated).filter(|_| settings.resamples());
    account.begin_fitting(checking_time);

    let responses = &description.responses;
    let estimation = Estimation {
        settings,
        responses,
        placement,
        workforce,
        account: &account,
        has_folder: folder.is_some(),
    };
    let input = treated.as_ref().map(|treated| treated.input().with_placement(placement));
    let Estimated { fit, network, inference, loci, skipped } =
        estimation.run(input.as_ref(), &prepared)?;
    account.warn(warnings::of_skipped_parts(&skipped));
    account.warn(warnings::of_fit(&fit, responses));
    account.warn(warnings::of_inference(&inference, responses));
    account.warn(loci.as_ref().and_then(|loci| warnings::of_loci(loci, responses)));
    account.begin_writing();

    let samples = prepared.data().responses.samples();
    let findings = Findings {
        covariate_statuses: prepared.covariate_statuses().to_vec(),
        response_statuses: prepared.response_statuses().to_vec(),
        description,
        terms,
        diagnosis,
        fit,
        network,
        inference,
        loci,
        allele_counts,
        prepared: settings.loci.is_some_and(|loci| loci.nominal).then_some(prepared),
        has_stability: settings.half_samples.is_some(),
        spelling: context.spelling,
    };
    workforce.close_journal();
    let run = || account.run(workforce.statistics());
    let summary = match folder {
        Some(folder) => folder.finish(&findings.results(), samples, run).map_err(Error::midway)?,
        None => Summary::new(job, &findings.results(), samples, run()),
    };
    Ok(Outcome::fresh(findings, summary))
}

/// `None` unless the settings ask for loci.
fn placement<'a>(
    description: &'a Description,
    settings: &CheckedSettings,
    account: &mut Account,
) -> Result<Option<Placement<'a>>, Error> {
    let placing = &description.placing;
    let Some(loci) = settings.loci else {
        let unused = "`x_positions` and `y_positions` are not used without `loci`";
        account.warn(placing.is_from_files.then(|| unused.to_owned()));
        return Ok(None);
    };
    account.warn(placing.warnings.iter().cloned());
    Ok(Some(Placement { genome: placing.usable()?, window: loci.window, cis_only: loci.cis_only }))
}

fn allele_counts(data: &Dataset) -> Vec<Option<AlleleCounts>> {
    let variants = data.values.x.view().rows().zip(&data.values.codings);
    variants.map(|(values, &coding)| AlleleCounts::of(values.view(), coding?)).collect()
}

/// It has the remedies that were applied, whether the user or `fix` asked for them.
fn identity(settings: &CheckedSettings, treated: &Treated) -> JobIdentity {
    let description = &treated.data.description;
    let groups = [settings.recorded.clone(), description.filters.clone(), treated.recorded()];
    let mut input_digests = description.digests.clone();
    if settings.loci.is_some() {
        input_digests.insert("positions".to_owned(), description.placing.digest().into());
    }
    JobIdentity { settings: groups.into_iter().flatten().collect(), input_digests }
}
