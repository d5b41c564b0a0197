//! Fits that are made up, since real ones of these sizes and shapes take too long.

use amcr_common::{Edge, Effect, Fit, Moments, Network, ResponseFit, Status, Tuning};
use serde_json::{Map, Value};

use super::*;
use crate::results::{JobIdentity, Run};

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
    let edges = (0..q).flat_map(|k| (0..edges).map(move |i| edge(k, i))).collect();
    let statuses = vec![Status::Used; q];
    let results = Results {
        covariates: names,
        covariate_statuses: &statuses,
        responses: names,
        response_statuses: &statuses,
        fit: &fit,
        network: &Network { edges, sign_conflicts: 0 },
        alleles: None,
        terms: &[],
        readings: &Map::new(),
        has_stability: false,
        spelling: |mention| mention.to_string(),
    };
    let job = JobIdentity { settings: Map::new(), input_digests: Map::new() };
    let summary = Summary::new(job, &results, 100, Run::default());
    let mut page = Vec::new();
    page::write(&Report::new(&results, &summary), &mut page).unwrap();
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
