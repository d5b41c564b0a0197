"""report.html and network.svg in headless Chromium."""

import itertools
import json
from collections import Counter

import pytest
from conftest import AWKWARD_NAMES, found, table, unguarded

WITH_FINDINGS = ["example", "gbm_top", "yeast_eqtl"]
ALL = [*WITH_FINDINGS, "nothing", "awkward"]


def neighbours(edges, name):
    return {
        unguarded(edge[other]): float(edge["partial_correlation"])
        for edge in edges
        for own, other in [("source", "target"), ("target", "source")]
        if unguarded(edge[own]) == name
    }


def partners(coefficients, own, name, other):
    return {unguarded(row[other]) for row in coefficients if unguarded(row[own]) == name}


@pytest.mark.parametrize("fit", ALL)
def test_page_counts_what_the_tables_hold_and_fits_a_phone(visit, results, fit):
    page = visit(fit)
    counts = [len(table(results(fit) / name)) for name in ["coefficients.tsv", "edges.tsv"]]
    assert (counts == [0, 0]) == (fit == "nothing")
    assert page.locator(".headline strong").all_text_contents() == [
        f"{count:,} {noun}" if count else f"No {noun}"
        for count, noun in zip(counts, ["effects", "edges"])
    ]
    assert "NaN" not in page.inner_html("main")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("fit", [*WITH_FINDINGS, "nothing"])
def test_search_shows_a_responses_neighbours_and_covariates(visit, results, fit):
    page = visit(fit)
    responses, edges, coefficients = (
        table(results(fit) / f"{name}.tsv") for name in ["responses", "edges", "coefficients"]
    )
    best = max(responses, key=lambda row: int(row["degree"]) * int(row["covariates"]))
    for name in [best["response"], responses[0]["response"], responses[-1]["response"]]:
        page.fill("#query", name.swapcase())
        assert page.text_content("#found > h3") == name
        assert found(page, "Its neighbours") == pytest.approx(neighbours(edges, name), abs=0.0051)
        covariates = partners(coefficients, "response", name, "covariate")
        assert set(found(page, "Its covariates")) == covariates
    page.fill("#query", "no such gene")
    assert "No response has such a name" in page.text_content("#matches")
    assert page.text_content("#found") == ""


def test_duplicate_marker_leads_to_the_hotspot_that_stands_for_it(visit, results):
    page, folder = visit("yeast_eqtl"), results("yeast_eqtl")
    covariates = table(folder / "covariates.tsv")
    duplicates = Counter(row["same_as"] for row in covariates)
    hotspot = max(
        (row for row in covariates if duplicates[row["covariate"]] > 1),
        key=lambda row: int(row["responses"]),
    )["covariate"]
    page.fill("#query", next(row["covariate"] for row in covariates if row["same_as"] == hotspot))
    assert page.text_content("#found > h3") == hotspot
    assert f"{duplicates[hotspot]} duplicates" in page.text_content("#found > .note")
    responses = partners(table(folder / "coefficients.tsv"), "covariate", hotspot, "response")
    assert set(found(page, "Its responses")) == responses


def test_clicking_a_dot_or_a_name_looks_it_up(visit):
    page = visit("gbm_top")
    for target in ["#picture circle >> nth=3", "#effect-table a >> nth=0", "#found a >> nth=0"]:
        name = page.text_content(target)
        page.click(target)
        assert page.text_content("#found > h3") == name


@pytest.mark.parametrize("fit", WITH_FINDINGS)
def test_tables_sort_both_ways(visit, fit):
    page = visit(fit)
    for name, number in [("hotspot", 3), ("hub", 3), ("effect", 4), ("edge", 3)]:
        heading = page.locator(f"#{name}-table thead th:nth-child({number}) button")
        cells = page.locator(f"#{name}-table tbody td:nth-child({number})")

        def shown(cells=cells):
            return [float(text.replace("−", "-")) for text in cells.all_text_contents()]

        before = shown()
        assert len(set(before)) > 1
        heading.click()
        assert shown() == sorted(before, reverse=True)
        heading.click()
        assert shown() == sorted(before)


