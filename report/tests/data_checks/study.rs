//! A made-up fit with one effect, and ways to read its page.

use amcr_common::inference::Inference;
use amcr_common::{Effect, Fit, Moments, Network, ResponseFit, Status, Tuning};
use amcr_report::{Check, Counts, Description, FILES, Report, Samples};

pub(crate) const AWKWARD: &str = "</title></svg><img src=\"x\">&'\u{1b}";
pub(crate) const AWKWARD_ESCAPED: &str =
    "&lt;/title&gt;&lt;/svg&gt;&lt;img src=&#34;x&#34;&gt;&amp;&#39;\\u{1b}";

#[derive(Default)]
pub(crate) struct Study<'a> {
    pub(crate) checks: Vec<Check<'a>>,
    pub(crate) warnings: &'a [String],
    pub(crate) fixes: &'a [String],
    pub(crate) units: Option<&'a str>,
    pub(crate) samples: Option<Samples<'a>>,
}

impl Study<'_> {
    pub(crate) fn page(self) -> String {
        self.file("report.html")
    }

    pub(crate) fn file(self, name: &str) -> String {
        let effect = Effect { column: 0, estimate: 0.5, refit: None, stability: None };
        let response =
            ResponseFit { covariates: vec![effect], deviation: 1.0, ..ResponseFit::default() };
        let description = Description {
            covariates: &["rs1".to_owned()],
            covariate_statuses: &[Status::Used],
            responses: &["TP53".to_owned()],
            fit: &Fit {
                covariates: vec![Moments { mean: 0.0, deviation: 1.0 }],
                responses: vec![response],
                terms: Vec::new(),
                tuning: Tuning::default(),
            },
            network: &Network { edges: Vec::new(), sign_conflicts: 0 },
            inference: &Inference::default(),
            genome: None,
            has_stability: false,
            counts: Counts {
                samples: self.samples.as_ref().map_or(100, |samples| samples.ids.len()),
                covariates_fitted: 1,
                covariates_selected: 1,
                responses_fitted: 1,
                responses_with_covariates: 1,
                degrees: vec![0],
                reach: vec![1],
                duplicates: vec![0],
            },
            inputs: Vec::new(),
            settings: Vec::new(),
            warnings: self.warnings,
            checks: self.checks,
            fixes: self.fixes,
            units: self.units,
            samples: self.samples,
            version: "0.1.0",
            spelling: |mention| mention.to_string(),
        };
        let (_, write) = FILES.into_iter().find(|&(file, _)| file == name).unwrap();
        let mut bytes = Vec::new();
        write(&Report::new(&description), &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }
}

pub(crate) fn check<'a>(code: &'a str, samples: &'a [String]) -> Check<'a> {
    Check { code, message: "something is wrong", samples }
}

pub(crate) fn ids(count: usize) -> Vec<String> {
    (0..count).map(|at| format!("s{at}")).collect()
}

/// From the first `start` to the next `end`.
pub(crate) fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("no {start}"));
    rest.split_once(end).unwrap().0
}

pub(crate) fn section<'a>(page: &'a str, anchor: &str) -> &'a str {
    between(page, &format!("<section id=\"{anchor}\">"), "</section>")
}
