"""The fits that the checks in other software share. `.ci/report` runs them, on the binary in $AMCR."""

import csv
import functools
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PROJECT = Path(__file__).resolve().parents[3]
DATA = Path(os.environ.get("AMCR_DATA", PROJECT.parent / "shared/data")).resolve()
EXAMPLE = ["--x", PROJECT / "examples/x.tsv", "--y", PROJECT / "examples/y.tsv"]

# Each is given both to a covariate and to a response.
AWKWARD_NAMES = [
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--<script>",
    "R&D &amp; more",
    'say "when"',
    "'tis",
    "5' UTR",
    "=1+1",
    "@SUM(A1)",
    "-x",
    "]]>",
    "back\\slash",
    "#hash",
    "tab\tinside",
    "two\nlines",
    "β-catenin 基因 🧬",
    "__proto__",
    "007",
    "NA",
]


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def unguarded(name):
    return name.removeprefix("'")


def renamed_example(folder):
    for flag in "xy":
        rows = [
            row.split("\t") for row in (PROJECT / f"examples/{flag}.tsv").read_text().splitlines()
        ]
        rows[0][1 : 1 + len(AWKWARD_NAMES)] = AWKWARD_NAMES
        path = folder / f"<b>{flag}&.tsv"
        with open(path, "w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter="\t").writerows(rows)
        yield from [f"--{flag}", path]


@pytest.fixture(scope="session")
def amcr():
    return Path(os.environ["AMCR"]).resolve()


@pytest.fixture(scope="session")
def results(amcr, tmp_path_factory):
    """The folder of a fit, by name."""
    folder = tmp_path_factory.mktemp("fits")
    flags = {
        "example": [*EXAMPLE, "--stability", "10"],
        "gbm_top": [
            "--x",
            DATA / "gbm_top/x.tsv",
            "--y",
            DATA / "gbm_top/y.tsv",
            "--preset",
            "paper",
        ],
        "gbm": ["--x", DATA / "gbm/x.tsv.gz", "--y", DATA / "gbm/y.tsv.gz"],
        "yeast_eqtl": ["--x", DATA / "yeast_eqtl/x.tsv.gz", "--y", DATA / "yeast_eqtl/y.tsv.gz"],
        "inferred": [*EXAMPLE, "--fdr", "0.1", "--modules", "--precision"],
        "nothing": [*EXAMPLE, "--lambda", "1e9,1e9"],
        "awkward": [*renamed_example(folder), "--tune", "cv", "--rule", "either"],
    }

    @functools.cache
    def fitted(name):
        subprocess.run([amcr, "fit", *flags[name], "--out", folder / name, "--quiet"], check=True)
        return folder / name

    return fitted


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "Chromium is not installed"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser, results):
    """Opens a file. The test fails if that ever logs, throws or asks for anything else."""
    page = browser.new_page(viewport={"width": 1100, "height": 800})
    opened, requested, complaints = [], [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))

    def go(fit, file="report.html"):
        opened.append((results(fit) / file).as_uri())
        page.goto(opened[-1])
        return page

    yield go
    page.close()
    assert complaints == []
    assert requested == opened


def found(page, title):
    """The names and first numbers in one of the search's tables."""
    rows = page.locator(f'#found div:has(> h3:text-is("{title}")) tbody tr')
    return dict(
        rows.evaluate_all(
            "rows => rows.map(r => [r.cells[0].firstChild.textContent, +r.cells[1].dataset.value])"
        )
    )
