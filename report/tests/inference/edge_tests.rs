//! The section on the test, and the q-value of each edge.

use amcr_common::inference::PairTest;
use serde_json::json;

use crate::made_up::{MadeUp, index_of, tests_of};
use crate::{between, chain, words};

/// A chain with an edge for each score and q-value.
fn tested(results: &[(f64, f64)]) -> MadeUp {
    let mut fit = chain(results.len() + 1);
    let test = |(source, &(score, q_value)): (usize, &(f64, f64))| PairTest {
        source,
        target: source + 1,
        score,
        p_value: q_value / 2.0,
        q_value,
    };
    fit.inference.tests = Some(tests_of(results.iter().enumerate().map(test).collect()));
    fit
}

fn section(page: &str) -> &str {
    between(page, "<section id=\"edge-tests\">", "</section>")
}

#[test]
fn what_passes_is_counted_and_the_cutoff_is_the_least_score_that_does() {
    let mut fit = tested(&[(9.0, 1e-12), (1.0, 0.5), (5.0, 0.05)]);
    let unselected = PairTest { source: 0, target: 3, score: -4.0, p_value: 1e-4, q_value: 0.05 };
    fit.inference.tests.as_mut().unwrap().passed.push(unselected);
    let page = fit.page();
    assert!(
        words(between(&page, "<header>", "</header>"))
            .contains("of 0.05, 2 of the edges pass the test .")
    );
    let said = words(section(&page));
    assert!(said.contains("3 of 1,000 pairs of responses pass at a false discovery rate of 0.05"));
    assert!(said.contains("4.00 or more in size. 2 of the 3 selected edges are among them"));
    assert!(said.contains("0 to 0.25: 900 pairs Above 7.75: 100 pairs"));
    assert!(!said.contains("trusted") && !said.contains("sample"));
    // A quarter and three quarters of the way from −8 to 8.
    assert!(page.contains(r#"cutoff" x1="84.0""#) && page.contains(r#"cutoff" x1="252.0""#));
}

#[test]
fn each_edge_keeps_its_own_q_value_and_bounds_are_marked() {
    let mut fit = tested(&[(37.0, 2e-299), (1.0, 0.312), (38.0, 1e-320)]);
    fit.has_stability = true;
    fit.network.edges[1].stability = Some(0.7);
    let page = fit.page();
    let table = words(between(&page, "id=\"edge-table\"", "</table>"));
    for cells in ["q-value Stability", "+0.01 2.0e−299 –", "+0.02 ≤ 0.32 0.70", "+0.03 &lt; 1e−300"]
    {
        assert!(table.contains(cells), "{cells} in {table}");
    }
    assert_eq!(index_of(&page)["responses"][1][5], json!([2, 2, 70, -0.32]));

    let graph = fit.file("network.graphml");
    let edge = |source| between(&graph, source, "</edge>");
    assert!(edge("source=\"y1\"").ends_with(r#""v">1e-299</data><data key="q">2e-299</data>"#));
    assert!(edge("source=\"y3\"").ends_with(r#""v">0.0</data><data key="q">0.0</data>"#));
    assert!(!edge("source=\"x").contains("key=\"q\""));
}

#[test]
fn scores_that_are_too_wide_are_said_not_to_be_trusted() {
    let mut fit = tested(&[(9.0, 1e-12)]);
    let tests = fit.inference.tests.as_mut().unwrap();
    (tests.pairs, tests.distribution.spread, tests.distribution.is_too_wide) = (5000, 1.5, true);
    let page = fit.page();
    let said = words(section(&page));
    assert!(said.contains("cannot be trusted. The middle of the scores is 1.50 times as wide"));
    assert!(said.contains("an even sample of 1,000 pairs"));
    assert!(between(&page, "<header>", "</header>").contains("cannot be trusted"));
}

#[test]
fn nothing_passing_and_nothing_to_test_are_said_plainly() {
    let page = tested(&[(1.0, 0.9)]).page();
    assert!(page.contains("none of the edges passes") && page.contains("No pair passes"));
    assert!(!section(&page).contains("cutoff") && !section(&page).contains("NaN"));

    let mut fit = tested(&[]);
    let tests = fit.inference.tests.as_mut().unwrap();
    (tests.pairs, tests.distribution.counts) = (0, vec![0; 64]);
    assert!(fit.page().contains("There was no pair of responses to test."));
}
