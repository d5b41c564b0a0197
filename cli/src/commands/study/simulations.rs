//! `amcr study simulations`

use amcr_engine::{Settings, counted};
use amcr_study::{Design, Mean, Method, Scores, replicate};
use serde_json::{Value, json};

use super::parallel::{pool, repeat};
use super::table::{aligned, mean_figure, mean_json, parts, with_scores};
use super::{JSON_VERSION, fit_failure, settings_of};
use crate::args::study::SimulationsFlags;
use crate::args::word;
use crate::failure::Failure;
use crate::terminal;

/// Beyond this, ALT would take longer than all the rest, so it runs only when it is named.
const MOST_RESPONSES_FOR_ALT: usize = 100;
/// In X and Y together. A thread takes about 30 bytes for each.
const MOST_VALUES: usize = 1_000_000_000;

struct Row {
    design: Design,
    method: Method,
    scores: Scores<Mean>,
}

pub(super) fn simulations(flags: &SimulationsFlags) -> Result<(), Failure> {
    let designs: Vec<Design> = flags.models.iter().map(|&model| flags.size.of(model)).collect();
    let (rule, fdr, precision) = (flags.rule.into(), flags.fdr, flags.precision);
    let shared = Settings { rule, fdr, precision, ..Settings::default() };
    designs.iter().try_for_each(|&design| check(flags, design, &shared))?;
    let (pool, count) = (pool(flags.run.threads)?, flags.replications.get() as usize);
    let mut rows = Vec::new();
    for design in designs {
        let compared = compared(flags, design);
        let methods = settings_of(&compared, &shared)?;
        let replications = repeat(&pool, &format!("replicating {design}"), count, |index| {
            let seed = flags.seed.wrapping_add(index as u64);
            replicate(design, seed, &methods)
                .map_err(|error| fit_failure(error.within(format!("{design}, seed {seed}"))))
        })?;
        for (at, method) in compared.into_iter().enumerate() {
            let scores = Scores::mean_of(replications.iter().map(|scores| &scores[at]));
            rows.push(Row { design, method, scores });
        }
    }
    terminal::print(if flags.run.json {
        format!("{:#}", as_json(flags, &rows))
    } else {
        let level = fdr.map_or(String::new(), |level| format!(", with tests at level {level}"));
        let count = counted(count, "replication");
        format!("{}\n\nMeans (standard errors) over {count}{level}.", tables(&rows))
    });
    Ok(())
}

/// Before any fit, so that a study does not fail at its last model.
fn check(flags: &SimulationsFlags, design: Design, shared: &Settings) -> Result<(), Failure> {
    if design.n.saturating_mul(design.p + design.q) > MOST_VALUES {
        let message = format!("{design} is too large for each thread to hold a replication");
        return Err(Failure::usage(message)
            .help("lower --n, --p or --q, or use `amcr simulate`, `amcr fit` and `amcr score`"));
    }
    let methods = settings_of(&compared(flags, design), shared)?;
    (methods.iter().try_for_each(|settings| settings.check_responses(design.q)))
        .map_err(|error| fit_failure(error.within(design)))
}

fn compared(flags: &SimulationsFlags, design: Design) -> Vec<Method> {
    use Method::{Alt, Default, Paper, Sep};
    match flags.methods.as_slice() {
        [] if flags.fdr.is_some() => vec![Paper, Default],
        [] if design.q <= MOST_RESPONSES_FOR_ALT => vec![Sep, Alt, Paper, Default],
        [] => vec![Sep, Paper, Default],
        named => named.iter().copied().map(Method::from).collect(),
    }
}

/// One for each part of the scores. Every row has the same parts.
fn tables(rows: &[Row]) -> String {
    let line =
        |labels: [&str; 2], cells: Vec<String>| [labels.map(String::from).into(), cells].concat();
    let headings = rows.iter().take(1).flat_map(|row| parts(&row.scores));
    let tables = headings.enumerate().map(|(at, part)| {
        let names = part.scores.iter().map(|(name, _)| (*name).to_owned());
        let mut lines = vec![line(["model", "method"], names.collect())];
        lines.extend(rows.iter().map(|Row { design, method, scores }| {
            let figures = parts(scores)[at].scores.iter().map(|(_, mean)| mean_figure(mean));
            line([design.model.name(), method.name()], figures.collect())
        }));
        format!("{}\n{}", part.title, aligned(&lines, 2))
    });
    tables.collect::<Vec<_>>().join("\n\n")
}

fn as_json(flags: &SimulationsFlags, rows: &[Row]) -> Value {
    let row = |Row { design: Design { model, n, p, q }, method, scores }: &Row| {
        let labels =
            json!({ "model": model.name(), "n": n, "p": p, "q": q, "method": method.name() });
        with_scores(labels, scores, mean_json)
    };
    let mut study = json!({
        "format_version": JSON_VERSION,
        "replications": flags.replications,
        "seed": flags.seed,
        "rule": word(flags.rule),
    });
    if let Some(level) = flags.fdr {
        study["fdr"] = level.into();
    }
    study["results"] = rows.iter().map(row).collect();
    study
}