def test_names_sort_with_their_numbers_in_order(visit):
    page = visit("example")
    page.click("#effect-table thead button >> nth=0")
    names = page.locator("#effect-table tbody th:first-child a").all_text_contents()
    assert names == sorted(names, key=lambda name: int(name.removeprefix("snp")))


def test_table_of_effects_gives_the_errors_and_stability(visit, results):
    page = visit("example")
    page.click("#strongest-effects .unfold")
    rows = [row.inner_text().split() for row in page.locator("#effect-table tbody tr").all()]
    shown = {(x, y): [float(n.replace("−", "-")) for n in rest] for x, y, _, *rest in rows}
    assert shown == {
        (row["covariate"], row["response"]): pytest.approx(
            [float(row[key]) for key in ["beta", "refit", "std_error", "stability"]], rel=0.006
        )
        for row in table(results("example") / "coefficients.tsv")
    }


def test_names_stay_text(visit, results):
    page = visit("awkward")
    edges, coefficients = (
        table(results("awkward") / name) for name in ["edges.tsv", "coefficients.tsv"]
    )
    assert page.locator("#hotspots text.left[data-response]").nth(4).text_content() == 'say "when"'
    assert "<b>x&.tsv" in page.text_content("header dl")
    for name in AWKWARD_NAMES:
        # A search box holds one line.
        page.fill("#query", name.split("\n")[-1])
        assert page.text_content("#found > h3") == name
        assert set(found(page, "Its neighbours")) == set(neighbours(edges, name))
        covariates = partners(coefficients, "response", name, "covariate")
        assert set(found(page, "Its covariates")) == covariates
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == 2
    assert page.evaluate("window.ran") is None


def test_policy_allows_no_script_but_the_pages_own(browser, results, tmp_path):
    text = (results("example") / "report.html").read_text()
    edited = tmp_path / "report.html"
    edited.write_text(text.replace("<main>", "<main><script>window.ran = 1</script>"))
    page = browser.new_page()
    page.goto(edited.as_uri())
    assert page.is_visible("#query")
    assert page.evaluate("window.ran") is None
    page.close()


@pytest.mark.parametrize("fit", [*WITH_FINDINGS, "awkward"])
def test_picture_keeps_its_names_apart_and_on_the_sheet(visit, fit):
    page = visit(fit, "network.svg")
    assert page.locator("parsererror").count() == 0
    sheet, *names = page.locator("rect, #names text").evaluate_all(
        "all => all.map(e => e.getBBox()).map(b => [b.x + 1, b.y + 2, b.x + b.width - 1, b.y + b.height - 2])"
    )
    assert len(names) > 10
    assert all(0 <= box[i] and box[i + 2] <= sheet[i + 2] for box in names for i in [0, 1])
    for a, b in itertools.combinations(names, 2):
        assert any(a[i + 2] <= b[i] or b[i + 2] <= a[i] for i in [0, 1])


def test_the_checks_stand_first_and_their_samples_are_marked(visit, results):
    checks = json.loads((results("gbm") / "summary.json").read_text())["checks"]
    page = visit("gbm")
    text = page.locator("body").inner_text()
    assert all(0 < text.index(check["message"]) < text.index("The network") for check in checks)
    assert "--normalise rank" in page.locator("code").all_inner_texts()
    [outlying] = [check["samples"] for check in checks if check["code"] == "outlying_samples"]
    marked = page.locator("#data .panels use").all_text_contents()
    assert marked and all(any(sample in title for sample in outlying) for title in marked)


def test_a_module_can_be_searched_for_and_the_scores_are_drawn(visit, results):
    members = [row for row in table(results("inferred") / "modules.tsv") if row["module"] == "2"]
    page = visit("inferred")
    assert page.locator("#scores .bin").count() > 10 and page.locator("#scores .cutoff").count()
    page.locator('#module-table th a[data-module="1"]').click()
    expected = {row["response"]: float(row["centrality"]) for row in members}
    assert found(page, "Its members") == pytest.approx(expected, abs=0.006)
