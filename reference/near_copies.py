"""Measures the intervals of effects that a response shares with a correlated neighbour."""

import argparse
import csv
import math
import tempfile
from pathlib import Path

import numpy as np
from simulated import fit_folder
from simulation import write_samples

SAMPLES, PAIRS = 200, 40
CORRELATIONS = [0, 0.55, 0.71, 0.89, 0.96, 0.995]
PRESETS = ["default", "paper"]


def write_pairs(folder: Path, correlation: float, seed: int) -> None:
    """x1 moves y1 and y2, whose noise has this correlation, and x2 moves y2 alone. And so on."""
    x, noise = np.random.default_rng(seed).standard_normal((2, SAMPLES, 2 * PAIRS))
    y = x + noise
    second_noise = correlation * noise[:, ::2] + math.sqrt(1 - correlation**2) * noise[:, 1::2]
    y[:, 1::2] = x[:, ::2] + x[:, 1::2] + second_noise
    write_samples(folder / "x.tsv", "x", x)
    write_samples(folder / "y.tsv", "y", y)


def is_shared(row: dict[str, str]) -> bool:
    covariate, response = int(row["covariate"][1:]), int(row["response"][1:])
    return covariate % 2 == 1 and response in (covariate, covariate + 1)


def shared_effects(amcr: str, preset: str, folder: Path) -> list[dict[str, str]]:
    """The rows of those that the fit selects. Each is truly 1."""
    with (fit_folder(amcr, folder, "--preset", preset) / "coefficients.tsv").open() as table:
        return list(filter(is_shared, csv.DictReader(table, delimiter="\t")))


def describe(effects: list[dict[str, str]]) -> str:
    given = [row for row in effects if row["std_error"] != "NA"]
    text = f"{len(given)} of {len(effects)} selected have a standard error"
    if not given:
        return text
    covered = sum(abs(float(row["refit"]) - 1) <= 1.96 * float(row["std_error"]) for row in given)
    return f"{text}, and {covered / len(given):.1%} of those are covered"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary")
    parser.add_argument("--replications", type=int, default=10)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for correlation in CORRELATIONS:
            effects: dict[str, list[dict[str, str]]] = {preset: [] for preset in PRESETS}
            for seed in range(1, args.replications + 1):
                write_pairs(folder, correlation, seed)
                for preset in PRESETS:
                    effects[preset] += shared_effects(args.amcr, preset, folder)
            for preset in PRESETS:
                print(f"correlation {correlation}, {preset}: {describe(effects[preset])}")


if __name__ == "__main__":
    main()
