//! The flags that name the input files and say how to read them.

use std::path::{Path, PathBuf};

use amcr_formats::input::{Decimal, Labels, Missing, NewRequest, Request, SamplesIn, Source};
use clap::{Args, ValueEnum};
use serde_json::{Map, Value, json};

use super::word;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputFlags {
    /// The covariates, such as genotypes
    #[arg(long, value_name = "FILE")]
    pub(crate) x: PathBuf,
    /// The responses, such as gene expression
    #[arg(long, value_name = "FILE")]
    pub(crate) y: PathBuf,
    /// Covariates to regress out of X and Y, such as sex, batch and principal components
    #[arg(long, value_name = "FILE")]
    pub(crate) adjust: Option<PathBuf>,
    /// What to do about missing values [default: mean]
    #[arg(long, value_name = "HOW")]
    missing: Option<MissingFlag>,
    /// Set aside the variants of X with a minor allele frequency below this
    #[arg(long, value_name = "FREQUENCY", value_parser = frequency)]
    min_maf: Option<f64>,
    #[command(flatten)]
    tables: TableFlags,
}

impl InputFlags {
    pub(crate) fn request(&self) -> Request<'_> {
        Request {
            x: self.tables.source(Role::X, &self.x),
            y: self.tables.source(Role::Y, &self.y),
            adjust: self.adjust.as_ref().map(|path| self.tables.source(Role::Adjust, path)),
            missing: self.missing.map_or(Missing::Mean, Missing::from),
            min_maf: self.min_maf,
            most_covariates: None,
            most_responses: None,
        }
    }

    /// The flags that were given and that act on the values once they are read. Those that only
    /// say how a file is laid out show in its digest.
    pub(crate) fn settings(&self) -> Map<String, Value> {
        let missing = self.missing.filter(|&how| how != MissingFlag::Mean);
        let missing = missing.map(|how| ("missing".to_owned(), json!(word(how))));
        let min_maf = self.min_maf.map(|least| ("min_maf".to_owned(), json!(least)));
        missing.into_iter().chain(min_maf).collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct NewSampleFlags {
    /// The covariates of the samples to predict
    #[arg(long, value_name = "FILE")]
    pub(crate) x: PathBuf,
    /// Their adjustment covariates, if the fit had --adjust
    #[arg(long, value_name = "FILE")]
    pub(crate) adjust: Option<PathBuf>,
    /// What to do about missing values [default: mean]
    #[arg(long, value_name = "HOW")]
    missing: Option<MissingFlag>,
    #[command(flatten)]
    tables: TableFlags,
}

impl NewSampleFlags {
    pub(crate) fn request(&self) -> NewRequest<'_> {
        NewRequest {
            x: self.tables.source(Role::X, &self.x),
            adjust: self.adjust.as_ref().map(|path| self.tables.source(Role::Adjust, path)),
            missing: self.missing.map_or(Missing::Mean, Missing::from),
        }
    }
}

#[derive(Args)]
pub(crate) struct InspectFlags {
    /// A table, workbook or genotype file
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    tables: TableFlags,
}

impl InspectFlags {
    pub(crate) fn source(&self) -> Source<'_> {
        self.tables.source(Role::X, &self.file)
    }
}

/// For what a table does not tell of itself.
#[derive(Args)]
struct TableFlags {
    /// Where a table has its samples: rows or columns, or per file as x=rows,y=columns
    /// [default: detected]
    #[arg(long, value_name = "AXIS", value_parser = samples_in)]
    samples_in: Option<PerFile<SamplesIn>>,
    /// Where a table has names: in the header, the first column, both or none, or per file as
    /// x=both,y=header [default: detected]
    #[arg(long, value_name = "WHERE", value_parser = labels)]
    labels: Option<PerFile<Labels>>,
    /// The decimal mark: point or comma, or per file as x=point,y=comma [default: detected]
    #[arg(long, value_name = "MARK", value_parser = decimal)]
    decimal: Option<PerFile<Decimal>>,
    /// The sheet of a workbook, or per file as x=NAME,y=NAME [default: the only one]
    #[arg(long, value_name = "NAME", value_parser = sheet)]
    sheet: Option<PerFile<String>>,
}

impl TableFlags {
    fn source<'a>(&'a self, role: Role, path: &'a Path) -> Source<'a> {
        fn of<T>(flag: &Option<PerFile<T>>, role: Role) -> Option<&T> {
            flag.as_ref()?.0[role as usize].as_ref()
        }
        Source {
            path,
            samples_in: of(&self.samples_in, role).copied(),
            labels: of(&self.labels, role).copied(),
            decimal: of(&self.decimal, role).copied(),
            sheet: of(&self.sheet, role).map(String::as_str),
        }
    }
}

#[derive(Clone, Copy)]
enum Role {
    X,
    Y,
    Adjust,
}

/// By [`Role`].
#[derive(Clone)]
struct PerFile<T>([Option<T>; 3]);

/// One value for every file, or `x=…,y=…,adjust=…` for some of them.
fn per_file<T: Clone>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<PerFile<T>, String> {
    let role = |part: &str| {
        let (name, value) = part.split_once('=')?;
        let role = ["x", "y", "adjust"].iter().position(|&role| role == name.trim())?;
        Some((role, value.to_owned()))
    };
    if role(text).is_none() {
        let value = Some(parse(text)?);
        return Ok(PerFile([value.clone(), value.clone(), value]));
    }
    let mut values = [None, None, None];
    for part in text.split(',') {
        let (role, value) =
            role(part).ok_or_else(|| format!("'{part}' does not start with x=, y= or adjust="))?;
        if values[role].replace(parse(&value)?).is_some() {
            return Err(format!("'{part}' is the second value for its file"));
        }
    }
    Ok(PerFile(values))
}

fn samples_in(text: &str) -> Result<PerFile<SamplesIn>, String> {
    per_file(text, |value| match value {
        "rows" => Ok(SamplesIn::Rows),
        "columns" => Ok(SamplesIn::Columns),
        _ => Err("give rows or columns, or per file as x=rows,y=columns,adjust=rows".to_owned()),
    })
}

fn labels(text: &str) -> Result<PerFile<Labels>, String> {
    per_file(text, |value| match value {
        "both" => Ok(Labels::Both),
        "header" => Ok(Labels::Header),
        "column" => Ok(Labels::Column),
        "none" => Ok(Labels::None),
        _ => Err("give both, header, column or none, or per file as x=both,y=header".to_owned()),
    })
}

fn decimal(text: &str) -> Result<PerFile<Decimal>, String> {
    per_file(text, |value| match value {
        "point" => Ok(Decimal::Point),
        "comma" => Ok(Decimal::Comma),
        _ => Err("give point or comma, or per file as x=point,y=comma,adjust=point".to_owned()),
    })
}

fn sheet(text: &str) -> Result<PerFile<String>, String> {
    per_file(text, |value| Ok(value.to_owned()))
}

fn frequency(text: &str) -> Result<f64, String> {
    (text.parse().ok())
        .filter(|least| (0.0..=0.5).contains(least))
        .ok_or_else(|| "give a number from 0 to 0.5, such as 0.05".to_owned())
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MissingFlag {
    /// Fill with the variable's mean, and warn
    Mean,
    /// Leave out the samples that have any
    Drop,
    /// Refuse
    Error,
}

impl From<MissingFlag> for Missing {
    fn from(flag: MissingFlag) -> Self {
        match flag {
            MissingFlag::Mean => Self::Mean,
            MissingFlag::Drop => Self::Drop,
            MissingFlag::Error => Self::Error,
        }
    }
}
