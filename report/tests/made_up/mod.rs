//! A fit of any size, which a test can change before it reads the files.

use std::ops::Range;

use amcr_common::inference::{
    Driver, Inference, Member, Module, PairTest, PairTests, ScoreDistribution,
};
use amcr_common::loci::{Genome, Loci};
use amcr_common::{Edge, Effect, Fit, Moments, Network, ResponseFit, Status, Tuning};
use amcr_report::{Counts, Description, FILES, Mapping, Report};
use serde_json::Value;

pub(crate) struct MadeUp {
    /// Of the responses, and of as many covariates unless `mapped` names those.
    pub(crate) names: Vec<String>,
    pub(crate) fit: Fit,
    pub(crate) network: Network,
    pub(crate) has_stability: bool,
    pub(crate) inference: Inference,
    pub(crate) mapped: Option<Mapped>,
}

pub(crate) struct Mapped {
    pub(crate) variants: Vec<String>,
    pub(crate) alleles: Vec<&'static str>,
    pub(crate) genome: Genome,
    pub(crate) loci: Loci,
}

impl MadeUp {
    /// With this many effects and edges for each response. An edge joins two that are up to 97 times
    /// `edges` apart, so there must be more responses than that.
    pub(crate) fn new(names: Vec<String>, effects: usize, edges: usize) -> Self {
        let q = names.len();
        let scattered = |k: usize, i: usize| {
            let hash = blake3::hash(&(k * 1000 + i).to_le_bytes());
            u32::from_le_bytes(*hash.as_bytes().first_chunk().unwrap()) as usize
        };
        let value = |k, i| (scattered(k, i) % 1801) as f64 / 1000.0 - 0.9005;
        let response = |k| {
            let effect = |i| Effect {
                column: i * (q / effects) + scattered(k, i) % (q / effects),
                estimate: value(k, i),
                refit: None,
                stability: None,
            };
            let covariates = (0..effects).map(effect).collect();
            ResponseFit { covariates, deviation: 1.0, ..ResponseFit::default() }
        };
        let fit = Fit {
            covariates: vec![Moments { mean: 0.0, deviation: 1.0 }; q],
            responses: (0..q).map(response).collect(),
            terms: Vec::new(),
            tuning: Tuning::default(),
        };
        let edge = |k: usize, i: usize| {
            let other = (k + 1 + i * 97 + scattered(k, i) % 97) % q;
            let partial_correlation = value(k, i + 500);
            Edge {
                source: k.min(other),
                target: k.max(other),
                partial_correlation,
                stability: None,
            }
        };
        let edges: Vec<_> = (0..q).flat_map(|k| (0..edges).map(move |i| edge(k, i))).collect();
        let network = Network { edges, sign_conflicts: 0 };
        Self {
            names,
            fit,
            network,
            has_stability: false,
            inference: Inference::default(),
            mapped: None,
        }
    }

    pub(crate) fn page(&self) -> String {
        self.file("report.html")
    }

    pub(crate) fn file(&self, name: &str) -> String {
        let Self { names, fit, network, has_stability, inference, mapped } = self;
        let covariates = mapped.as_ref().map_or(names, |mapped| &mapped.variants);
        let (p, q) = (covariates.len(), names.len());
        let (mut degrees, mut reach) = (vec![0; q], vec![0; p]);
        network
            .edges
            .iter()
            .flat_map(|edge| [edge.source, edge.target])
            .for_each(|k| degrees[k] += 1);
        fit.responses
            .iter()
            .flat_map(|fit| &fit.covariates)
            .for_each(|effect| reach[effect.column] += 1);
        let description = Description {
            covariates,
            covariate_statuses: &vec![Status::Used; p],
            responses: names,
            fit,
            network,
            inference,
            genome: mapped.as_ref().map(|Mapped { alleles, genome, loci, .. }| Mapping {
                genome,
                loci,
                counted_alleles: alleles.clone(),
            }),
            has_stability: *has_stability,
            counts: Counts {
                samples: 100,
                covariates_fitted: p,
                covariates_selected: reach.iter().filter(|&&reach| reach > 0).count(),
                responses_fitted: q,
                responses_with_covariates: q,
                degrees,
                reach,
                duplicates: vec![0; p],
            },
            inputs: Vec::new(),
            settings: Vec::new(),
            warnings: &[],
            checks: Vec::new(),
            fixes: &[],
            units: None,
            samples: None,
            version: "0.1.0",
            spelling: |mention| mention.to_string(),
        };
        let (_, write) = FILES.into_iter().find(|&(file, _)| file == name).unwrap();
        let mut bytes = Vec::new();
        write(&Report::new(&description), &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }
}

/// What the search reads.
pub(crate) fn index_of(page: &str) -> Value {
    let json = page.split_once(r#"id="index">"#).unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(json).unwrap()
}

pub(crate) fn genes(count: usize) -> Vec<String> {
    (0..count).map(|k| format!("ENSG{k:011}")).collect()
}

/// Centralities fall from 0.9 by a hundredth, and each covariate moves three members.
pub(crate) fn module(responses: Range<usize>, covariates: Range<usize>) -> Module {
    let member = |(at, response)| Member { response, centrality: (90 - at % 90) as f64 / 100.0 };
    let driver =
        |covariate| Driver { covariate, members: 3, expected: 0.25, p_value: 1e-9, q_value: 2e-6 };
    Module {
        members: responses.enumerate().map(member).collect(),
        scores: Vec::new(),
        explained: 0.42,
        drivers: covariates.map(driver).collect(),
    }
}

/// At a level of 0.05. Of 1,000 pairs, 900 score just above 0 and 100 beyond the last bin.
pub(crate) fn tests_of(of_edges: Vec<PairTest>) -> PairTests {
    let mut counts = vec![0; 64];
    (counts[32], counts[63]) = (900, 100);
    PairTests {
        level: 0.05,
        pairs: 1000,
        passed: of_edges.iter().filter(|test| test.q_value <= 0.05).copied().collect(),
        of_edges,
        distribution: ScoreDistribution { counts, spread: 1.02, is_too_wide: false },
    }
}
