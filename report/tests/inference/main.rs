//! What the files say of the modules and of the tests of the pairs.

mod edge_tests;
#[path = "../made_up/mod.rs"]
mod made_up;
#[path = "../made_up/markup.rs"]
mod markup;
mod modules;

use amcr_common::Edge;
use made_up::{MadeUp, genes};
use markup::{between, words};

/// Each response has an edge to the next, and the later edges are the stronger.
fn chain(responses: usize) -> MadeUp {
    let mut fit = MadeUp::new(genes(responses), 1, 0);
    let edge = |k: usize| Edge {
        source: k - 1,
        target: k,
        partial_correlation: k as f64 / 100.0,
        stability: None,
    };
    fit.network.edges = (1..responses).map(edge).collect();
    fit
}

#[test]
fn nothing_is_said_of_what_was_not_asked_for() {
    let fit = chain(4);
    let page = fit.page();
    let graph = fit.file("network.graphml");
    for text in [between(&page, "<main>", "</script>"), &graph, &fit.file("network.svg")] {
        for word in ["module", "q-value", "q_value", "discovery"] {
            assert!(!text.to_lowercase().contains(word), "{word}");
        }
    }
}
