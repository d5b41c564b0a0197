"""What report.html shows of the loci of a yeast cross, in headless Chromium."""

import functools
import gzip
import itertools
import subprocess
from collections import Counter

import pytest
from conftest import DATA, found, table

YEAST = DATA / "yeast_ethanol"
FILES = {
    "--x": "x.tsv.gz",
    "--y": "y.tsv.gz",
    "--x-positions": "snpsloc.txt",
    "--y-positions": "geneloc.txt",
}
LEVEL = 0.05
WINDOW = 25_000
MARKUP = "</script><img/src=x>"


def with_markup_in_names(folder):
    """Copies of the files, in which each gene, marker and chromosome ends with markup."""
    for name in FILES.values():
        opener = gzip.open if name.endswith(".gz") else open
        with opener(YEAST / name, "rt") as file:
            header, *rows = (line.split("\t") for line in file.read().splitlines())
        if name.endswith(".gz"):
            header[1:] = [column + MARKUP for column in header[1:]]
        else:
            rows = [[row[0] + MARKUP, row[1] + "<img>", *row[2:]] for row in rows]
        with opener(folder / name, "wt") as file:
            file.writelines("\t".join(row) + "\n" for row in [header, *rows])
    return folder


@pytest.fixture(scope="module")
def results(amcr, tmp_path_factory):
    """The folder of a fit, by name. `visit` opens these in place of the shared ones."""
    folder = tmp_path_factory.mktemp("loci")

    @functools.cache
    def fitted(name):
        data = with_markup_in_names(folder) if name == "markup" else YEAST
        flags = [part for flag, file in FILES.items() for part in [flag, data / file]]
        flags += ["--loci", "--window", str(WINDOW)]
        flags += ["--cis-only", "--stability", "4"] if name == "cis_only" else []
        subprocess.run([amcr, "fit", *flags, "--out", folder / name, "--quiet"], check=True)
        return folder / name

    return fitted


def passing(path):
    rows = [row for row in table(path) if float(row["q_value"]) <= LEVEL]
    return sorted(rows, key=lambda row: float(row["p_value"]))


def places(path, column):
    return {row[column]: (row["chromosome"], int(row["position"])) for row in table(path)}


def rows_of(page, selector):
    """Each row of a table, as its texts by heading."""
    headings, *rows = page.locator(f"{selector} tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent.replace(/\\s+/g, ' ').trim()))"
    )
    return [dict(zip(headings, row, strict=True)) for row in rows]


def entry_rows(page, title):
    return rows_of(page, f'#found div:has(> h3:text-is("{title}"))')


def number(text):
    return float(text.replace("−", "-"))


def test_opening_and_legend_count_what_the_tables_hold(visit, results):
    page, folder = visit("yeast"), results("yeast")
    genes, pairs = len(passing(folder / "cis.tsv")), len(passing(folder / "trans.tsv"))
    tested, hotspots = len(table(folder / "cis.tsv")), len(table(folder / "hotspots.tsv"))
    sets = len({(row["response"], row["set"]) for row in table(folder / "credible_sets.tsv")})
    assert genes > 1000 and pairs > 1000 and hotspots > 1
    summary = " ".join(page.text_content(".headline").split())
    assert f"{genes:,} genes of {tested:,} tested" in summary
    for count, noun in [(sets, "credible sets"), (pairs, "trans pairs"), (hotspots, "trans hot")]:
        assert f"{count:,} {noun}" in summary
    legend = [text.split()[0] for text in page.locator("#pair-map label").all_text_contents()]
    assert legend == [f"{n:,}" for n in [genes, pairs, len(table(folder / "coefficients.tsv"))]]
    assert (folder / "report.html").stat().st_size < 10_000_000


