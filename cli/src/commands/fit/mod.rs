//! `amcr fit`

mod estimate;
mod warnings;

use std::path::Path;
use std::time::Instant;

use amcr_common::Prepared;
use amcr_coordinator::Statistics;
use amcr_formats::input::Samples;
use amcr_formats::{Folder, JobIdentity, Opened, Results, Run, Summary, counted, result_files};
use ndarray::Array2;
use serde_json::{Map, Value, json};
use tracing::{info, warn};

use crate::args::{FitFlags, Model};
use crate::cluster::Cluster;
use crate::data::{input_of, load};
use crate::failure::Failure;
use crate::output::refuse_to_replace;
use crate::terminal;
use estimate::Estimation;

pub(crate) fn fit(flags: &FitFlags) -> Result<(), Failure> {
    let model = flags.model.check()?;
    model.check_cluster(&flags.cluster)?;
    // Workers start and connect while the files are read.
    let mut cluster = Cluster::start(&flags.cluster)?;
    let outcome = run(flags, &model, &mut cluster);
    terminal::print(describe(&cluster.finish(outcome)?, &flags.out));
    Ok(())
}

fn run(flags: &FitFlags, model: &Model, cluster: &mut Cluster) -> Result<Summary, Failure> {
    let start = Instant::now();
    info!("reading the inputs");
    let mut samples = load(&flags.input, &flags.top)?;
    let files = [Some(&flags.input.x), Some(&flags.input.y), flags.input.adjust.as_ref()];
    let files: Vec<&Path> = files.into_iter().flatten().map(AsRef::as_ref).collect();
    let prepared = Prepared::of(&input_of(&samples)).map_err(|cause| {
        let files: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
        Failure::usage(format!("{}: {cause}", files.join(", ")))
    })?;
    estimate::check(model, &prepared)?;

    refuse_to_replace(&files, result_files().map(|name| flags.out.join(name)), "the results")?;
    let folder = match Folder::open(&flags.out, identity(flags, model, &samples), flags.force)? {
        Opened::Claimed(folder) => folder,
        Opened::Finished(summary) => {
            info!("{} already holds the results of this job", flags.out.display());
            return Ok(*summary);
        }
    };
    cluster.resume(&folder)?;
    let mut warnings = std::mem::take(&mut samples.warnings);
    let mut note = |warning: String| {
        warn!("{warning}");
        warnings.push(warning);
    };
    warnings::of_columns(&prepared, &samples).into_iter().for_each(&mut note);
    if !model.resamples() {
        // They are as large as what is fitted, and no longer needed.
        (samples.x.values, samples.y.values) = (Array2::default((0, 0)), Array2::default((0, 0)));
    }
    let reading = start.elapsed().as_secs_f64();

    let responses = &samples.y.names;
    let (fit, network) = Estimation { model, responses, coordinator: &mut cluster.coordinator }
        .run(model.resamples().then(|| input_of(&samples)).as_ref(), &prepared)?;
    warnings::of_convergence(&fit, responses).into_iter().for_each(&mut note);

    let fitted = Instant::now();
    let results = Results {
        covariates: &samples.x.names,
        covariate_statuses: prepared.covariate_statuses(),
        responses,
        response_statuses: prepared.response_statuses(),
        fit: &fit,
        network: &network,
        alleles: samples.x.alleles.as_deref(),
        terms: samples.adjust.as_ref().map_or(&[], |adjust| &adjust.terms),
        readings: &samples.readings,
        has_stability: model.half_samples.is_some(),
        spelling: crate::spelling::as_flag,
    };
    let run = || {
        let [writing, total] = [fitted, start].map(|since| since.elapsed().as_secs_f64());
        account(cluster.coordinator.statistics(), [reading, writing, total], &warnings)
    };
    folder.finish(&results, prepared.data().responses.samples(), run).map_err(Failure::midway)
}

fn identity(flags: &FitFlags, model: &Model, samples: &Samples) -> JobIdentity {
    let given = |(name, value): (&str, Option<Value>)| Some((name.to_owned(), value?));
    let top = [("top_x", flags.top.top_x), ("top_y", flags.top.top_y)]
        .map(|(name, count)| (name, count.map(|count| json!(count))));
    let digests = [
        ("x", Some(json!(samples.x.digest()))),
        ("y", Some(json!(samples.y.digest()))),
        ("adjust", samples.adjust.as_ref().map(|adjust| json!(adjust.digest()))),
    ];
    JobIdentity {
        settings: (model.settings.clone().into_iter())
            .chain(flags.input.settings())
            .chain(top.into_iter().filter_map(given))
            .collect(),
        input_digests: digests.into_iter().filter_map(given).collect(),
    }
}

fn account(
    statistics: &Statistics,
    [reading, writing, total]: [f64; 3],
    warnings: &[String],
) -> Run {
    let steps = statistics.steps.iter().map(|(name, seconds)| (stage_of(name), *seconds));
    let mut seconds = Map::new();
    for (stage, more) in [("reading", reading)]
        .into_iter()
        .chain(steps)
        .chain([("writing", writing), ("total", total)])
    {
        let sum = seconds.entry(stage).or_insert(json!(0.0));
        *sum = json!(sum.as_f64().unwrap_or_default() + more);
    }
    let rounded = |seconds: f64| json!((seconds * 1e3).round() / 1e3);
    seconds.values_mut().for_each(|sum| *sum = rounded(sum.as_f64().unwrap_or_default()));
    let workers = statistics.workers.iter().map(|(name, worker)| {
        (name.clone(), json!({ "shards": worker.shards, "seconds": rounded(worker.seconds) }))
    });
    Run {
        warnings: warnings.to_vec(),
        resumed_shards: statistics.resumed_shards,
        seconds,
        workers: workers.collect(),
    }
}

/// The steps of all folds count as one stage, and so do those of all half-samples.
fn stage_of(step: &str) -> &str {
    match step.split(' ').next() {
        Some("fold") => "folds",
        Some("half-sample") => "half-samples",
        _ => step,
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
