//! The tests of single variants, and the credible sets. Each needs a dataset with windows.

use serde::{Deserialize, Serialize};

use crate::association::{
    CredibleCovariates, Scanned, TTest, cauchy_combination, correlations, credible_sets,
};
use crate::data::{Dataset, Window};
use crate::kernels::{Residual, Shortlist};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column, Entry};

/// Of a window, each with its strongest variant, for the report to draw.
const STRETCHES: usize = 40;

/// Tests each variant in a response's window, and joins the p-values.
#[derive(Serialize, Deserialize)]
pub struct CisTests;

#[derive(Serialize, Deserialize)]
pub struct WindowTest {
    pub(crate) lead: u32,
    pub(crate) correlation: f64,
    pub(crate) p_value: f64,
}

impl Stage for CisTests {
    const NAME: &'static str = "cis tests";
    type Input = ();
    /// `None` for an empty window.
    type Answer = Vec<Option<WindowTest>>;

    fn can_solve(&self, block: &Block<()>) -> bool {
        block.data().windows.is_some()
    }

    fn solve(&self, block: &Block<()>) -> Solved<Self::Answer> {
        let test = TTest::new(block.data().n);
        let tested = |(window, correlations): (Window, Vec<f64>)| {
            let lead = strongest(correlations.iter().copied())?;
            let p_values = correlations.iter().map(|&correlation| test.p_value(correlation));
            Some(WindowTest {
                lead: window.covariates[lead],
                correlation: correlations[lead],
                p_value: cauchy_combination(p_values.zip(window.copies)),
            })
        };
        Solved::exactly(scanned(block.data(), block.responses.clone()).map(tested).collect())
    }

    fn accepts(&self, block: &Block<()>, tests: &Self::Answer) -> bool {
        let fits = |(k, test): (usize, &Option<WindowTest>)| match test {
            None => variants(block.data(), k).is_empty(),
            Some(test) => {
                variants(block.data(), k).contains(&test.lead)
                    && test.correlation.is_finite()
                    && (f64::MIN_POSITIVE..=1.0).contains(&test.p_value)
            }
        };
        tests.len() == block.responses.len() && block.responses.clone().zip(tests).all(fits)
    }
}

/// Takes whether each response passed, and gives the credible sets of those that did.
#[derive(Serialize, Deserialize)]
pub struct CredibleSets;

#[derive(Default, Serialize, Deserialize)]
pub struct FineMapped {
    pub(crate) sets: Vec<CredibleCovariates>,
    /// Places among the window's variants, with their correlations.
    pub(crate) peaks: Vec<(usize, f64)>,
    pub(crate) is_unsettled: bool,
}

impl Stage for CredibleSets {
    const NAME: &'static str = "credible sets";
    type Input = bool;
    type Answer = Vec<FineMapped>;

    fn can_solve(&self, block: &Block<bool>) -> bool {
        block.each_response().all(|(k, &passed)| !passed || !variants(block.data(), k).is_empty())
    }

    fn solve(&self, block: &Block<bool>) -> Solved<Vec<FineMapped>> {
        let data = block.data();
        let passed: Vec<_> = block.each_response().filter(|(_, is)| **is).map(|(k, _)| k).collect();
        let scans: Vec<_> = scanned(data, passed.iter().copied()).collect();
        let genes = passed.iter().zip(&scans).map(|(&k, (window, correlations))| Scanned {
            window,
            y: data.responses.unit(k),
            correlations,
        });
        let found = credible_sets(&*data.covariates, genes, data.n);

        let mut answer: Vec<_> = block.responses.clone().map(|_| FineMapped::default()).collect();
        for ((&k, scan), (sets, has_settled)) in passed.iter().zip(&scans).zip(found) {
            answer[k - block.responses.start] = FineMapped {
                sets,
                peaks: peaks(variants(data, k), scan),
                is_unsettled: !has_settled,
            };
        }
        Solved::exactly(answer)
    }

