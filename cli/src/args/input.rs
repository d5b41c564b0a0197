//! The flags that name the input files and say how to read them.

use std::path::{Path, PathBuf};

use amcr_engine::{
    DataFile, Decimal, Filters, Haploid, Labels, Missing, NewSamples, SampleList, SamplesIn,
    Sources, VcfField,
};
use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputFlags {
    /// The covariates, such as genotypes. Several files, such as one a chromosome, are joined
    #[arg(long, value_name = "FILE", num_args = 1.., required = true)]
    x: Vec<PathBuf>,
    /// The responses, such as gene expression
    #[arg(long, value_name = "FILE")]
    y: PathBuf,
    /// Covariates to regress out of X and Y, such as sex, batch and principal components
    #[arg(long, value_name = "FILE")]
    adjust: Option<PathBuf>,
    /// What to do about missing values [default: mean]
    #[arg(long, value_name = "HOW")]
    missing: Option<MissingFlag>,
    /// Set aside the variants of X with a minor allele frequency below this
    #[arg(long, value_name = "FREQUENCY")]
    min_maf: Option<f64>,
    /// How the haploid calls of VCF, PGEN and BGEN count, such as those of males on chromosome X [default: single]
    #[arg(long, value_name = "HOW")]
    haploid: Option<HaploidFlag>,
    /// The only field of a VCF to read [default: DS, else GT, else GP]
    #[arg(long, value_name = "FIELD", ignore_case = true)]
    vcf_field: Option<VcfFieldFlag>,
    #[command(flatten)]
    left_out: LeftOutFlags,
    #[command(flatten)]
    tables: TableFlags,
}

impl InputFlags {
    pub(crate) fn sources(&self) -> Sources {
        let sources =
            Sources::new(self.tables.files_of_x(&self.x), self.tables.file(Role::Y, &self.y));
        match &self.adjust {
            Some(path) => sources.adjusted_for(self.tables.file(Role::Adjust, path)),
            None => sources,
        }
    }

