//! Fits that are made up, since real ones of these sizes and shapes take too long.

mod made_up;

use amcr_common::Edge;
use amcr_common::inference::PairTest;
use made_up::{MadeUp, genes, index_of, module, tests_of};
use serde_json::Value;

fn responses_in(page: &str) -> Vec<Value> {
    serde_json::from_value(index_of(page)["responses"].take()).unwrap()
}

#[test]
fn sparse_fit_of_100000_responses_can_be_searched_in_full() {
    let page = MadeUp::new(genes(100_000), 1, 1).page();
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(!page.contains("To keep the page small"));
    let numbers = |at: usize| -> usize {
        responses_in(&page).iter().map(|record| record[at].as_array().unwrap().len()).sum()
    };
    assert_eq!([numbers(4), numbers(5)], [3 * 100_000, 2 * 100_000]);
}

#[test]
fn dense_fit_of_100000_responses_keeps_some_links_of_each_and_says_so() {
    let page = MadeUp::new(genes(100_000), 6, 4).page();
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(page.contains("the search keeps each response's strongest"));
    let responses = responses_in(&page);
    assert_eq!(responses.len(), 100_000);
    assert!(responses.iter().all(|record| record[2] == 6 && record[4][0].is_number()));
}

#[test]
fn long_names_are_shortened_to_keep_the_page_small() {
    let names: Vec<_> = (0..100_000).map(|k| format!("{}{k}", "</é>".repeat(30))).collect();
    let page = MadeUp::new(names, 1, 1).page();
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(page.contains("The search shortens names"));
    assert!(responses_in(&page)[99_999][0].as_str().unwrap().ends_with("99999"));
}

#[test]
fn all_100000_members_of_2000_modules_are_found_and_the_strong_links_stay() {
    let mut fit = MadeUp::new(genes(100_000), 1, 1);
    let test = |edge: &Edge| PairTest {
        source: edge.source,
        target: edge.target,
        score: 9.0,
        p_value: 1.2e-19,
        q_value: 3.4e-15,
    };
    fit.inference.tests = Some(tests_of(fit.network.edges.iter().map(test).collect()));
    let members = |m: usize| 50 * m..50 * (m + 1);
    fit.inference.modules = Some((0..2000).map(|m| module(members(m), members(m))).collect());
    let page = fit.page();
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    assert!(page.contains("The page holds the leading 200 of 2,000 modules."));
    assert!(page.contains("the search names only the clearest"));
    assert!(page.contains("strongest effect and edge only where"));

    let index = index_of(&page);
    let numbers = |list: &str, at: usize| -> usize {
        let records = index[list].as_array().unwrap();
        records.iter().map(|record| record[at].as_array().unwrap().len()).sum()
    };
    assert_eq!(numbers("modules", 2), 2 * 100_000);
    assert!(numbers("responses", 5) > 3 * 50_000);
}
