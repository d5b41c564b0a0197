//! How a message names a setting, so that each front end can spell it as its users type it.
//!
//! A message is plain text that reads well as it is. It writes a setting as `` `min_maf` ``, or
//! with a value as `` `tune: cv` ``, and [`respell`] turns those into what the user would type.

use std::fmt::{self, Display};
use std::ops::Range;

macro_rules! settings {
    ($($setting:ident $name:literal)*) => {
        /// Something that a caller can set, and that a message may name as a cause or a remedy.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`")] $setting,)*
        }

        impl Setting {
            /// Every setting there is.
            pub const ALL: &[Self] = &[$(Self::$setting),*];

            /// In lower case with underscores, as in `min_maf`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$setting => $name,)*
                }
            }
        }
    };
}

settings! {
    X "x"
    Y "y"
    Adjust "adjust"
    SamplesIn "samples_in"
    Labels "labels"
    Decimal "decimal"
    Sheet "sheet"
    Layer "layer"
    Missing "missing"
    MinMaf "min_maf"
    TopX "top_x"
    TopY "top_y"
    ExcludeSamples "exclude_samples"
    NaValue "na_value"
    Haploid "haploid"
    VcfField "vcf_field"
    MinMac "min_mac"
    MinExpressed "min_expressed"
    Normalise "normalise"
    Categorical "categorical"
    Ancestry "ancestry"
    Hidden "hidden"
    Related "related"
    Fix "fix"
    Strict "strict"
    Preset "preset"
    Method "method"
    Rule "rule"
    Lambda "lambda"
    LambdaInit "lambda_init"
    Rounds "rounds"
    Tune "tune"
    Folds "folds"
    Stability "stability"
    Seed "seed"
    Fdr "fdr"
    Modules "modules"
    Precision "precision"
    Loci "loci"
    XPositions "x_positions"
    YPositions "y_positions"
    Window "window"
    CisOnly "cis_only"
    Nominal "nominal"
    Out "out"
    Force "force"
    Threads "threads"
    Workers "workers"
    Listen "listen"
    Connect "connect"
    Key "key"
    Lease "lease"
    Tries "tries"
    Wait "wait"
    Linger "linger"
    SharedFolder "shared_folder"
}

impl Setting {
    /// For a message that says what to set it to.
    pub fn with(self, value: &str) -> Mention<'_> {
        Mention { setting: self, value: Some(value) }
    }
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}`", self.name())
    }
}

/// A setting as it stands in a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention<'a> {
    /// The setting that is named.
    pub setting: Setting,
    /// What it is set to, or should be, if the message says.
    pub value: Option<&'a str>,
}

impl Display for Mention<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) => write!(f, "`{}: {value}`", self.setting.name()),
            None => self.setting.fmt(f),
        }
    }
}

/// Writes a setting as the users of one front end type it.
pub type Spelling = fn(Mention) -> String;

/// The settings that a message names, in order.
pub fn mentions(message: &str) -> impl Iterator<Item = Mention<'_>> {
    located(message).map(|(_, mention)| mention)
}

/// The message, with every setting in it written by `spelling`.
pub fn respell(message: &str, spelling: Spelling) -> String {
    let (mut respelt, mut copied) = (String::new(), 0);
    for (place, mention) in located(message) {
        respelt += &message[copied..place.start];
        respelt += &spelling(mention);
        copied = place.end;
    }
    respelt + &message[copied..]
}

/// A user's own text has a backslash before each backtick, so it never passes for a setting.
fn located(message: &str) -> impl Iterator<Item = (Range<usize>, Mention<'_>)> {
    let ticks = message.match_indices('`').map(|(at, _)| at);
    let mut ticks = ticks.filter(|&at| !message[..at].ends_with('\\')).peekable();
    std::iter::from_fn(move || {
        loop {
            let (open, close) = (ticks.next()?, *ticks.peek()?);
            let inside = &message[open + 1..close];
            let (name, value) =
                inside.split_once(": ").map_or((inside, None), |(a, b)| (a, Some(b)));
            if let Some(&setting) = Setting::ALL.iter().find(|setting| setting.name() == name) {
                ticks.next();
                return Some((open..close + 1, Mention { setting, value }));
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wording::text::printable;

    fn shouted(mention: Mention) -> String {
        format!("{}={}", mention.setting.name().to_uppercase(), mention.value.unwrap_or("?"))
    }

    #[test]
    fn settings_are_respelt_and_other_code_is_not() {
        let message =
            format!("see `amcr inspect`, {} or {}", Setting::MinMaf, Setting::Tune.with("cv"));
        assert_eq!(message, "see `amcr inspect`, `min_maf` or `tune: cv`");
        assert_eq!(respell(&message, shouted), "see `amcr inspect`, MIN_MAF=? or TUNE=cv");
    }

    #[test]
    fn a_name_that_looks_like_a_setting_stays_text() {
        let message = format!("'{}' has no {}", printable("`seed` `"), Setting::Labels);
        assert_eq!(respell(&message, shouted), r"'\`seed\` \`' has no LABELS=?");
    }
}
