//! The three figures along the genome.

use crate::markup::{between, words};
use crate::studies::{Study, human_chromosomes, mapped, small};
use crate::{dots, figure};

/// Below a figure, in a wide window, from left to right.
fn labels_across(figure: &str) -> Vec<&str> {
    let texts = between(figure, r#"<g class="across">"#, "</g>").split(r#"class="below wide""#);
    let mut labels: Vec<(f64, _)> = (texts.skip(1))
        .map(|text| (between(text, "x=\"", "%").parse().unwrap(), between(text, ">", "<")))
        .collect();
    labels.sort_by(|a, b| a.0.total_cmp(&b.0));
    labels.into_iter().map(|(_, text)| text).collect()
}

#[test]
fn cis_effects_lie_on_the_diagonal_and_a_hotspot_is_an_upright_band() {
    let page = Study::on(human_chromosomes()).fit().page();
    let map = figure(&page, "pair-map");
    let cis = dots(map, "cis");
    assert!(cis.len() > 300);
    assert!(cis.iter().all(|[x, y]| (x / 840.0 + y / 620.0 - 1.0).abs() < 0.004));
    let band = dots(map, "trans").into_iter().filter(|[x, _]| (x / 840.0 - 0.336).abs() < 0.002);
    assert!(band.count() > 200);

    let names: Vec<_> = (1..=22).map(|c| c.to_string()).chain(["X".to_owned()]).collect();
    for id in ["pair-map", "manhattan", "trans-counts"] {
        assert_eq!(labels_across(figure(&page, id))[..18], names[..18]);
    }
}

#[test]
fn part_of_one_chromosome_fills_an_axis_in_megabases() {
    let page = Study::on(vec![("chr22".to_owned(), [16_000_000, 51_000_000])]).fit().page();
    let map = figure(&page, "pair-map");
    assert_eq!(labels_across(map).join(" "), "20 Mb 25 Mb 30 Mb 35 Mb 40 Mb 45 Mb 50 Mb");
    assert!(words(map).contains("position on chromosome 22"));
    let cis = dots(map, "cis");
    assert!(cis.iter().any(|[x, _]| *x < 20.0) && cis.iter().any(|[x, _]| *x > 820.0));
}

#[test]
fn thousands_of_scaffolds_are_drawn_and_only_the_long_ones_named() {
    let scaffold = |i: u64| (format!("scaffold_{i}"), [1, 20_000 + 20_000_000 / i]);
    let page = Study::on((1..=5000).map(scaffold).collect()).fit().page();
    let map = figure(&page, "pair-map");
    let labels = labels_across(map);
    assert!(labels[..3] == ["1", "2", "3"] && labels.len() < 15, "{labels:?}");
    assert!(dots(map, "cis").iter().all(|[x, y]| (x / 840.0 + y / 620.0 - 1.0).abs() < 0.004));
    assert!(map.matches("class=\"band\"").count() < 50);
    assert!(map.contains("are drawn in order, but too short to be shaded or named"));
    assert!(dots(map, "cis").iter().any(|[x, _]| *x > 820.0));
}

#[test]
fn map_has_only_what_passes_and_counts_the_effects_without_a_position() {
    let page = small().page();
    let map = figure(&page, "pair-map");
    assert_eq!(dots(map, "cis").len(), 1);
    // The pair that does not pass would lie near the right.
    let trans = dots(map, "trans");
    assert!(!trans.is_empty() && trans.iter().all(|[x, _]| *x < 20.0));
    assert_eq!(dots(map, "fitted").len(), 2);
    assert!(words(map).contains("2 trans pairs that pass"));
    assert!(words(map).contains("2 effects of the joint fit are not drawn"));
    assert!(page.contains("1 gene and 1 variant have no position"));

    // One gene, though it passes with two variants there.
    let counts = figure(&page, "trans-counts");
    assert_eq!(between(counts, r#"class="cold" d=""#, "\""), "");
    assert_eq!(between(counts, r#"class="hot" d=""#, "\"").matches('M').count(), 1);
    assert!(counts.contains(">1</text>") && !counts.contains(r#"y="18.0">2</text>"#));
}

#[test]
fn threshold_parts_the_genes_that_pass_from_the_others_and_the_best_is_named() {
    let mut fit = Study::on(human_chromosomes()).fit();
    let tests = &mapped(&mut fit).loci.cis;
    let best = tests.iter().min_by(|a, b| a.p_value.total_cmp(&b.p_value)).unwrap().response;
    let page = fit.page();
    let plot = figure(&page, "manhattan");
    let line: f64 = between(plot, r#""threshold" x2="100%" y1=""#, "\"").parse().unwrap();
    assert!(dots(plot, "cis").iter().all(|[_, y]| *y <= line + 0.5));
    assert!(dots(plot, "failing").iter().all(|[_, y]| *y > line));
    assert!(plot.contains(&format!(">{}</text>", fit.names[best])));
    assert!(words(plot).contains("600 genes that pass 400 that do not"));
}

#[test]
fn with_nothing_passing_the_genes_are_still_drawn_below_the_threshold() {
    let mut fit = small();
    fit.fit.responses.iter_mut().for_each(|response| response.covariates.clear());
    let loci = &mut mapped(&mut fit).loci;
    loci.cis.remove(0);
    loci.level = 0.001;
    loci.trans.as_mut().unwrap().hotspots.clear();
    let page = fit.page();
    let text = words(between(&page, "<main>", "</main>"));
    for said in ["No gene has a local", "No trans pair passes", "There is no map"] {
        assert!(text.contains(said), "{said}");
    }
    let plot = figure(&page, "manhattan");
    assert_eq!([dots(plot, "cis").len(), dots(plot, "failing").len()], [0, 1]);
    assert!(words(plot).contains("0.0010, which one gene alone would have to reach"));
    assert!(!text.contains("NaN") && !page.contains("id=\"trans-counts\""));
}

#[test]
fn genome_without_any_position_still_has_a_page() {
    let mut fit = small();
    let found = mapped(&mut fit);
    found.genome.variants.fill(None);
    found.genome.genes.fill(None);
    found.loci = amcr_common::loci::Loci { level: 0.05, ..Default::default() };
    let page = fit.page();
    assert!(page.contains("No gene was tested") && !page.contains("<figure id="));
    assert_eq!(crate::genome_index_of(&page)["places"][0], -1);
}
