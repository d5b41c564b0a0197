//! The page stays under 10 MB, and says what that cost.

use amcr_common::loci::TransPair;
use serde_json::Value;

use crate::made_up::{MadeUp, index_of};
use crate::markup::{between, words};
use crate::studies::{Study, human_chromosomes, mapped};
use crate::{dots, figure, genome_index_of};

fn small_page_of(fit: &MadeUp) -> String {
    let page = fit.page();
    assert!(page.len() < 10_000_000, "{} bytes", page.len());
    page
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn left_out(page: &str) -> String {
    words(between(page, "id=\"left-out\">", "</section>"))
}

#[test]
fn human_study_with_a_dense_network_keeps_every_genes_test_and_says_what_it_thins() {
    let (variants, genes, chromosomes) = (2_000_000, 20_000, human_chromosomes());
    let study = Study { chromosomes, variants, genes, set_size: 200, links: [10, 20, 50] };
    let page = small_page_of(&study.fit());
    assert!(page.contains("12,000 genes</strong> of 20,000 tested"));
    for said in
        ["have the profile of their window", "likeliest variants", "of a gene, the strongest"]
    {
        assert!(left_out(&page).contains(said), "{said}");
    }
    let map = figure(&page, "pair-map");
    assert_eq!(dots(map, "trans").len(), 12_000);
    assert!(map.contains("only the strongest 12,000 of the"));

    let index = genome_index_of(&page);
    let records = list(&index["genes"]);
    assert_eq!(records.len(), genes);
    assert!(records.iter().all(|gene| gene[1].is_array() && !list(&gene[4]).is_empty()));
    assert_eq!(records[11_999][1][8][0][0], 200, "a set's size outlasts its variants");
    assert!(list(&index_of(&page)["responses"]).iter().all(|gene| gene[4][0].is_number()));
}

#[test]
fn study_of_100000_genes_with_long_names_on_as_many_scaffolds_fits() {
    let scaffold = |i| (format!("{}{i}", "<".repeat(40)), [1 << 40, (1 << 40) + 30_000]);
    let chromosomes = (0..100_000).map(scaffold).collect();
    let study = Study { variants: 500_000, genes: 100_000, ..Study::on(chromosomes) };
    let mut fit = study.fit();
    let found = mapped(&mut fit);
    found.variants.iter_mut().for_each(|name| *name = name.repeat(10));
    found.alleles.fill("ACGTACGTACGTACGTACGTACGT");
    let page = small_page_of(&fit);
    assert!(left_out(&page).contains("the search has no positions and no loci"));
    assert!(list(&genome_index_of(&page)["genes"]).is_empty());
}

#[test]
fn study_of_100000_genes_keeps_the_loci_of_the_clearest() {
    let study = Study { variants: 1_000_000, genes: 100_000, ..Study::on(human_chromosomes()) };
    let page = small_page_of(&study.fit());
    assert!(left_out(&page).contains("the search has the loci of only the"));
    let index = genome_index_of(&page);
    assert_eq!(list(&index["places"]).len(), 2 * 100_000);
    assert!(list(&index["genes"]).len() >= 5000);
    assert!(list(&index["genes"]).iter().all(|gene| gene[1][3] == 1));
}

#[test]
fn genes_weak_locus_comes_before_the_linked_variants_of_its_strong_one() {
    let mut fit = Study::on(human_chromosomes()).fit();
    let trans = mapped(&mut fit).loci.trans.as_mut().unwrap();
    let pair = |(covariate, p_value)| {
        let mut pair = TransPair { response: 0, ..trans.kept[0] };
        (pair.association.covariate, pair.association.p_value) = (covariate, p_value);
        pair
    };
    trans.kept = [(20_000, 1e-20), (20_001, 1e-30), (40_000, 1e-8)].map(pair).into();
    let index = genome_index_of(&fit.page());
    let gene = list(&index["genes"]).iter().find(|gene| gene[0] == 0).unwrap();
    let covariates: Vec<_> = list(&gene[4]).iter().step_by(3).collect();
    assert_eq!(covariates, [20_001, 40_000, 20_000]);
}
