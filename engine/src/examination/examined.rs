//! Checks a dataset, and under `fix` adds remedies until the checks call for no more.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use amcr_common::Prepared;
use amcr_common::checks::{self, Evidence, Portrait};
use amcr_common::remedies::Hidden;
use amcr_common::wording::{Spelling, counted, respell};
use amcr_formats::Check;

use super::messages::checks_that_fire;
use super::prescription::{Fault, changes};
use super::treated::Treated;
use crate::data::Dataset;
use crate::error::Error;
use crate::settings::Remedies;

/// Each remedy once, and a few more steps of ancestry.
const MOST_FIXES: usize = 10;
/// With fewer responses for each hidden factor, taking the factors out ties the responses together.
const RESPONSES_A_FACTOR: usize = 10;

/// What the checks say of a dataset.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Examination {
    /// Those that fired, or still do after `fix`.
    pub checks: Vec<Check>,
    /// What `fix` applied: the settings that would do the same.
    pub fixes: Vec<String>,
    /// Those of reading and of the remedies, and then each check's message.
    pub warnings: Vec<String>,
}

/// Runs the checks of a fit with these remedies, and does not fit. `spelling` writes the settings
/// that the messages name. `strict` is left to [`Examination::refuse_any_check`].
pub fn examine(
    data: Dataset,
    remedies: &Remedies,
    spelling: Spelling,
) -> Result<Examination, Error> {
    remedies.check()?;
    let of_reading: Vec<_> =
        data.warnings().iter().map(|warning| respell(warning, spelling)).collect();
    let mut examination = Examined::new(data, remedies, spelling, &|_| ())?.examination;
    examination.warnings.splice(..0, of_reading);
    Ok(examination)
}

impl Examination {
    /// The error that `strict` gives, if a check fired.
    pub fn refuse_any_check(&self) -> Result<(), Error> {
        if self.checks.is_empty() {
            return Ok(());
        }
        let codes: Vec<_> = self.checks.iter().map(|check| check.code.as_str()).collect();
        let count = counted(codes.len(), "check");
        Err(Error::refused(format!(
            "`strict` refuses these data, as {count} fired: {}",
            codes.join(", ")
        ))
        .with_help("do as the warnings say, or leave out `strict`"))
    }
}

pub(crate) struct Examined {
    pub(crate) treated: Treated,
    pub(crate) prepared: Prepared,
    /// Without the warnings of reading.
    pub(crate) examination: Examination,
    pub(crate) portrait: Portrait,
    pub(crate) checking_time: Duration,
}

impl Examined {
    /// With the remedies, but with no check and so no fix.
    pub(crate) fn on_trust(data: Dataset, remedies: &Remedies) -> Result<Self, Error> {
        let treated = Treated::new(data, remedies, None)?;
        let prepared = treated.prepare()?;
        Ok(Self {
            treated,
            prepared,
            examination: Examination::default(),
            portrait: Portrait::default(),
            checking_time: Duration::ZERO,
        })
    }

    /// `tell` is told of each fix before it is tried, since some take long.
    pub(crate) fn new(
        data: Dataset,
        remedies: &Remedies,
        spelling: Spelling,
        tell: &dyn Fn(&str),
    ) -> Result<Self, Error> {
        let Self { mut treated, mut prepared, .. } = Self::on_trust(data, remedies)?;
        let spelt = |before: &Remedies, after: &Remedies| -> Vec<String> {
            changes(before, after)
                .iter()
                .map(|(setting, value)| spelling(setting.with(value)))
                .collect()
        };
        let mut checking_time = Duration::ZERO;
        let mut gather = |treated: &Treated, prepared: &Prepared| {
            let start = Instant::now();
            let evidence = gather(treated, prepared);
            checking_time += start.elapsed();
            evidence
        };
        let (asked, mut evidence) = (treated.remedies.clone(), gather(&treated, &prepared));
        let (mut incurable, mut warnings) = (Vec::new(), Vec::new());
        for _ in 0..if remedies.fix { MOST_FIXES } else { 0 } {
            let mut faults =
                Fault::IN_ORDER_OF_CURE.into_iter().filter(|fault| !incurable.contains(fault));
            let Some((fault, next)) =
                faults.find_map(|fault| Some((fault, fault.remedies(&evidence, &treated)?)))
            else {
                break;
            };
            let remedy = spelt(&treated.remedies, &next).join(" ");
            tell(&format!("`fix` tries {remedy}"));
            // It is as large as the data, so there is never more than one.
            drop(prepared);
            let cured = Treated::new(treated.data.clone(), &next, Some(&treated));
            match cured.and_then(|cured| Ok((cured.prepare()?, cured))) {
                Ok(cured) => {
                    (prepared, treated) = cured;
                    evidence = gather(&treated, &prepared);
                }
                Err(cause) => {
                    warnings.push(format!("`fix` could not apply {remedy}: {cause}"));
                    incurable.push(fault);
                    prepared = treated.prepare()?;
                }
            }
        }
        warnings.extend(of_hidden_factors(&treated, &prepared));

        let mut checks = checks_that_fire(&evidence, &treated);
        checks.iter_mut().for_each(|check| check.message = respell(&check.message, spelling));
        let warnings = warnings.iter().map(|warning| respell(warning, spelling));
        let warnings = warnings.chain(checks.iter().map(|check| check.message.clone())).collect();
        let examination = Examination { checks, fixes: spelt(&asked, &treated.remedies), warnings };
        Ok(Self { treated, prepared, examination, portrait: evidence.portrait, checking_time })
    }
}

fn gather(treated: &Treated, prepared: &Prepared) -> Evidence {
    let responses: HashMap<_, _> = treated.data.responses().iter().zip(0..).collect();
    let others =
        treated.data.covariates().iter().chain(treated.terms().iter().map(|term| &term.variable));
    let namesakes =
        others.enumerate().filter_map(|(other, name)| Some((*responses.get(name)?, other)));
    checks::examine(&treated.input(), prepared, &namesakes.collect::<Vec<_>>())
}

fn of_hidden_factors(treated: &Treated, prepared: &Prepared) -> Option<String> {
    let (count, q) = (prepared.learnt().hidden_factors.len(), prepared.data().q());
    if count == 0 && treated.remedies.hidden == Some(Hidden::Auto) {
        return Some(
            "`hidden: auto` found no factor above the noise, so none is adjusted for".to_owned(),
        );
    }
    (count * RESPONSES_A_FACTOR > q).then(|| {
        format!(
            "`hidden` takes {} from only {}, which ties what is left of them together; that \
             can make false edges, so ask for fewer if the network matters",
            counted(count, "factor"),
            counted(q, "response")
        )
    })
}
