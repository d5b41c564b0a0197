//! Modules in the picture, the table, the search and GraphML.

use serde_json::json;

use crate::made_up::{index_of, module};
use crate::{between, chain, words};

#[test]
fn modules_with_most_dots_have_a_colour_each_and_the_rest_share_grey() {
    let mut fit = chain(31);
    fit.inference.modules = Some((0..10).map(|m| module(3 * m..3 * m + 3, 0..0)).collect());
    // Two members of module 1 are not drawn.
    fit.network.edges.drain(..2);
    let (page, picture) = (fit.page(), fit.file("network.svg"));
    for (file, key) in [
        (&page, between(&page, r#"id="module-key""#, "</p>")),
        (&picture, between(&picture, r#"id="modules""#, "</g>")),
    ] {
        assert_eq!(words(key), "Module 2 3 4 5 6 7 8 9 any other none");
        let dot = |k: usize| between(file, &format!("<circle data-response=\"{k}\""), "</circle>");
        let colour = |k| between(dot(k), "fill=\"", "\"");
        let in_key: Vec<_> =
            key.split("<circle").skip(1).map(|dot| between(dot, "fill=\"", "\"")).collect();
        assert_eq!(in_key, [3, 6, 9, 12, 15, 18, 21, 24, 27, 30].map(colour));
        assert_eq!(in_key.iter().collect::<std::collections::HashSet<_>>().len(), 10);
        assert_eq!(colour(2), colour(27));
        assert_eq!(words(dot(27)), "ENSG00000000027, module 10");
        assert_eq!(words(dot(30)), "ENSG00000000030, in no module");
    }
    assert!(page.contains("grey stands for 2 others"));
    assert!(page.contains("need not have an edge: 2 have none."));
}

#[test]
fn table_search_and_graph_agree_on_a_module() {
    let mut fit = chain(5);
    fit.names = ["a", "</script><img>", "c", "d", "e"].map(String::from).into();
    // Its covariate has no effect in the index, and must be named there all the same.
    fit.fit.responses.iter_mut().for_each(|response| response.covariates.clear());
    fit.inference.modules = Some(vec![module(1..4, 1..2)]);
    let page = fit.page();
    let name = "&lt;/script&gt;&lt;img&gt;";
    assert_eq!(
        words(between(between(&page, "id=\"module-table\"", "</table>"), "<tbody>", "</tbody>")),
        format!("1 3 42% {name} , c , d {name} 3 members, q-value 2.0e−6")
    );
    assert!(!page.contains("<img"));

    let index = index_of(&page);
    assert_eq!(index["modules"], json!([[42, 1, [1, 90, 2, 89, 3, 88], [1, 3, 0.25, 2e-6]]]));
    assert_eq!(index["covariates"][0][1], "</script><img>");

    let graph = fit.file("network.graphml");
    assert!(graph.contains(r#"id="m" for="node" attr.name="module" attr.type="int""#));
    let node = |id| between(&graph, id, "</node>");
    assert!(node("id=\"y3\"").ends_with(r#"<data key="m">1</data><data key="c">0.89</data>"#));
    assert!(!node("id=\"y1\"").contains("key=\"m\""));
}

#[test]
fn finding_no_module_is_said_and_leaves_the_picture_alone() {
    let mut fit = chain(4);
    let picture = fit.file("network.svg");
    fit.inference.modules = Some(Vec::new());
    assert!(fit.page().contains("No module of three or more responses was found."));
    assert_eq!(fit.file("network.svg"), picture);
}
