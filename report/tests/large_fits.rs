//! Fits that are made up, since real ones of these sizes and shapes take too long.

use amcr_common::{Edge, Effect, Fit, Moments, Network, ResponseFit, Status, Tuning};
use amcr_report::{Counts, Description, FILES, Report};
use serde_json::Value;

/// The page, for as many covariates as responses, and this many effects and edges for each.
fn page(names: &[String], effects: usize, edges: usize) -> String {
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
        Edge { source: k.min(other), target: k.max(other), partial_correlation, stability: None }
    };
    let edges: Vec<_> = (0..q).flat_map(|k| (0..edges).map(move |i| edge(k, i))).collect();
    let (mut degrees, mut reach) = (vec![0; q], vec![0; q]);
    edges.iter().flat_map(|edge| [edge.source, edge.target]).for_each(|k| degrees[k] += 1);
    fit.responses
        .iter()
        .flat_map(|fit| &fit.covariates)
        .for_each(|effect| reach[effect.column] += 1);
    let description = Description {
        covariates: names,
        covariate_statuses: &vec![Status::Used; q],
        responses: names,
        fit: &fit,
        network: &Network { edges, sign_conflicts: 0 },
        has_stability: false,
        counts: Counts {
            samples: 100,
            covariates_fitted: q,
            covariates_selected: reach.iter().filter(|&&reach| reach > 0).count(),
            responses_fitted: q,
            responses_with_covariates: q,
            degrees,
            reach,
            duplicates: vec![0; q],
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
    let (_, write) = FILES.into_iter().find(|(name, _)| *name == "report.html").unwrap();
    let mut page = Vec::new();
    write(&Report::new(&description), &mut page).unwrap();
    String::from_utf8(page).unwrap()
}

fn responses_in(page: &str) -> Vec<Value> {
    let json = page.split_once(r#"id="index">"#).unwrap().1.split_once("</script>").unwrap().0;
    let mut index: Value = serde_json::from_str(json).unwrap();
    serde_json::from_value(index["responses"].take()).unwrap()
}

fn genes(count: usize) -> Vec<String> {
    (0..count).map(|k| format!("ENSG{k:011}")).collect()
}

#[test]
fn sparse_fit_of_100000_responses_can_be_searched_in_full() {
    let page = page(&genes(100_000), 1, 1);
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(!page.contains("To keep the page small"));
    let numbers = |at: usize| -> usize {
        responses_in(&page).iter().map(|record| record[at].as_array().unwrap().len()).sum()
    };
    assert_eq!([numbers(4), numbers(5)], [3 * 100_000, 2 * 100_000]);
}

#[test]
fn dense_fit_of_100000_responses_keeps_some_links_of_each_and_says_so() {
    let page = page(&genes(100_000), 6, 4);
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(page.contains("the search keeps each response's strongest"));
    let responses = responses_in(&page);
    assert_eq!(responses.len(), 100_000);
    assert!(responses.iter().all(|record| record[2] == 6 && record[4][0].is_number()));
}

#[test]
fn long_names_are_shortened_to_keep_the_page_small() {
    let names: Vec<_> = (0..100_000).map(|k| format!("{}{k}", "</é>".repeat(30))).collect();
    let page = page(&names, 1, 1);
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(page.contains("The search shortens names"));
    assert!(responses_in(&page)[99_999][0].as_str().unwrap().ends_with("99999"));
}
