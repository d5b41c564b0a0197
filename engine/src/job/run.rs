//! A job from its dataset to its outcome.

use std::sync::Arc;

use amcr_common::wording::printable;
use amcr_formats::{JobIdentity, Opened, Summary};

use super::account::Account;
use super::estimation::Estimation;
use super::warnings;
use super::workforce::Workforce;
use crate::data::{Dataset, Description};
use crate::error::Error;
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
    let prepared = data.prepare()?;
    settings.check_against(&prepared)?;

    let job = identity(settings, &description);
    let mut folder = None;
    if let Some(path) = &context.folder {
        match open_folder(path, job.clone(), &description.files, context.may_replace)? {
            Opened::Claimed(claimed) => workforce.resume(folder.insert(claimed))?,
            Opened::Finished(summary) => {
                let shown = printable(&path.to_string_lossy());
                account.note(&format!("{shown} already holds the results of this job"));
                return Ok(Outcome::stored(path, *summary));
            }
        }
    }
    account.warn(warnings::of_columns(&prepared, &description));
    // The values as read are as large as what is fitted, and only resampling needs them again.
    let data = Some(data).filter(|_| settings.resamples());
    account.begin_fitting();

    let responses = &description.responses;
    let estimation = Estimation {
        settings,
        responses,
        workforce,
        account: &account,
        has_folder: folder.is_some(),
    };
    let (fit, network, skipped) =
        estimation.run(data.as_ref().map(Dataset::input).as_ref(), &prepared)?;
    account.warn(warnings::of_skipped_parts(&skipped));
    account.warn(warnings::of_fit(&fit, responses));
    account.begin_writing();

    let findings = Findings {
        covariate_statuses: prepared.covariate_statuses().to_vec(),
        response_statuses: prepared.response_statuses().to_vec(),
        description,
        fit,
        network,
        has_stability: settings.half_samples.is_some(),
        spelling: context.spelling,
    };
    let samples = prepared.data().responses.samples();
    workforce.close_journal();
    let run = || account.run(workforce.statistics());
    let summary = match folder {
        Some(folder) => folder.finish(&findings.results(), samples, run).map_err(Error::midway)?,
        None => Summary::new(job, &findings.results(), samples, run()),
    };
    Ok(Outcome::fresh(findings, summary))
}

fn identity(settings: &CheckedSettings, description: &Description) -> JobIdentity {
    JobIdentity {
        settings: settings
            .recorded
            .clone()
            .into_iter()
            .chain(description.filters.clone())
            .collect(),
        input_digests: description.digests.clone(),
    }
}
