//! The opening, the tables and the search's index.

use serde_json::json;

use crate::genome_index_of;
use crate::made_up::{MadeUp, genes};
use crate::markup::{between, words};
use crate::studies::{Study, human_chromosomes, mapped, small};

fn rows(page: &str, table: &str) -> Vec<String> {
    let body =
        between(between(page, &format!("id=\"{table}\""), "</table>"), "<tbody>", "</tbody>");
    body.split("<tr>").skip(1).map(words).collect()
}

#[test]
fn nothing_is_said_of_loci_that_were_not_mapped() {
    let page = MadeUp::new(genes(200), 1, 1).page();
    let text = words(between(&page, "<main>", "</main>")).to_lowercase();
    for word in ["cis", "trans", "loci", "locus", "allele", "credible"] {
        assert!(!text.split(|c: char| !c.is_alphabetic()).any(|it| it == word), "{word}");
    }
    assert!(!page.contains("genome-index") && !page.contains("#genome"));
}

#[test]
fn opening_counts_only_what_passes() {
    let page = small().page();
    assert_eq!(
        words(between(&page, "id=\"cis-summary\">", "</p>")),
        "1 gene of 2 tested has a local (cis) effect at a false discovery rate of 0.05, \
         with 1 credible set of variants."
    );
    assert_eq!(
        words(between(&page, "id=\"trans-summary\">", "</p>")),
        "2 trans pairs of a variant and a distant gene pass at that rate, for 1 gene. \
         There is 1 trans hotspot ."
    );
}

#[test]
fn tables_give_the_cis_genes_and_count_a_mediator_once_for_a_gene() {
    let page = small().page();
    assert_eq!(rows(&page, "cis-table"), ["near v0 A chr1:100,000 −12.3 kb −0.500 4.0e−12 1 2"]);
    assert_eq!(rows(&page, "trans-hotspot-table"), ["1 v0 chr1:100,000 1 kb 1 near &nbsp; (1)"]);
    assert!(page.contains("is no proof that the effect passes through it"));
}

#[test]
fn effects_have_their_allele_kind_mediators_and_stability_by_locus() {
    let mut fit = small();
    let shares = [Some(0.96), Some(0.5), None, Some(0.1)];
    mapped(&mut fit).loci.stabilities = Some(shares.map(|share| vec![share]).into());
    let page = fit.page();
    assert_eq!(
        rows(&page, "effect-table"),
        [
            "v0 near A cis −12.3 kb +0.90 0.900 – – 0.96",
            "v1 far GT trans other chromosome candidate mediator: near +0.80 0.800 – – 0.50",
            "v4 weak – – +0.70 0.700 – – –",
            "v2 lost C – +0.60 0.600 – – 0.10",
        ]
    );
    assert_eq!(genome_index_of(&page)["genes"][0][2], json!([0, 96]));
}

#[test]
fn index_has_the_tests_and_no_pair_that_fails() {
    let page = small().page();
    let index = genome_index_of(&page);
    let sets = json!([[2, 98, -12_300, -11_300, [0, 700, 1, 300]]]);
    let profile = json!([1, -12_300, 120, 1000, 110]);
    assert_eq!(
        index["genes"],
        json!([
            [0, [2, 2e-12, 4e-12, 1, 0, -0.5, 0.1, 1e-12, sets, profile], [], 0, [], []],
            [2, [1, 0.2, 0.2, 0, 2, -0.5, 0.1, 0.2, [], []], [], 0, [], []],
            [1, null, [], 2, [0, -0.5, -0.01, 1, -0.5, -0.05], [[0, 1, 0, 2], [1, 1, 0, 2]]],
            [3, null, [], 0, [], []],
        ])
    );
    assert_eq!(
        index["variants"],
        json!([
            [0, 0, 0, 100_000, "A", 1, 1, 1, 1],
            [1, 0, 0, 1000, "GT", 1, 1, 1],
            [1, 0, 1, 399_000, "C", 0, 0, 1],
            [2, 0, -1, -500_000, "", 0, 0, 1],
        ])
    );
    assert!(!page.contains("To keep the page small, the search"));
}

#[test]
fn without_trans_tests_none_are_drawn_or_said_to_fail() {
    let mut fit = small();
    let loci = &mut mapped(&mut fit).loci;
    (loci.trans, loci.mediators) = (None, Vec::new());
    let page = fit.page();
    let main = between(&page, "<main>", "</main>");
    assert!(main.contains("No trans tests"));
    for absent in ["trans pair", "trans hotspot", "trans-hotspots", "dots trans", "trans.tsv"] {
        assert!(!main.contains(absent), "{absent}");
    }
}

#[test]
fn names_stay_text() {
    const NAME: &str = "</script><b>";
    for chromosomes in [vec![(String::new(), [1, 1_000_000])], human_chromosomes()] {
        let mut fit = Study::on(chromosomes).fit();
        fit.names.fill(NAME.to_owned());
        let found = mapped(&mut fit);
        found.variants.fill(NAME.to_owned());
        found.alleles.fill(NAME);
        found.genome.chromosomes.fill("<b>\"\\".to_owned());
        let page = fit.page();
        assert!(!between(&page, "<section id=\"genome\">", "</html>").contains("<b>\""));
        assert!(!page.contains(NAME) && page.matches("</script>").count() == 3);
        let index = genome_index_of(&page);
        assert_eq!([&index["variants"][0][1], &index["variants"][0][4]], [NAME; 2]);
        assert_eq!(index["chromosomes"]["0"][0], "<b>\"\\");
    }
}

#[test]
fn same_loci_give_the_same_page_and_leave_the_other_files_alone() {
    let mut fit = Study { variants: 1000, ..Study::on(human_chromosomes()) }.fit();
    assert_eq!(fit.page(), fit.page());
    fit.names = mapped(&mut fit).variants.clone();
    let others = |fit: &MadeUp| ["network.svg", "network.graphml"].map(|name| fit.file(name));
    let with_loci = others(&fit);
    fit.mapped = None;
    assert_eq!(others(&fit), with_loci);
}
