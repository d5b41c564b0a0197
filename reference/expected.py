"""Remakes the answers of NumPy and R's glasso that `cargo test` compares amcr's with."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import fit
from simulated import fit_folder, run

PROJECT = Path(__file__).resolve().parents[1]
STORED = PROJECT / "cli/tests/suite/stored/reference"
DECIMALS = 8
# Another processor or BLAS ends the references' iterations a little earlier or later.
TOLERANCE = 1e-6

# cli/tests/suite/reference.rs lists the same cases.
PRESET_DATA = ["example", "1", "3", "chain"]
ALT_CASES = [("2", "0.1,0.1"), ("3", "0.05,0.02"), ("chain --p 20 --q 30", "0.2,0.1")]


def simulate(amcr: str, model: str, folder: Path) -> Path:
    run(amcr, "simulate", "--model", *model.split(), "--out", folder, "--force")
    return folder


def compute(amcr: str, scratch: Path, answers: Path) -> None:
    for name in PRESET_DATA:
        data = PROJECT / "examples" if name == "example" else simulate(amcr, name, scratch)
        (covariates, x), (responses, y) = fit.read(data / "x.tsv"), fit.read(data / "y.tsv")
        for preset in "default", "paper":
            estimate = fit.estimate(preset, x, y)
            fit.write_tables(estimate, covariates, responses, answers / f"{preset}-{name}")
    for model, penalties in ALT_CASES:
        data, out = simulate(amcr, model, scratch), answers / f"alt-{model.split()[0]}"
        out.mkdir()
        # The script also checks amcr's own fit, but takes nothing from it for its answer.
        ours = fit_folder(amcr, data, "--method", "alt", "--lambda", penalties)
        script, inputs = PROJECT / "reference/compare_alt.R", (data / "x.tsv", data / "y.tsv")
        subprocess.run(["Rscript", script, *inputs, penalties, ours, out], check=True)


def read_table(path: Path) -> tuple[list[str], dict[tuple[str, str], float]]:
    header, *rows = (line.split("\t") for line in path.read_text().splitlines())
    return header, {(row, column): float(value) for row, column, value in rows}


def agree(stored: Path, fresh: Path) -> bool:
    if not (stored.exists() and fresh.exists()):
        return False
    (_, old), (_, new) = read_table(stored), read_table(fresh)
    return old.keys() == new.keys() and all(abs(old[at] - new[at]) <= TOLERANCE for at in old)


def tables_in(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.glob("*/*.tsv")}


def check(answers: Path) -> None:
    tables = sorted(tables_in(STORED) | tables_in(answers))
    if stale := [str(table) for table in tables if not agree(STORED / table, answers / table)]:
        sys.exit(f"out of date in {STORED}: {', '.join(stale)}\nrun this again without --check")


def store(answers: Path) -> None:
    shutil.rmtree(STORED, ignore_errors=True)
    for table in tables_in(answers):
        header, entries = read_table(answers / table)
        (STORED / table).parent.mkdir(parents=True, exist_ok=True)
        rows = [(*at, round(value, DECIMALS)) for at, value in entries.items()]
        fit.write(STORED / table, [header, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary, which draws the data")
    parser.add_argument("--check", action="store_true", help="fail if they are out of date")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        answers = Path(scratch, "answers")
        compute(args.amcr, Path(scratch, "data"), answers)
        (check if args.check else store)(answers)


if __name__ == "__main__":
    main()
