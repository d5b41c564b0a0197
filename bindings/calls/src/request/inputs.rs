//! The arrays and files, and how each file is to be read.

use amcr_engine::{
    DataFile, Decimal, Error, Filters, Labels, NewSamples, Positions, SamplesIn, Setting, Source,
    Sources,
};

use super::settings::reading_filters;
use crate::arguments::Arguments;
use crate::value::{Value, Wanted};

const ROLES: [Setting; 3] = [Setting::X, Setting::Y, Setting::Adjust];

/// With whether relatives are to be found by their genotypes.
pub(crate) fn sources(given: &mut Arguments) -> Result<(Sources, bool), Error> {
    let [x, y, adjust] = templates(given)?;
    let mut sources = Sources::new(
        given.require(Setting::X, |value| source(value, &x))?,
        given.require(Setting::Y, |value| source(value, &y))?,
    );
    if let Some(adjust) = given.take(Setting::Adjust, |value| source(value, &adjust))? {
        sources = sources.adjusted_for(adjust);
    }
    let related = given.take(Setting::Related, |value| match value {
        Value::Text(word) if word == "genotypes" => Ok(None),
        other => source(other, &DataFile::new("")).map(Some),
    })?;
    let by_genotypes = matches!(related, Some(None));
    sources = related.flatten().into_iter().fold(sources, Sources::related_by);
    let variants = given.take(Setting::XPositions, positions)?;
    sources = variants.into_iter().fold(sources, Sources::with_x_positions);
    let genes = given.take(Setting::YPositions, positions)?;
    Ok((genes.into_iter().fold(sources, Sources::with_y_positions), by_genotypes))
}

pub(crate) fn new_samples(given: &mut Arguments) -> Result<NewSamples, Error> {
    let [x, _, adjust] = templates(given)?;
    let Filters { missing, exclude_samples, na_value, haploid, vcf_field, .. } =
        reading_filters(given)?;
    let mut samples = NewSamples::new(given.require(Setting::X, |value| source(value, &x))?);
    let adjust = given.take(Setting::Adjust, |value| source(value, &adjust))?;
    samples = adjust.into_iter().fold(samples, NewSamples::adjusted_for);
    samples = exclude_samples.into_iter().fold(samples, NewSamples::excluding);
    samples = na_value.into_iter().fold(samples, NewSamples::with_na_value);
    samples = haploid.into_iter().fold(samples, NewSamples::with_haploid);
    Ok(vcf_field.into_iter().fold(samples, NewSamples::with_vcf_field).with_missing(missing))
}

fn source(value: Value, template: &DataFile) -> Result<Source, Wanted> {
    if let Value::Array(array) = value {
        return Ok(array.into());
    }
    let paths = value.each(Value::path).or(Err("a matrix, a data frame or a path".to_owned()))?;
    let file = |path| {
        let mut file = template.clone();
        file.path = path;
        file
    };
    Ok(paths.into_iter().map(file).collect::<Vec<_>>().into())
}

fn positions(value: Value) -> Result<Positions, Wanted> {
    match value {
        Value::Table(text) => Ok(Positions::Text(text)),
        other => other.path().map(Positions::File).or(Err("a data frame or a path".to_owned())),
    }
}

/// For each of the roles, a file without its path.
fn templates(given: &mut Arguments) -> Result<[DataFile; 3], Error> {
    let axes = [("rows", SamplesIn::Rows), ("columns", SamplesIn::Columns)];
    let places = [
        ("both", Labels::Both),
        ("header", Labels::Header),
        ("column", Labels::Column),
        ("none", Labels::None),
    ];
    let marks = [("point", Decimal::Point), ("comma", Decimal::Comma)];
    let samples_in = per_file(given, Setting::SamplesIn, |value| value.one_of(&axes))?;
    let labels = per_file(given, Setting::Labels, |value| value.one_of(&places))?;
    let decimal = per_file(given, Setting::Decimal, |value| value.one_of(&marks))?;
    let mut sheet = per_file(given, Setting::Sheet, Value::text)?;
    let mut layer = per_file(given, Setting::Layer, Value::text)?;
    Ok(std::array::from_fn(|role| {
        let mut file = DataFile::new("");
        (file.samples_in, file.labels, file.decimal) =
            (samples_in[role], labels[role], decimal[role]);
        (file.sheet, file.layer) = (sheet[role].take(), layer[role].take());
        file
    }))
}

/// One value for every file, or one for each of some roles.
fn per_file<T: Clone>(
    given: &mut Arguments,
    setting: Setting,
    convert: impl Fn(Value) -> Result<T, Wanted>,
) -> Result<[Option<T>; 3], Error> {
    let by_role = |value| {
        let Value::Named(named) = value else {
            return convert(value).map(|one| ROLES.map(|_| Some(one.clone())));
        };
        let mut values = [None, None, None];
        for (name, value) in named {
            let role = ROLES.iter().position(|role| role.name() == name);
            values[role.ok_or("named by x, y or adjust")?] = Some(convert(value)?);
        }
        Ok(values)
    };
    Ok(given.take(setting, by_role)?.unwrap_or_default())
}
