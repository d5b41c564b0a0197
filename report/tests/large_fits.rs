//! Fits that are made up, since real ones of these sizes and shapes take too long.

mod made_up;

use made_up::{MadeUp, genes, index_of};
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
