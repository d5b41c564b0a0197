//! X and Y with the same samples, read and checked.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

use amcr_common::packed::{Stored, StoredView};
use amcr_common::wording::{Setting, printable};
use amcr_common::{Input, Prepared, Status, most_variable_stored};
use amcr_formats::input::{
    Alleles, Array, Coding, Doubt, Gathered, Placement, Positions, Relatedness, Samples, Term,
    gather_stored, record_haploid_calls, with_progress,
};
use ndarray::{Array2, Axis};
use serde_json::{Map, Value, json};

use super::placing::Placing;
use super::source::{Source, Sources};
use crate::error::Error;
use crate::events::Event;
use crate::settings::{CheckedSettings, Filters, record};

/// Covariates and responses with their samples matched, ready for any number of fits.
///
/// Its clones share one copy of the values. A job that holds the last of them frees the values as
/// soon as it has prepared its own form, so pass the dataset itself if there is no other use for it.
#[derive(Clone)]
pub struct Dataset {
    pub(crate) description: Arc<Description>,
    pub(crate) values: Arc<Matrices>,
    /// Positions in the matrices, if only some of their samples are fitted.
    pub(crate) subset: Option<Vec<usize>>,
}

/// All but the values. An outcome keeps this.
#[derive(Clone)]
pub(crate) struct Description {
    pub(crate) ids: Vec<String>,
    pub(crate) covariates: Vec<String>,
    pub(crate) alleles: Option<Vec<Arc<Alleles>>>,
    pub(crate) responses: Vec<String>,
    pub(crate) terms: Vec<Term>,
    pub(crate) placing: Placing,
    /// The inputs that are files.
    pub(crate) files: Vec<PathBuf>,
    /// These three are as `summary.json` records them.
    pub(crate) readings: Map<String, Value>,
    pub(crate) filters: Map<String, Value>,
    pub(crate) digests: Map<String, Value>,
    warnings: Vec<String>,
    notes: Vec<String>,
    pub(crate) doubts: Vec<Doubt>,
    /// That reading used, and preparing and writing may.
    pub(crate) threads: usize,
    pub(crate) reading_time: Duration,
}

/// One variable a row.
pub(crate) struct Matrices {
    pub(crate) x: Stored,
    pub(crate) y: Array2<f64>,
    pub(crate) adjust: Option<Array2<f64>>,
    pub(crate) covariate_statuses: Vec<Status>,
    pub(crate) response_statuses: Vec<Status>,
    pub(crate) codings: Vec<Option<Coding>>,
    pub(crate) relatedness: Option<Relatedness>,
}

impl Dataset {
    /// From two files in any formats that amcr reads, with no filters.
    pub fn from_files(x: impl AsRef<Path>, y: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(Sources::new(x.as_ref(), y.as_ref()), &Filters::default())
    }

    /// From two arrays, with no filters. It refuses shapes that disagree, and infinite values.
    pub fn from_arrays(x: Array, y: Array) -> Result<Self, Error> {
        Self::read(Sources::new(x, y), &Filters::default())
    }

    /// Reads the sources, matches their samples, and applies the filters.
    pub fn read(sources: Sources, filters: &Filters) -> Result<Self, Error> {
        filters.check()?;
        let observer = sources.observer.clone();
        let tell = move |reading: &_| observer.tell(Event::Reading(reading));
        with_progress(tell, || Self::gather(sources, filters))
    }

    fn gather(sources: Sources, filters: &Filters) -> Result<Self, Error> {
        let start = Instant::now();
        let cores = available_parallelism().map_or(1, usize::from);
        let threads = sources.threads.unwrap_or(cores).min(cores);
        let selection = filters.selection(threads, sources.local_workers);
        let Sources { mut x, mut y, mut adjust, mut related, x_positions, y_positions, .. } =
            sources;
        let files = [Some(&x), Some(&y), adjust.as_ref(), related.as_ref()].into_iter().flatten();
        let list = filters.exclude_samples.as_ref().and_then(|list| list.path()).map(PathBuf::from);
        let files = files.flat_map(Source::paths).chain(list);
        let positions = [&x_positions, &y_positions].into_iter().flatten();
        let files = files.chain(positions.filter_map(Positions::path).map(PathBuf::from)).collect();
        let Gathered { samples, mut codings, relatedness, doubts, excluded, located } =
            gather_stored(
                x.take(),
                y.take(),
                adjust.as_mut().map(Source::take),
                related.as_mut().map(Source::take),
                &selection,
            )?;
        let Samples { ids, adjust, mut readings, mut x, mut y, warnings } = samples;
        let [mut variants, mut genes] = located;
        x_positions.iter().try_for_each(|given| variants.override_with(given, &x.names))?;
        y_positions.iter().try_for_each(|given| genes.override_with(given, &y.names))?;
        let mut notes = Vec::new();
        let mut top = |role: Setting, values: StoredView, statuses: &[Status], count: Option<_>| {
            let all = values.nrows();
            let count = count.filter(|&count| count < all)?;
            readings[role.name()]["variables_left_out_by_top"] = json!(all - count);
            notes.push(format!("kept the {count} of {all} variables of {role} that vary most"));
            Some(most_variable_stored(values, statuses, count))
        };
        if let Some(rows) = top(Setting::X, x.values.view(), &x.statuses, filters.top_x) {
            x.values = x.values.of_variables(&rows, threads);
            keep((&mut x.names, &mut x.statuses, &mut x.alleles), &rows);
            variants.keep(&rows);
            select(&mut codings, &rows);
        }
        if let Some(rows) = top(Setting::Y, y.values.view().into(), &y.statuses, filters.top_y) {
            y.values = y.values.select(Axis(0), &rows);
            keep((&mut y.names, &mut y.statuses, &mut y.alleles), &rows);
            genes.keep(&rows);
        }
        record_haploid_calls(&mut readings[Setting::X.name()], &x.names, &codings);
        let digests = record([
            (Setting::X, json!(x.digest_of(0..x.names.len(), threads))),
            (Setting::Y, json!(y.digest_on(threads))),
            (Setting::Adjust, json!(adjust.as_ref().map(|adjust| adjust.digest()))),
            (Setting::Related, json!(relatedness.as_ref().map(Relatedness::digest))),
        ]);
        let (terms, adjust) = adjust.map(|adjust| (adjust.terms, adjust.values)).unzip();
        let placement = Placement::of(variants, &x.names, genes, &y.names);
        let placing = Placing::new(placement, x_positions.is_some() || y_positions.is_some());
        let description = Description {
            ids,
            covariates: x.names,
            alleles: x.alleles,
            responses: y.names,
            terms: terms.unwrap_or_default(),
            placing,
            files,
            readings,
            filters: filters.recorded(&excluded),
            digests,
            warnings,
            notes,
            doubts,
            threads,
            reading_time: start.elapsed(),
        };
        let values = Matrices {
            x: x.values,
            y: y.values,
            adjust,
            covariate_statuses: x.statuses,
            response_statuses: y.statuses,
            codings,
            relatedness,
        };
        Ok(Self { description: Arc::new(description), values: Arc::new(values), subset: None })
    }

