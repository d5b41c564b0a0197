//! What to fit, and where.

use amcr_engine::{
    Deployment, Error, Filters, Haploid, Hidden, Method, Missing, Normalise, Preset, Remedies,
    Rule, SampleList, Setting, Settings, Tune, VcfField,
};

use crate::arguments::Arguments;
use crate::value::{Value, Wanted};

pub(crate) fn settings(given: &mut Arguments, remedies: Remedies) -> Result<Settings, Error> {
    let usual = Settings::default();
    let presets = [("default", Preset::Default), ("paper", Preset::Paper)];
    let methods = [("amcr", Method::Amcr), ("sep", Method::Sep), ("alt", Method::Alt)];
    let rules = [("both", Rule::Both), ("either", Rule::Either)];
    let tunings = [("ic", Tune::Ic), ("cv", Tune::Cv)];
    let resolution = |value| match value {
        Value::Flag(is_wanted) => Ok(is_wanted.then_some(1.0)),
        other => other.number().map(Some).or(Err("true, false or a resolution".to_owned())),
    };
    Ok(Settings {
        preset: given.take(Setting::Preset, |value| value.one_of(&presets))?,
        method: given
            .take(Setting::Method, |value| value.one_of(&methods))?
            .unwrap_or(usual.method),
        rule: given.take(Setting::Rule, |value| value.one_of(&rules))?.unwrap_or(usual.rule),
        lambda: given.take(Setting::Lambda, penalties)?,
        lambda_init: given.take(Setting::LambdaInit, penalties)?,
        rounds: given.take(Setting::Rounds, Value::whole)?,
        tune: given.take(Setting::Tune, |value| value.one_of(&tunings))?.unwrap_or(usual.tune),
        folds: given.take(Setting::Folds, Value::whole)?,
        stability: given.take(Setting::Stability, Value::whole)?,
        seed: given.take(Setting::Seed, Value::whole)?.unwrap_or(usual.seed),
        fdr: given.take(Setting::Fdr, Value::number)?,
        modules: given.take(Setting::Modules, resolution)?.flatten(),
        precision: given.flag(Setting::Precision)?,
        loci: given.flag(Setting::Loci)?,
        window: given.take(Setting::Window, Value::whole)?,
        cis_only: given.flag(Setting::CisOnly)?,
        nominal: given.flag(Setting::Nominal)?,
        remedies,
        room_to_grow: usual.room_to_grow,
    })
}

fn penalties(value: Value) -> Result<[f64; 2], Wanted> {
    let pair = value.each(Value::number).ok().and_then(|numbers| numbers.try_into().ok());
    pair.ok_or_else(|| "two numbers, for covariates and for neighbours".to_owned())
}

pub(crate) fn remedies(
    given: &mut Arguments,
    related_by_genotypes: bool,
) -> Result<Remedies, Error> {
    let transforms = [
        ("rank", Normalise::Rank),
        ("counts", Normalise::Counts),
        ("counts,rank", Normalise::CountsThenRank),
    ];
    let hidden = |value| match value {
        Value::Text(word) if word == "auto" => Ok(Hidden::Auto),
        other => {
            other.whole().map(Hidden::Count).or(Err("a number of factors, or 'auto'".to_owned()))
        }
    };
    let names = |value: Value| value.each(Value::text);
    Ok(Remedies {
        min_mac: given.take(Setting::MinMac, Value::whole)?,
        min_expressed: given.take(Setting::MinExpressed, Value::number)?,
        normalise: given.take(Setting::Normalise, |value| value.one_of(&transforms))?,
        categorical: given.take(Setting::Categorical, names)?.unwrap_or_default(),
        ancestry: given.take(Setting::Ancestry, Value::whole)?,
        hidden: given.take(Setting::Hidden, hidden)?,
        related_by_genotypes,
        fix: given.flag(Setting::Fix)?,
        strict: given.flag(Setting::Strict)?,
        room_to_grow: Default::default(),
    })
}

/// Those that a prediction has too.
pub(super) fn reading_filters(given: &mut Arguments) -> Result<Filters, Error> {
    let policies = [("mean", Missing::Mean), ("drop", Missing::Drop), ("error", Missing::Error)];
    let counts = [Haploid::Single, Haploid::Double].map(|how| (how.name(), how));
    let fields = [VcfField::Calls, VcfField::Dosages, VcfField::Probabilities];
    let samples = |value| match value {
        Value::List(_) => value.each(Value::text).map(SampleList::Ids),
        other => other.path().map(SampleList::File),
    };
    let samples = |value| samples(value).or(Err("a list of IDs, or a path".to_owned()));
    Ok(Filters {
        missing: (given.take(Setting::Missing, |value| value.one_of(&policies))?)
            .unwrap_or(Filters::default().missing),
        min_maf: None,
        top_x: None,
        top_y: None,
        exclude_samples: given.take(Setting::ExcludeSamples, samples)?,
        na_value: given
            .take(Setting::NaValue, |value| value.each(Value::text))?
            .unwrap_or_default(),
        haploid: given.take(Setting::Haploid, |value| value.one_of(&counts))?,
        vcf_field: given
            .take(Setting::VcfField, |value| value.one_of(&fields.map(|own| (own.name(), own))))?,
        room_to_grow: Default::default(),
    })
}

pub(crate) fn filters(given: &mut Arguments) -> Result<Filters, Error> {
    let filters = Filters {
        min_maf: given.take(Setting::MinMaf, Value::number)?,
        top_x: given.take(Setting::TopX, Value::whole)?,
        top_y: given.take(Setting::TopY, Value::whole)?,
        ..reading_filters(given)?
    };
    filters.check().map(|()| filters)
}

pub(crate) fn deployment(given: &mut Arguments) -> Result<Deployment, Error> {
    Ok(Deployment {
        threads: given.take(Setting::Threads, Value::whole)?,
        workers: given.take(Setting::Workers, Value::whole)?,
        listen: given.take(Setting::Listen, Value::text)?,
        key: given.take(Setting::Key, Value::path)?,
        lease: given.take(Setting::Lease, Value::whole)?,
        tries: given.take(Setting::Tries, Value::whole)?,
        wait: given.take(Setting::Wait, Value::whole)?,
        linger: given.take(Setting::Linger, Value::whole)?,
        shared_folder: given.take(Setting::SharedFolder, Value::path)?,
    })
}