    fn accepts(&self, block: &Block<bool>, answer: &Vec<FineMapped>) -> bool {
        let fits = |(k, mapped): (usize, &FineMapped)| {
            let count = variants(block.data(), k).len();
            let is_member = |&(j, chance): &(u32, f64)| {
                (j as usize) < block.data().p() && (0.0..=1.0).contains(&chance)
            };
            mapped.peaks.iter().all(|&(at, correlation)| at < count && correlation.is_finite())
                && (mapped.sets.iter())
                    .all(|set| set.purity.is_finite() && set.members.iter().all(is_member))
        };
        answer.len() == block.responses.len() && block.responses.clone().zip(answer).all(fits)
    }
}

/// Gives each response's correlations of at least this size, with any covariate.
#[derive(Serialize, Deserialize)]
pub struct StrongCorrelations {
    pub least: f64,
}

impl Stage for StrongCorrelations {
    const NAME: &'static str = "strong correlations";
    type Input = ();
    type Answer = Vec<Column>;

    fn can_solve(&self, _: &Block<()>) -> bool {
        self.least > 0.0
    }

    fn solve(&self, block: &Block<()>) -> Solved<Vec<Column>> {
        let (x, y) = (&block.data().covariates, &block.data().responses);
        let responses: Vec<_> = block.responses.clone().map(|k| Residual::of(y.unit(k))).collect();
        let floor = (self.least as f32).next_down();
        let mut lists: Vec<_> = responses.iter().map(|_| Shortlist::unbounded(floor)).collect();
        x.screen(
            &vec![1.0; x.count()],
            &responses.iter().collect::<Vec<_>>(),
            &mut lists.iter_mut().collect::<Vec<_>>(),
        );
        let columns = responses.iter().zip(lists).map(|(response, list)| {
            let exact = list.suspects.iter().map(|suspect| Entry {
                index: suspect.column,
                value: x.correlation(suspect.column as usize, response),
            });
            sparse::sorted(exact.filter(|entry| entry.value.abs() >= self.least))
        });
        Solved::exactly(columns.collect())
    }

    fn accepts(&self, block: &Block<()>, columns: &Vec<Column>) -> bool {
        block.fits_columns(columns.iter(), 0..block.data().p())
    }
}

fn variants(data: &Dataset, response: usize) -> &[u32] {
    data.windows.as_ref().map_or(&[], |windows| windows.variants(response))
}

/// Each response's window, with its covariates' correlations.
fn scanned(
    data: &Dataset,
    responses: impl Iterator<Item = usize>,
) -> impl Iterator<Item = (Window, Vec<f64>)> {
    let (windows, units): (Vec<_>, Vec<_>) = responses
        .filter_map(|k| Some((data.windows.as_ref()?.of(k), data.responses.unit(k))))
        .unzip();
    let covariates = windows.iter().map(|window| &window.covariates[..]);
    let correlations = correlations(&*data.covariates, &covariates.zip(units).collect::<Vec<_>>());
    windows.into_iter().zip(correlations)
}

/// Compared in f32, so that a tie goes to the first and not by rounding error.
fn strongest(correlations: impl Iterator<Item = f64>) -> Option<usize> {
    let sizes = correlations.map(|correlation| correlation.abs() as f32).enumerate();
    sizes.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(at, _)| at)
}

fn peaks(variants: &[u32], (window, correlations): &(Window, Vec<f64>)) -> Vec<(usize, f64)> {
    let correlation = |&j: &u32| correlations[window.covariates.partition_point(|&i| i < j)];
    let length = variants.len().div_ceil(STRETCHES);
    let peak = |(stretch, own): (usize, &[u32])| {
        let at = strongest(own.iter().map(correlation))?;
        Some((stretch * length + at, correlation(&own[at])))
    };
    variants.chunks(length).enumerate().filter_map(peak).collect()
}