@pytest.mark.parametrize("width", [1100, 800, 360])
def test_figures_fit_the_window_and_keep_their_names_apart(visit, width):
    page = visit("yeast")
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "NaN" not in page.inner_html("main")
    for figure in ["pair-map", "manhattan", "trans-counts"]:
        boxes = page.locator(f"#{figure} text:visible").evaluate_all(
            "all => all.map(e => e.getBoundingClientRect())"
            ".map(b => [b.left + 1, b.top + 2, b.right - 1, b.bottom - 2])"
        )
        assert len(boxes) > 10
        assert all(0 <= box[0] and box[2] <= width for box in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert any(a[i + 2] <= b[i] or b[i + 2] <= a[i] for i in [0, 1])


def test_map_names_all_16_chromosomes_and_its_legend_hides_a_layer(visit):
    page = visit("yeast")
    for side in ["across", "up"]:
        names = page.locator(f"#pair-map .{side} text:visible").all_text_contents()
        assert sorted(map(int, names)) == list(range(1, 17))
    assert page.is_visible("#pair-map .plots .trans")
    page.uncheck('#pair-map [name="trans"]')
    assert page.is_hidden("#pair-map .plots .trans") and page.is_visible("#pair-map .plots .cis")


def test_tables_give_the_leading_genes_and_the_hotspots(visit, results):
    page, folder = visit("yeast"), results("yeast")
    leading = passing(folder / "cis.tsv")[:200]
    assert [
        (row["Gene"], row["Lead variant"], number(row["Beta"]))
        for row in rows_of(page, "#cis-table")
    ] == [
        (row["response"], row["lead"], pytest.approx(float(row["beta"]), rel=0.006))
        for row in leading
    ]
    assert [
        (row["Lead variant"], row["Place"], row["Genes"])
        for row in rows_of(page, "#trans-hotspot-table")
    ] == [
        (row["lead"], f"{row['chromosome']}:{int(row['position']):,}", row["responses"])
        for row in table(folder / "hotspots.tsv")
    ]
    page.click("#manhattan .name:visible >> nth=0")
    assert page.text_content("#found > h3") == leading[0]["response"]
    page.click("#trans-counts .name:visible >> nth=0")
    assert "It leads trans hotspot 1." in page.text_content("#variant-place")


def test_genes_entry_draws_its_credible_sets_where_they_lie(visit, results):
    page, members = visit("yeast"), table(results("yeast") / "credible_sets.tsv")
    gene = next(row["response"] for row in members if row["set"] == "2")
    own = {row["covariate"]: row for row in members if row["response"] == gene}
    page.fill("#query", gene)
    assert "It has a cis effect" in page.text_content("#cis-test")
    assert {
        row["Variant"]: (row["Set"], float(row["Inclusion probability"].removeprefix("< ")))
        for row in entry_rows(page, "Their variants")
    } == {
        name: (row["set"], pytest.approx(float(row["pip"]), abs=1e-3)) for name, row in own.items()
    }

    start = float(page.get_attribute("#window .start", "x1").removesuffix("%"))
    dots = page.locator("#window .member").evaluate_all(
        "all => all.map(e => [e.textContent.split(':')[0], parseFloat(e.getAttribute('cx'))])"
    )
    assert {name: x - start for name, x in dots} == pytest.approx(
        {name: 49 * int(row["distance"]) / WINDOW for name, row in own.items()}, abs=0.05
    )
    assert page.locator("#window .peak").count() > 1


def test_window_has_the_neighbours_in_it_and_the_others_have_their_places(visit, results):
    page, folder = visit("yeast"), results("yeast")
    at = places(folder / "responses.tsv", "response")
    near, far = {}, {}
    for edge in table(folder / "edges.tsv"):
        for a, b in itertools.permutations([edge["source"], edge["target"]]):
            is_near = at[a][0] == at[b][0] and abs(at[a][1] - at[b][1]) <= WINDOW
            (near if is_near else far).setdefault(a, set()).add(b)
    gene = next(
        row["response"]
        for row in passing(folder / "cis.tsv")
        if row["response"] in near.keys() & far
    )
    page.fill("#query", gene)
    assert set(page.locator("#window .neighbour").all_text_contents()) == near[gene]
    listed = {row["Neighbour"]: row["Place"] for row in entry_rows(page, "Its neighbours")}
    assert all(listed[other] == f"{at[other][0]}:{at[other][1]:,}" for other in far[gene])


def test_effects_are_cis_or_trans_as_in_the_results(visit, results):
    page, effects = visit("yeast"), table(results("yeast") / "coefficients.tsv")
    kinds = {(row["covariate"], row["response"]): row["kind"] for row in effects}
    shown = {
        (row["Covariate"].split()[0], row["Response"]): row["Kind"].split()[0]
        for row in rows_of(page, "#effect-table")
    }
    assert set(shown.values()) == {"cis", "trans"} and shown.items() <= kinds.items()

    both = Counter(gene for gene, _ in {(row["response"], row["kind"]) for row in effects})
    gene = min(gene for gene, count in both.items() if count == 2)
    page.fill("#query", gene)
    assert {
        row["Covariate"].split()[0]: row["Kind"].split()[0]
        for row in entry_rows(page, "Its covariates")
    } == {variant: kind for (variant, other), kind in kinds.items() if other == gene}


def test_trans_pairs_name_their_mediators_as_candidates(visit, results):
    page, folder = visit("yeast"), results("yeast")
    pairs = {(row["covariate"], row["response"]) for row in passing(folder / "trans.tsv")}
    mediators = table(folder / "mediators.tsv")
    first = next(row for row in mediators if (row["covariate"], row["response"]) in pairs)
    page.fill("#query", first["response"])
    shown = {row["Variant"]: row for row in entry_rows(page, "Variants that pass in trans")}
    assert set(shown) == {variant for variant, gene in pairs if gene == first["response"]}
    named = shown[first["covariate"]]["Candidate mediators"]
    assert named.startswith(f"{first['mediator']} ({first['steps']} edge")
    assert "no proof" in page.inner_text("#about-loci")


def test_duplicate_variant_has_its_own_place_and_credible_sets(visit, results):
    page, folder = visit("yeast"), results("yeast")
    variants = {row["covariate"]: row for row in table(folder / "covariates.tsv")}
    members = table(folder / "credible_sets.tsv")
    variant = next(
        row
        for row in (variants[member["covariate"]] for member in members)
        if row["same_as"] and variants[row["same_as"]]["responses"] != "0"
    )
    page.fill("#query", variant["covariate"])
    assert page.text_content("#found > h3") == variant["covariate"]
    said = page.text_content("#variant-place")
    assert f"{variant['chromosome']}:{int(variant['position']):,}" in said
    assert f"its duplicate {variant['same_as']} stands for it" in said
    own = [row for row in members if row["covariate"] == variant["covariate"]]
    assert found(page, "Credible sets that hold it") == pytest.approx(
        {row["response"]: float(row["pip"]) for row in own}, abs=1e-3
    )


def test_genes_that_fail_or_have_no_test_say_so(visit, results):
    page, folder = visit("yeast"), results("yeast")
    q_values = {row["response"]: float(row["q_value"]) for row in table(folder / "cis.tsv")}
    untested = min(places(folder / "responses.tsv", "response").keys() - q_values.keys())
    for gene, said in [(max(q_values, key=q_values.get), "not pass"), (untested, "no cis test")]:
        page.fill("#query", gene)
        assert said in page.text_content("#cis-test")
        assert page.locator("#window .member").count() == 0


def test_cis_only_has_no_trans_findings_and_gives_stability_by_locus(visit, results):
    page, effects = visit("cis_only"), table(results("cis_only") / "coefficients.tsv")
    assert "No trans tests" in page.text_content("#trans-summary")
    assert page.locator("#trans-hotspots, .dots.trans").count() == 0
    effect = next(row for row in effects if row["locus_stability"] != row["stability"])
    page.fill("#query", effect["response"])
    shown = {row["Covariate"].split()[0]: row for row in entry_rows(page, "Its covariates")}
    assert float(shown[effect["covariate"]]["By locus"]) == float(effect["locus_stability"])


def test_names_stay_text(visit, results):
    page, best = visit("markup"), passing(results("markup") / "cis.tsv")[0]
    assert best["lead"].endswith(MARKUP)
    assert rows_of(page, "#cis-table")[0]["Lead variant"] == best["lead"]
    for name, paragraph in [(best["response"], "#cis-test"), (best["lead"], "#variant-place")]:
        page.fill("#query", name)
        assert page.text_content("#found > h3") == name
        assert "<img>:" in page.text_content(paragraph)
        assert page.locator("img").count() == 0
    assert page.locator("script").count() == 3
