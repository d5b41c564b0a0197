//! A setting's value as a package hands it over, and what it can be taken for.

use std::path::PathBuf;

use amcr_engine::{Array, excerpt};

#[derive(Debug)]
pub enum Value {
    Flag(bool),
    Whole(i128),
    Number(f64),
    Text(String),
    /// Unlike text, it is never a word such as `genotypes`.
    Path(PathBuf),
    List(Vec<Value>),
    Named(Vec<(String, Value)>),
    Array(Array),
    /// A data frame, as the text of its file.
    Table(String),
}

/// What a value should have been. It completes "it must be …".
pub(crate) type Wanted = String;

impl Value {
    pub(crate) fn shown(&self) -> String {
        match self {
            Self::Flag(flag) => flag.to_string(),
            Self::Whole(number) => number.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => format!("'{}'", excerpt(text)),
            Self::Path(path) => format!("the path '{}'", excerpt(&path.to_string_lossy())),
            Self::List(values) => format!("a list of {}", values.len()),
            Self::Named(_) => "a list with names".to_owned(),
            Self::Array(_) | Self::Table(_) => "a table".to_owned(),
        }
    }

    pub(crate) fn flag(self) -> Result<bool, Wanted> {
        if let Self::Flag(flag) = self { Ok(flag) } else { Err("true or false".to_owned()) }
    }

    pub(crate) fn number(self) -> Result<f64, Wanted> {
        match self {
            Self::Whole(number) => Ok(number as f64),
            Self::Number(number) => Ok(number),
            _ => Err("a number".to_owned()),
        }
    }

    /// Also from a number such as 1e6, which is all that R has for large ones.
    pub(crate) fn whole<T: TryFrom<i128>>(self) -> Result<T, Wanted> {
        match self {
            Self::Whole(number) if number >= 0 => T::try_from(number).or(Err("smaller".to_owned())),
            Self::Number(number) if number.fract() == 0.0 => Self::Whole(number as i128).whole(),
            _ => Err("a whole number that is not negative".to_owned()),
        }
    }

    /// A name or a code may be a number.
    pub(crate) fn text(self) -> Result<String, Wanted> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Whole(_) | Self::Number(_) => Ok(self.shown()),
            _ => Err("text".to_owned()),
        }
    }

    pub(crate) fn path(self) -> Result<PathBuf, Wanted> {
        match self {
            Self::Text(text) if !text.is_empty() => Ok(text.into()),
            Self::Path(path) => Ok(path),
            _ => Err("a path".to_owned()),
        }
    }

    /// One value is a list of one.
    pub(crate) fn each<T>(
        self,
        take: impl Fn(Self) -> Result<T, Wanted>,
    ) -> Result<Vec<T>, Wanted> {
        match self {
            Self::List(values) => values.into_iter().map(take).collect(),
            one => Ok(vec![take(one)?]),
        }
    }

    /// What the word stands for.
    pub(crate) fn one_of<T: Copy>(self, words: &[(&str, T)]) -> Result<T, Wanted> {
        let given = self.each(Self::text).unwrap_or_default().join(",");
        let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given));
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let quoted: Vec<_> = words.iter().map(|(word, _)| format!("'{word}'")).collect();
            quoted.join(" or ")
        })
    }
}
