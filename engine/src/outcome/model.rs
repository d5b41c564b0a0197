//! Predicts the responses of new samples.

use std::io::Write;
use std::path::{Path, PathBuf};

use amcr_common::wording::Setting;
use amcr_formats::input::{
    FittedCalls, Haploid, Instructions, Missing, SampleList, VcfField, Wanted, gather_new_samples,
};
use amcr_formats::output::{refuse_to_replace, write_whole};
use amcr_formats::{Cell, StoredModel, Summary, result_files, write_row};
use ndarray::Array2;
use serde_json::Value;

use crate::data::Source;
use crate::error::Error;

const PREDICTIONS: &str = "the predictions";

/// The part of a fit that predicts. [`Outcome::model`](crate::Outcome::model) gives it.
pub struct Model {
    stored: StoredModel,
    units: Option<&'static str>,
    limit: Option<String>,
    /// How the fit read its own samples.
    na_values: Vec<String>,
    vcf_field: Option<VcfField>,
    calls: FittedCalls,
    /// Where it was read from, which predictions must not be written over.
    folder: Option<PathBuf>,
}

/// Samples to predict. Their covariates are found by name, and matched by allele.
#[derive(Clone, Debug)]
pub struct NewSamples {
    x: Source,
    adjust: Option<Source>,
    missing: Missing,
    instructions: Instructions,
}

impl NewSamples {
    /// From their covariates. Only those that the fit selected are needed.
    pub fn new(x: impl Into<Source>) -> Self {
        Self {
            x: x.into(),
            adjust: None,
            missing: Missing::Mean,
            instructions: Instructions::default(),
        }
    }

    /// With their values of what the fit was adjusted for.
    pub fn adjusted_for(self, adjust: impl Into<Source>) -> Self {
        Self { adjust: Some(adjust.into()), ..self }
    }

    /// By default a missing value gets its variable's mean in the fit, with a warning.
    pub fn with_missing(self, missing: Missing) -> Self {
        Self { missing, ..self }
    }

    /// Without these samples.
    pub fn excluding(mut self, samples: SampleList) -> Self {
        self.instructions.exclude_samples = Some(samples);
        self
    }

    /// With a further code for a missing value, beside those that the fit was given.
    pub fn with_na_value(mut self, code: impl Into<String>) -> Self {
        self.instructions.na_values.push(code.into());
        self
    }

    /// Says how the fit's haploid calls counted, where the fit cannot tell: as when it read a table.
    pub fn with_haploid(mut self, haploid: Haploid) -> Self {
        self.instructions.haploid = Some(haploid);
        self
    }

    /// From this field of a VCF, and not from the one that the fit was given.
    pub fn with_vcf_field(mut self, field: VcfField) -> Self {
        self.instructions.vcf_field = Some(field);
        self
    }
}

/// What [`Model::predict`] gives.
#[derive(Clone, Debug)]
pub struct Predictions {
    /// Their IDs, in the order of their source.
    pub samples: Vec<String>,
    /// Their names, in the order of the fit.
    pub responses: Vec<String>,
    /// One sample a row and one response a column.
    pub values: Array2<f64>,
    /// Such as "normal scores", if the fit normalised the responses.
    pub units: Option<&'static str>,
    /// What was left out, filled in or guessed.
    pub warnings: Vec<String>,
    inputs: Vec<PathBuf>,
}

impl Model {
    pub(super) fn new(stored: StoredModel, summary: &Summary, folder: Option<PathBuf>) -> Self {
        let setting = |setting: Setting| summary.job().settings.get(setting.name());
        let text = |name| setting(name).and_then(Value::as_str);
        let codes = setting(Setting::NaValue).and_then(Value::as_array).into_iter().flatten();
        let names = stored.covariates.iter().map(|(name, _)| name.as_str());
        let selected: Vec<_> = names.zip(stored.predictor.means.iter().copied()).collect();
        let haploid = text(Setting::Haploid).and_then(Haploid::named);
        let reading = summary.reading(Setting::X.name());
        Self {
            units: summary.units(),
            limit: summary.limit_of_predictions(),
            na_values: codes.filter_map(Value::as_str).map(str::to_owned).collect(),
            vcf_field: text(Setting::VcfField).and_then(VcfField::named),
            calls: FittedCalls::new(reading, haploid, &stored.known, &selected),
            stored,
            folder,
        }
    }

    /// From the covariates and the adjustment alone: the other responses are not known.
    pub fn predict(&self, samples: NewSamples) -> Result<Predictions, Error> {
        let NewSamples { mut x, mut adjust, missing, mut instructions } = samples;
        instructions.na_values.extend_from_slice(&self.na_values);
        instructions.vcf_field = instructions.vcf_field.or(self.vcf_field);
        let results =
            self.folder.iter().flat_map(|folder| result_files().map(|name| folder.join(name)));
        let given = [Some(&x), adjust.as_ref()].into_iter().flatten().flat_map(Source::paths);
        let list = instructions.exclude_samples.as_ref().and_then(SampleList::path);
        let inputs = given.chain(list.map(PathBuf::from)).chain(results).collect();

        let StoredModel { known, covariates, terms, responses, predictor } = &self.stored;
        let wanted = Wanted { covariates, known, terms };
        let (x, adjust) = (x.take(), adjust.as_mut().map(Source::take));
        let read = gather_new_samples(x, adjust, missing, &instructions, &wanted, &self.calls)?;
        let values =
            predictor.predict(read.x.view(), read.adjust.as_ref().map(|terms| terms.view()));
        Ok(Predictions {
            samples: read.ids,
            responses: responses.clone(),
            values: values.reversed_axes(),
            units: self.units,
            warnings: read.warnings.into_iter().chain(self.limit.clone()).collect(),
            inputs,
        })
    }
}

impl Predictions {
    /// For a user who may not look at [`Self::units`].
    #[doc(hidden)]
    pub fn remark_on_units(&self) -> Option<String> {
        let remark = |units| {
            format!(
                "the predictions are in the fit's units, {units}, and not in those of its input"
            )
        };
        self.units.map(remark)
    }

    /// As a table of samples by responses, but never over a file that they were made from. A plain
    /// file appears whole or not at all; a pipe, a device or a link is written through.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        refuse_to_replace(&self.inputs, [path.as_ref().to_owned()], PREDICTIONS)?;
        let table = |out: &mut dyn Write| {
            let names = self.responses.iter().map(|name| Cell::Text(name));
            write_row(out, [Cell::Text("sample")].into_iter().chain(names))?;
            self.samples.iter().zip(self.values.rows()).try_for_each(|(id, values)| {
                let values = values.into_iter().copied().map(Cell::Number);
                write_row(out, [Cell::Text(id)].into_iter().chain(values))
            })
        };
        Ok(write_whole(path.as_ref(), PREDICTIONS, table)?)
    }
}
