//! Reads a fit back from its tables, as far as predicting from it needs.

use std::collections::HashMap;
use std::path::Path;

use amcr_common::Predictor;
use amcr_common::wording::excerpt;

use super::summary::Summary;
use super::table::Tables;
use super::tables::{ADJUSTMENT, COEFFICIENTS, COVARIATES, RESPONSES};
use super::tsv::number;
use crate::FileError;
use crate::input::{Alleles, Term};

pub struct StoredModel {
    /// Every covariate of the fit.
    pub known: Vec<String>,
    /// The selected ones, which are the first variables of the predictor.
    pub covariates: Vec<(String, Option<Alleles>)>,
    /// Its other variables.
    pub terms: Vec<Term>,
    pub responses: Vec<String>,
    pub predictor: Predictor,
}

impl StoredModel {
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        Self::of(Tables::InFolder(folder), &Summary::read(folder)?)
    }

    #[doc(hidden)]
    pub fn of(tables: Tables, summary: &Summary) -> Result<Self, FileError> {
        let mut predictor = Predictor::default();

        let (mut known, mut covariates) = (Vec::new(), Vec::new());
        tables.open(COVARIATES)?.visit_columns(
            ["covariate", "responses", "mean", "counted_allele", "other_allele"],
            |[name, responses, mean, counted, other]| {
                known.push(name.to_owned());
                if number(responses)? > 0.0 {
                    let alleles = Alleles { counted: counted.to_owned(), other: other.to_owned() };
                    let is_named = !counted.is_empty() || !other.is_empty();
                    covariates.push((name.to_owned(), is_named.then_some(alleles)));
                    predictor.means.push(number(mean)?);
                }
                Ok(())
            },
        )?;

        let mut responses = Vec::new();
        tables.open(RESPONSES)?.visit_columns(["response", "intercept"], |[name, intercept]| {
            responses.push(name.to_owned());
            predictor.intercepts.push(number(intercept)?);
            Ok(())
        })?;
        predictor.effects = vec![Vec::new(); responses.len()];

        let response_of: HashMap<_, _> = responses.iter().map(String::as_str).zip(0..).collect();
        let mut add_effect = |variable: Option<&usize>, [name, response, beta]: [&str; 3]| {
            let unknown = |name| format!("'{}' is not part of this fit", excerpt(name));
            let variable = *variable.ok_or_else(|| unknown(name))?;
            let k: usize = *response_of.get(response).ok_or_else(|| unknown(response))?;
            predictor.effects[k].push((variable, number(beta)?));
            Ok(())
        };
        let covariate_of: HashMap<_, _> =
            covariates.iter().map(|(name, _)| name.as_str()).zip(0..).collect();
        let rows =
            tables.open(COEFFICIENTS)?.visit_columns(["covariate", "response", "beta"], |row| {
                add_effect(covariate_of.get(row[0]), row)
            })?;
        expect_rows(&tables.path(COEFFICIENTS), rows, summary.counts.coefficients)?;
        expect_rows(&tables.path(RESPONSES), responses.len(), summary.q)?;

        let stored = summary.adjustment.as_ref().map_or(&[][..], |adjustment| &adjustment.terms);
        if !stored.is_empty() {
            let term_of: HashMap<_, _> = (stored.iter())
                .map(|term| (term.variable.as_str(), term.level.as_deref().unwrap_or_default()))
                .zip(covariates.len()..)
                .collect();
            let columns = ["variable", "level", "response", "beta"];
            let rows = tables.open(ADJUSTMENT)?.visit_columns(
                columns,
                |[variable, level, response, beta]| {
                    add_effect(term_of.get(&(variable, level)), [variable, response, beta])
                },
            )?;
            expect_rows(
                &tables.path(ADJUSTMENT),
                rows,
                stored.iter().filter(|term| !term.redundant).count() * summary.q,
            )?;
        }
        predictor.means.extend(stored.iter().map(|term| term.mean));
        let terms = stored
            .iter()
            .map(|term| Term { variable: term.variable.clone(), level: term.level.clone() });
        Ok(Self { known, terms: terms.collect(), covariates, responses, predictor })
    }
}

/// A table that was filtered or cut short would predict wrongly, and in silence.
fn expect_rows(path: &Path, found: usize, written: usize) -> Result<(), FileError> {
    if found == written {
        return Ok(());
    }
    Err(FileError::in_file(path, format!("it has {found} rows, where the fit wrote {written}"))
        .with_help("restore the file, or remove it and run the fit again"))
}