    /// The IDs of the samples that every source has, sorted. Without IDs they are 1, 2, ….
    pub fn samples(&self) -> &[String] {
        &self.description.ids
    }

    /// The names of the covariates, with those that a fit will set aside.
    pub fn covariates(&self) -> &[String] {
        &self.description.covariates
    }

    /// The names of the responses, likewise.
    pub fn responses(&self) -> &[String] {
        &self.description.responses
    }

    /// What was left out, filled in or guessed. A fit's warnings begin with these.
    pub fn warnings(&self) -> &[String] {
        &self.description.warnings
    }

    /// What the filters did as they were asked to.
    #[doc(hidden)]
    pub fn notes(&self) -> &[String] {
        &self.description.notes
    }

    /// The fewest samples that each of these fits takes, if the data can be fitted at all.
    #[doc(hidden)]
    pub fn samples_needed(&self, fits: &[CheckedSettings]) -> Result<usize, Error> {
        let prepared = self.prepare()?;
        fits.iter().try_fold(0, |most, settings| {
            settings.check_responses(prepared.data().q()).map_err(|error| self.located(error))?;
            Ok(settings.samples_needed(&prepared).max(most))
        })
    }

    /// Only the samples at these positions, with no copy of their values.
    #[doc(hidden)]
    pub fn of_samples(&self, positions: &[usize]) -> Self {
        let mut description = Description::clone(&self.description);
        description.ids = positions.iter().map(|&at| self.samples()[at].clone()).collect();
        description.files.clear();
        // So that a fit of the part is never taken for one of the whole.
        description.digests.insert("samples".to_owned(), json!(description.ids));
        let subset = positions.iter().map(|&at| self.position(at)).collect();
        Self { description: Arc::new(description), subset: Some(subset), ..self.clone() }
    }

    fn position(&self, sample: usize) -> usize {
        self.subset.as_ref().map_or(sample, |subset| subset[sample])
    }

    pub(crate) fn input(&self) -> Input<'_> {
        let Matrices { x, y, adjust, covariate_statuses, response_statuses, .. } = &*self.values;
        let mut input = Input::of_stored(x.view(), y.view())
            .with_statuses(covariate_statuses, response_statuses)
            .with_threads(self.description.threads);
        if let Some(terms) = adjust {
            input = input.adjusted_for(terms.view());
        }
        self.subset.as_ref().map(|subset| input.of_samples(subset)).unwrap_or(input)
    }

    pub(crate) fn prepare(&self) -> Result<Prepared, Error> {
        Prepared::of(&self.input()).map_err(|cause| self.located(Error::refused(cause)))
    }

    /// Copies of X, Y and the adjustment's terms, with one variable a row.
    pub(crate) fn matrices(&self) -> (Array2<f64>, Array2<f64>, Option<Array2<f64>>) {
        let positions: Vec<_> = (0..self.samples().len()).map(|at| self.position(at)).collect();
        let copy = |values: &Array2<f64>| values.select(Axis(1), &positions);
        (
            self.values.x.view().of_samples(&positions),
            copy(&self.values.y),
            self.values.adjust.as_ref().map(copy),
        )
    }

    /// For a fault that lies in no one of the files.
    pub(crate) fn located(&self, error: Error) -> Error {
        let shown = |file: &PathBuf| printable(&file.to_string_lossy());
        let files: Vec<_> = self.description.files.iter().map(shown).collect();
        if files.is_empty() { error } else { error.within(files.join(", ")) }
    }
}

impl fmt::Debug for Dataset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Dataset")
            .field("samples", &self.samples().len())
            .field("covariates", &self.covariates().len())
            .field("responses", &self.responses().len())
            .finish_non_exhaustive()
    }
}

fn keep<A: Clone>(
    (names, statuses, alleles): (&mut Vec<String>, &mut Vec<Status>, &mut Option<Vec<A>>),
    rows: &[usize],
) {
    select(names, rows);
    select(statuses, rows);
    alleles.iter_mut().for_each(|alleles| select(alleles, rows));
}

fn select<T: Clone>(all: &mut Vec<T>, rows: &[usize]) {
    *all = rows.iter().map(|&row| all[row].clone()).collect();
}
