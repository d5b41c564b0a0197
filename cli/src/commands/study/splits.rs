//! `amcr study splits`

use std::fs::File;
use std::io::Read;
use std::path::Path;

use amcr_common::{Estimator, Folds, Penalties, Prepared};
use amcr_formats::Cell::{Count, Text};
use amcr_formats::{counted, write_row};
use amcr_study::{Mean, Method, Named, Observations, Split, alt};
use serde_json::{Value, json};

use super::parallel::{pool, repeat};
use super::table::{aligned, by_name, mean_figure, mean_json};
use super::{JSON_VERSION, fit_failure};
use crate::args::study::{MethodFlag, SplitsFlags};
use crate::args::word;
use crate::data::{input_of, load};
use crate::failure::Failure;
use crate::output::write_whole;
use crate::terminal;

const SPLITS_HEADER: &str = "split\tsample\tset\n";

/// A method's scores on each split.
struct Row<'a> {
    method: String,
    splits: Vec<&'a Named<f64>>,
}

pub(super) fn splits(flags: &SplitsFlags) -> Result<(), Failure> {
    let folds = flags.tuning.folds(flags.seed)?;
    let (names, methods): (Vec<_>, Vec<_>) = compared(flags, folds)?.into_iter().unzip();
    let samples = load(&flags.input, &flags.top)?;
    let data = Observations {
        input: input_of(&samples),
        x: samples.x.values.view(),
        y: samples.y.values.view(),
        adjust: samples.adjust.as_ref().map(|adjust| adjust.values.view()),
    };
    let (n, p, q) = (samples.ids.len(), data.x.nrows(), data.y.nrows());
    let train = training_size(flags, &data, folds)?;
    let (count, draw) = (flags.splits.get() as usize, |i| Split::draw(n, train, flags.seed, i));
    if let Some(path) = &flags.write_splits {
        write_splits(path, &samples.ids, (0..count).map(draw))?;
    }

    let results = repeat(&pool(flags.run.threads)?, "fitting the splits", count, |index| {
        (draw(index).evaluate(&data, &methods))
            .map_err(|error| fit_failure(format!("split {}", index + 1), error))
    })?;
    let rows: Vec<_> = (names.into_iter().enumerate())
        .map(|(at, method)| Row { method, splits: results.iter().map(|all| &all[at]).collect() })
        .collect();
    terminal::print(if flags.run.json {
        let study = json!({
            "format_version": JSON_VERSION,
            "n": n,
            "p": p,
            "q": q,
            "train": train,
            "splits": count,
            "seed": flags.seed,
            "folds": folds.map(|folds| folds.count),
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
            folds.map_or(String::new(), |f| format!(", tuned on {}", counted(f.count, "fold"))),
        )
    });
    Ok(())
}

/// The first is always the fit that selects nothing.
fn compared(flags: &SplitsFlags, folds: Option<Folds>) -> Result<Vec<(String, Method)>, Failure> {
    let named = match (flags.methods.as_slice(), folds) {
        ([], None) => &[MethodFlag::Sep, MethodFlag::Paper, MethodFlag::Default],
        ([], Some(_)) => &[MethodFlag::Default][..],
        (named, Some(_)) if named.contains(&MethodFlag::Alt) => {
            return Err(Failure::usage("ALT is tuned by BIC")
                .help("leave out --tune cv, or leave alt out of --methods"));
        }
        (named, _) => named,
    };
    let initial_penalties = Penalties::new(f64::INFINITY, f64::INFINITY);
    let mean = ("mean".to_owned(), Method::Preset(Estimator::Separate { initial_penalties }, None));
    Ok([mean].into_iter().chain(named.iter().map(|&m| (word(m), m.tuned_by(folds)))).collect())
}

/// Also refuses what every split would fail on.
fn training_size(
    flags: &SplitsFlags,
    data: &Observations,
    folds: Option<Folds>,
) -> Result<usize, Failure> {
    let files = format!("{}, {}", flags.input.x.display(), flags.input.y.display());
    let prepared = Prepared::of(&data.input).map_err(|error| fit_failure(&files, error.into()))?;
    if flags.methods.contains(&MethodFlag::Alt) {
        alt::check_size(prepared.data().q()).map_err(|error| fit_failure(&files, error.into()))?;
    }
    let (n, by_one_fit) = (data.x.ncols(), prepared.samples_needed());
    let needed = folds.map_or(by_one_fit, |folds| folds.samples_needed(by_one_fit));
    let train = flags.train.unwrap_or(n * 7 / 10);
    if (needed..n).contains(&train) {
        return Ok(train);
    }
    let failure = Failure::usage(format!(
        "cannot train on {train} of {}: a fit needs at least {needed}, and a test at least 1",
        counted(n, "sample")
    ));
    Err(if needed < n {
        failure.help(format!("give --train {needed} to {}", n - 1))
    } else {
        failure
    })
}

fn write_splits(
    path: &Path,
    ids: &[String],
    splits: impl Iterator<Item = Split>,
) -> Result<(), Failure> {
    let holds_splits = || {
        let mut start = [0; SPLITS_HEADER.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == SPLITS_HEADER.as_bytes()
    };
    if path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) && !holds_splits() {
        let message = format!("{}: this file holds something other than splits", path.display());
        return Err(Failure::usage(message).help("choose another --write-splits"));
    }
    write_whole(path, "the splits", |out| {
        out.write_all(SPLITS_HEADER.as_bytes())?;
        for (number, split) in (1..).zip(splits) {
            for (sample, id) in ids.iter().enumerate() {
                let set = if split.test.binary_search(&sample).is_ok() { "test" } else { "train" };
                write_row(out, [Count(number), Text(id), Text(set)])?;
            }
        }
        Ok(())
    })?;
    Ok(())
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
        [row.method.clone()].into_iter().chain(figures).collect()
    }));
    aligned(&lines, 1)
}
