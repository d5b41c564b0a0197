//! What the page says of the loci.

mod figures;
mod large_studies;
#[expect(dead_code, reason = "no test here needs modules or tests of edges")]
#[path = "../made_up/mod.rs"]
mod made_up;
#[path = "../made_up/markup.rs"]
mod markup;
mod studies;
mod tables;

use markup::between;
use serde_json::Value;

fn genome_index_of(page: &str) -> Value {
    serde_json::from_str(between(page, r#"id="genome-index">"#, "</script>")).unwrap()
}

fn figure<'a>(page: &'a str, id: &str) -> &'a str {
    between(page, &format!(r#"<figure id="{id}">"#), "</figure>")
}

/// The x and the y of each dot in a layer of a figure.
fn dots(figure: &str, layer: &str) -> Vec<[f64; 2]> {
    let path = between(between(figure, &format!(r#"class="dots {layer} "#), "/>"), "d=\"", "\"");
    let place = |dot: &str| {
        let (x, y) = dot.strip_prefix('M').unwrap().split_once(' ').unwrap();
        [x, y].map(|number| number.parse().unwrap())
    };
    path.split_terminator("h0").map(place).collect()
}
