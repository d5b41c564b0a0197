//! What the files say of the modules and of the tests of the pairs.

mod edge_tests;
#[path = "../made_up/mod.rs"]
mod made_up;
mod modules;

use amcr_common::Edge;
use made_up::{MadeUp, genes};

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

/// From the first `start` to the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).expect(start).0
}

/// Without its tags, and with one space between words.
fn words(markup: &str) -> String {
    let texts = markup.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text));
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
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