    pub(crate) fn filters(&self, &TopFlags { top_x, top_y }: &TopFlags) -> Filters {
        let defaults = Filters::default();
        let missing = self.missing.map_or(defaults.missing, Missing::from);
        Filters {
            missing,
            min_maf: self.min_maf,
            top_x,
            top_y,
            exclude_samples: self.left_out.samples(),
            na_value: self.left_out.na_value.clone(),
            haploid: self.haploid.map(Haploid::from),
            vcf_field: self.vcf_field.map(VcfField::from),
            ..defaults
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct TopFlags {
    /// Keep only the N covariates with the largest median absolute deviation
    #[arg(long, value_name = "N")]
    top_x: Option<usize>,
    /// Keep only the N responses with the largest median absolute deviation
    #[arg(long, value_name = "N")]
    top_y: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct NewSampleFlags {
    /// The covariates of the samples to predict, in one file or several
    #[arg(long, value_name = "FILE", num_args = 1.., required = true)]
    x: Vec<PathBuf>,
    /// Their adjustment covariates, if the fit had --adjust
    #[arg(long, value_name = "FILE")]
    adjust: Option<PathBuf>,
    /// What to do about missing values [default: mean]
    #[arg(long, value_name = "HOW")]
    missing: Option<MissingFlag>,
    /// How the fit's haploid calls counted, if it cannot tell, as when it read a table
    #[arg(long, value_name = "HOW")]
    haploid: Option<HaploidFlag>,
    /// The only field of a VCF to read [default: as in the fit]
    #[arg(long, value_name = "FIELD", ignore_case = true)]
    vcf_field: Option<VcfFieldFlag>,
    #[command(flatten)]
    left_out: LeftOutFlags,
    #[command(flatten)]
    tables: TableFlags,
}

impl NewSampleFlags {
    pub(crate) fn samples(&self) -> NewSamples {
        let mut samples = NewSamples::new(self.tables.files_of_x(&self.x));
        if let Some(path) = &self.adjust {
            samples = samples.adjusted_for(self.tables.file(Role::Adjust, path));
        }
        if let Some(missing) = self.missing {
            samples = samples.with_missing(missing.into());
        }
        if let Some(haploid) = self.haploid {
            samples = samples.with_haploid(haploid.into());
        }
        if let Some(field) = self.vcf_field {
            samples = samples.with_vcf_field(field.into());
        }
        if let Some(list) = self.left_out.samples() {
            samples = samples.excluding(list);
        }
        self.left_out.na_value.iter().fold(samples, NewSamples::with_na_value)
    }
}

/// Samples and values that are not to be read.
#[derive(Args)]
struct LeftOutFlags {
    /// Leave out the samples in this file: one ID a line, or PLINK's FID and IID
    #[arg(long, value_name = "FILE")]
    exclude_samples: Option<PathBuf>,
    /// A further code for a missing value in the tables, such as -9; may be given several times
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = na_value)]
    na_value: Vec<String>,
}

impl LeftOutFlags {
    fn samples(&self) -> Option<SampleList> {
        self.exclude_samples.clone().map(SampleList::File)
    }
}

/// A code may start with a hyphen, so a forgotten one would swallow the next flag.
fn na_value(text: &str) -> Result<String, String> {
    let is_flag = text.strip_prefix("--").is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    match is_flag || text.trim().is_empty() {
        true => Err("give a number or a word, such as -9 or unknown".to_owned()),
        false => Ok(text.to_owned()),
    }
}

#[derive(Args)]
pub(crate) struct InspectFlags {
    /// A table, workbook or genotype file. Several are joined, as for --x
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    tables: TableFlags,
}

impl InspectFlags {
    pub(crate) fn files(&self) -> Vec<DataFile> {
        self.tables.files_of_x(&self.files)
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
    #[arg(long, value_name = "NAME", value_parser = name)]
    sheet: Option<PerFile<String>>,
    /// The layer of an .h5ad file, or per file as x=NAME,y=NAME [default: X]
    #[arg(long, value_name = "NAME", value_parser = name)]
    layer: Option<PerFile<String>>,
}

impl TableFlags {
    fn file(&self, role: Role, path: &Path) -> DataFile {
        fn of<T>(flag: &Option<PerFile<T>>, role: Role) -> Option<&T> {
            flag.as_ref()?.0[role as usize].as_ref()
        }
        let mut file = DataFile::new(path);
        file.samples_in = of(&self.samples_in, role).copied();
        file.labels = of(&self.labels, role).copied();
        file.decimal = of(&self.decimal, role).copied();
        file.sheet = of(&self.sheet, role).cloned();
        file.layer = of(&self.layer, role).cloned();
        file
    }

    fn files_of_x(&self, paths: &[PathBuf]) -> Vec<DataFile> {
        paths.iter().map(|path| self.file(Role::X, path)).collect()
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

fn name(text: &str) -> Result<PerFile<String>, String> {
    per_file(text, |value| Ok(value.to_owned()))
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

#[derive(Clone, Copy, ValueEnum)]
enum HaploidFlag {
    /// As 0 and 1
    Single,
    /// As 0 and 2, like homozygous calls
    Double,
}

impl From<HaploidFlag> for Haploid {
    fn from(flag: HaploidFlag) -> Self {
        match flag {
            HaploidFlag::Single => Self::Single,
            HaploidFlag::Double => Self::Double,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
enum VcfFieldFlag {
    /// Calls
    Gt,
    /// Dosages
    Ds,
    /// Genotype probabilities
    Gp,
}

impl From<VcfFieldFlag> for VcfField {
    fn from(flag: VcfFieldFlag) -> Self {
        match flag {
            VcfFieldFlag::Gt => Self::Calls,
            VcfFieldFlag::Ds => Self::Dosages,
            VcfFieldFlag::Gp => Self::Probabilities,
        }
    }
}
