//! `amcr fit`

use std::path::Path;
use std::time::Instant;

use amcr_common::{Network, Prepared, Status};
use amcr_coordinator::{Coordinator, JobError};
use amcr_formats::input::{Samples, read_samples};
use amcr_formats::{Folder, JobIdentity, Opened, Results, Run, Summary, counted, listed};
use serde_json::json;
use tracing::{info, warn};

use crate::args::{FitFlags, Model};
use crate::cluster::Cluster;
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn fit(flags: &FitFlags) -> Result<(), Failure> {
    let model = flags.model.check()?;
    // Workers start and connect while the files are read.
    let mut cluster = Cluster::start(&flags.cluster)?;
    let outcome = run(flags, model, &mut cluster.coordinator);
    terminal::print(describe(&cluster.finish(outcome)?, &flags.out));
    Ok(())
}

fn run(flags: &FitFlags, model: Model, coordinator: &mut Coordinator) -> Result<Summary, Failure> {
    let start = Instant::now();
    let Samples { x, y, mut warnings, .. } = read_samples(&flags.input.request())?;
    warnings.iter().for_each(|warning| warn!("{warning}"));
    let prepared = Prepared::new(x.values.view(), y.values.view()).map_err(|cause| {
        Failure::usage(format!(
            "{} and {}: {cause}",
            flags.input.x.display(),
            flags.input.y.display()
        ))
    })?;
    let input_digests =
        [("x", &x), ("y", &y)].map(|(flag, matrix)| (flag.to_owned(), json!(matrix.digest())));
    let (n, covariates, responses) = (x.values.ncols(), x.names, y.names);
    drop((x.values, y.values));

    let job = JobIdentity {
        settings: model.settings,
        input_digests: input_digests.into_iter().collect(),
    };
    let folder =
        match Folder::open(&flags.out, job, &[&flags.input.x, &flags.input.y], flags.force)? {
            Opened::Claimed(folder) => folder,
            Opened::Finished(summary) => {
                info!("{} already holds the results of this job", flags.out.display());
                return Ok(*summary);
            }
        };
    let mut note = |warning: String| {
        warn!("{warning}");
        warnings.push(warning);
    };
    set_aside(&prepared, &covariates, &responses).into_iter().for_each(&mut note);
    let reading = start.elapsed();

    let fit = amcr_common::fit(&prepared, model.estimator, coordinator)
        .map_err(|error| job_failure(&error, &prepared, &responses))?;
    let unconverged: Vec<_> = responses
        .iter()
        .zip(&fit.responses)
        .filter(|(_, fit)| fit.unconverged)
        .map(|(name, _)| name)
        .collect();
    if !unconverged.is_empty() {
        note(format!(
            "the solver did not converge for {}, marked in responses.tsv: {}",
            counted(unconverged.len(), "response"),
            listed(unconverged)
        ));
    }

    let fitted = Instant::now();
    let results = Results {
        covariates: &covariates,
        covariate_statuses: prepared.covariate_statuses(),
        responses: &responses,
        response_statuses: prepared.response_statuses(),
        network: &Network::symmetrise(&fit.responses, model.rule),
        fit: &fit,
    };
    let statistics = coordinator.statistics();
    let run = || {
        let ours =
            [("reading", reading), ("writing", fitted.elapsed()), ("total", start.elapsed())];
        let [first, last @ ..] = ours.map(|(name, time)| (name.to_owned(), time.as_secs_f64()));
        let seconds = [first].into_iter().chain(statistics.steps.iter().cloned()).chain(last);
        let rounded = |seconds: f64| json!((seconds * 1e3).round() / 1e3);
        Run {
            warnings,
            resumed_shards: 0,
            seconds: seconds.map(|(name, seconds)| (name, rounded(seconds))).collect(),
            workers: (statistics.workers.iter())
                .map(|(name, worker)| {
                    (
                        name.clone(),
                        json!({ "shards": worker.shards, "seconds": rounded(worker.seconds) }),
                    )
                })
                .collect(),
        }
    };
    folder
        .finish(&results, n, run)
        .map_err(|error| Failure::job(error).help("make room, then run the same command again"))
}

/// A warning for each kind of column that is not fitted as it stands.
fn set_aside(prepared: &Prepared, covariates: &[String], responses: &[String]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (noun, names, statuses, repeats) in [
        (
            "covariate",
            covariates,
            prepared.covariate_statuses(),
            "fitted once, under the first name (see same_as in covariates.tsv)",
        ),
        (
            "response",
            responses,
            prepared.response_statuses(),
            "fitted all the same; a copy explains its original, and hides that one's other edges",
        ),
    ] {
        let (mut constant, mut repeated) = (Vec::new(), Vec::new());
        for (name, status) in names.iter().zip(statuses) {
            match status {
                Status::Used | Status::MostlyMissing | Status::Rare => {}
                Status::Constant => constant.push(name.clone()),
                Status::SameAs(original) => repeated.push(format!("{name} = {}", names[*original])),
            }
        }
        if !constant.is_empty() {
            warnings.push(format!(
                "set aside {}: {}",
                counted(constant.len(), &format!("constant {noun}")),
                listed(constant)
            ));
        }
        if !repeated.is_empty() {
            warnings.push(format!(
                "{}, {repeats}: {}",
                counted(repeated.len(), &format!("duplicate {noun}")),
                listed(repeated)
            ));
        }
    }
    warnings
}

fn job_failure(error: &JobError, prepared: &Prepared, names: &[String]) -> Failure {
    match error {
        JobError::Shard { responses, .. } => {
            let fitted = names
                .iter()
                .zip(prepared.response_statuses())
                .filter(|(_, status)| **status != Status::Constant);
            let names: Vec<_> = fitted
                .skip(responses.start)
                .take(responses.len())
                .map(|(name, _)| format!("{name:?}"))
                .collect();
            Failure::job(format!("{error}\n  its responses: {}", names.join(", "))).help("see the workers' logs; if they ran out of memory, give them more, or fewer --threads")
        }
        JobError::Aborted(_) => Failure::job(error).help("run the same command again to go on"),
    }
}

fn describe(summary: &Summary, folder: &Path) -> String {
    let counts = &summary.counts;
    let warnings = match summary.run.warnings.len() {
        0 => String::new(),
        count => format!(", with {} in summary.json", counted(count, "warning")),
    };
    format!(
        "Fitted {} on {} in {}.\n{} from {} to {}.\n{} between responses.\nResults are in {}{warnings}.",
        counted(counts.responses_fitted, "response"),
        counted(counts.covariates_fitted, "covariate"),
        counted(summary.n, "sample"),
        counted(counts.coefficients, "coefficient"),
        counted(counts.covariates_selected, "covariate"),
        counted(counts.responses_with_covariates, "response"),
        counted(counts.edges, "edge"),
        folder.display(),
    )
}
