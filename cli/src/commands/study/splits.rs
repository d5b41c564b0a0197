//! `amcr study splits`

use amcr_engine::{CheckedSettings, Dataset, Error, Settings, Tune, counted};
use amcr_study::{Mean, Method, Named, SplitError, Splits};
use serde_json::{Value, json};
use tracing::{info, warn};

use super::parallel::{pool, repeat};
use super::table::{aligned, by_name, mean_figure, mean_json};
use super::{JSON_VERSION, fit_failure, settings_of};
use crate::args::study::SplitsFlags;
use crate::failure::Failure;
use crate::spelling::in_flags;
use crate::terminal;

/// A method's scores on each split.
struct Row<'a> {
    method: &'static str,
    splits: Vec<&'a Named<f64>>,
}

pub(super) fn splits(flags: &SplitsFlags) -> Result<(), Failure> {
    let shared = flags.tuning.settings(flags.seed);
    let methods = compared(flags, &shared);
    let (settings, pool) = (settings_of(&methods, &shared)?, pool(flags.run.threads)?);
    let data = Dataset::read(flags.input.sources(), &flags.input.filters(&flags.top))?;
    data.warnings().iter().for_each(|warning| warn!("{}", in_flags(warning)));
    data.notes().iter().for_each(|note| info!("{}", in_flags(note)));
    let splits = Splits::new(&data, &settings, flags.train, flags.seed).map_err(refusal)?;
    let count = flags.splits.get() as usize;
    if let Some(path) = &flags.write_splits {
        splits.write(count, path).map_err(Error::from)?;
    }

    let results = repeat(&pool, "fitting the splits", count, |index| {
        splits
            .evaluate(index)
            .map_err(|error| fit_failure(error.within(format!("split {}", index + 1))))
    })?;
    let rows: Vec<_> = (methods.iter().enumerate())
        .map(|(at, method)| Row {
            method: method.name(),
            splits: results.iter().map(|all| &all[at]).collect(),
        })
        .collect();
    let (n, p, q) = (data.samples().len(), data.covariates().len(), data.responses().len());
    let (train, folds) = (splits.training_size(), settings.iter().find_map(CheckedSettings::folds));
    terminal::print(if flags.run.json {
        let study = json!({
            "format_version": JSON_VERSION,
            "n": n,
            "p": p,
            "q": q,
            "train": train,
            "splits": count,
            "seed": flags.seed,
            "folds": folds,
            "results": rows.iter().map(Row::as_json).collect::<Vec<_>>(),
        });
        format!("{study:#}")
    } else {
        format!(
            "{}\n\nMeans (standard errors) over {} into {train} training and {}, with {} and {}{}.",
            table(&rows),
            counted(count, "split"),
            counted(n - train, "test sample"),
            counted(p, "covariate"),
            counted(q, "response"),
            folds.map_or(String::new(), |f| format!(", tuned on {}", counted(f, "fold"))),
        )
    });
    Ok(())
}

/// The first is always the fit that selects nothing.
fn compared(flags: &SplitsFlags, shared: &Settings) -> Vec<Method> {
    match flags.methods.as_slice() {
        [] if shared.tune == Tune::Cv => vec![Method::Mean, Method::Default],
        [] => vec![Method::Mean, Method::Sep, Method::Paper, Method::Default],
        named => {
            [Method::Mean].into_iter().chain(named.iter().copied().map(Method::from)).collect()
        }
    }
}

fn refusal(error: SplitError) -> Failure {
    match error {
        SplitError::Data(error) => fit_failure(error),
        SplitError::TrainingSize(error, possible) if possible.is_empty() => error.into(),
        SplitError::TrainingSize(error, possible) => Failure::from(error).help(format!(
            "give --train {} to {}",
            possible.start,
            possible.end - 1
        )),
    }
}

impl Row<'_> {
    fn means(&self) -> Named<Mean> {
        Mean::of_each(self.splits.iter().copied())
    }

    fn as_json(&self) -> Value {
        let mut row = json!({ "method": self.method });
        for (at, (name, mut mean)) in by_name(&self.means(), mean_json).into_iter().enumerate() {
            mean["by_split"] = self.splits.iter().map(|scores| scores[at].1).collect();
            row[name] = mean;
        }
        row
    }
}

fn table(rows: &[Row]) -> String {
    let names = rows.iter().take(1).flat_map(Row::means).map(|(name, _)| name);
    let mut lines = vec![["method"].into_iter().chain(names).map(str::to_owned).collect()];
    lines.extend(rows.iter().map(|row| {
        let figures = row.means().into_iter().map(|(_, mean)| mean_figure(&mean));
        [row.method.to_owned()].into_iter().chain(figures).collect()
    }));
    aligned(&lines, 1)
}
