//! What the cells of a table hold. `templates/page/tables.html` writes them.

use amcr_common::wording::{Exact, Setting, grouped};

use crate::bases;
use crate::description::Description;
use crate::numbers::{Rounded, hundredths};
use crate::q_value::QValue;

/// A name that leads to the search.
pub(super) struct Name<'a> {
    pub(super) kind: &'static str,
    pub(super) column: usize,
    pub(super) text: &'a str,
    /// How many identical covariates it stands for.
    pub(super) duplicates: usize,
}

impl<'a> Name<'a> {
    pub(super) fn response(description: &Description<'a>, column: usize) -> Self {
        Self { kind: "response", column, text: &description.responses[column], duplicates: 0 }
    }

    pub(super) fn covariate(description: &Description<'a>, column: usize) -> Self {
        let duplicates = description.counts.duplicates[column];
        Self { kind: "covariate", column, text: &description.covariates[column], duplicates }
    }
}

pub(super) struct Number {
    /// What the script sorts by.
    pub(super) value: Exact<f64>,
    pub(super) shown: String,
    pub(super) bar: Option<Bar>,
}

pub(super) struct Bar {
    pub(super) class: &'static str,
    pub(super) percent: u32,
}

impl Number {
    pub(super) fn count(count: usize) -> Self {
        Self::new(count as f64, &grouped(count))
    }

    /// With a bar, which is full at the `largest` count of its column.
    pub(super) fn count_with_bar(count: usize, largest: usize) -> Self {
        Self::count(count).with_bar("tally", count as f64 / largest as f64)
    }

    /// For a value between about −1 and 1. The bar has the colour of its sign.
    pub(super) fn signed_with_bar(value: f64) -> Self {
        let class = if value < 0.0 { "negative" } else { "positive" };
        Self::new(value, &format!("{value:+.2}")).with_bar(class, value.abs())
    }

    pub(super) fn three_digits(value: f64) -> Self {
        Self::new(value, &Rounded(value).to_string())
    }

    pub(super) fn two_decimals(value: f64) -> Self {
        Self::new(value, &format!("{value:.2}"))
    }

    pub(super) fn percent(share: f64) -> Self {
        Self::new(share, &format!("{}%", hundredths(share)))
    }

    pub(super) fn q_value(q_value: QValue) -> Self {
        Self::new(q_value.value, &q_value.to_string())
    }

    pub(super) fn length(bases: u64) -> Self {
        Self::new(bases as f64, &bases::length(bases))
    }

    pub(super) fn distance(bases: i64) -> Self {
        Self::new(bases as f64, &bases::distance(bases))
    }

    fn new(value: f64, shown: &str) -> Self {
        Self { value: Exact(value), shown: shown.replace('-', "−"), bar: None }
    }

    fn with_bar(self, class: &'static str, share: f64) -> Self {
        let percent = (100.0 * share).clamp(1.0, 100.0) as u32;
        Self { bar: Some(Bar { class, percent }), ..self }
    }
}

/// The last column of the tables of effects and of edges.
pub(super) struct StabilityColumn {
    pub(super) is_shown: bool,
    /// What to fit with, to have it.
    pub(super) setting: String,
}

impl StabilityColumn {
    pub(super) fn new(description: &Description) -> Self {
        let setting = (description.spelling)(Setting::Stability.with("50"));
        Self { is_shown: description.has_stability, setting }
    }
}

/// Of the tables of effects, of edges and of modules.
pub(super) const MOST_ROWS: usize = 200;
