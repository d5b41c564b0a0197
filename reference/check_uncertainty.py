"""Measures how far amcr's intervals and stabilities can be trusted, and what it finds in noise."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from simulated import dense, fit_folder, simulate
from simulation import write_samples

LARGE_EFFECT = 0.7


def tallies(amcr: str, model: str, seed: int, folder: Path, half_samples: int) -> list[int]:
    data = simulate(amcr, model, seed, folder)
    table = fit_folder(amcr, folder, "--stability", half_samples) / "coefficients.tsv"
    beta, refit, error, stability = (
        dense(table, column, data.beta.shape)
        for column in ("beta", "refit", "std_error", "stability")
    )
    # An effect that was not selected has no interval, and counts as not covered.
    large, covered = abs(data.beta) >= LARGE_EFFECT, abs(refit - data.beta) <= 1.96 * error
    selected, stable, true = beta != 0, stability >= 0.5, data.beta != 0
    groups = (large, large & covered, selected, selected & true, stable, stable & true)
    return [int(group.sum()) for group in groups]


def found_in_noise(amcr: str, seed: int, folder: Path) -> list[int]:
    """At Model 1's size, with responses that depend on nothing."""
    rng = np.random.default_rng(seed)
    write_samples(folder / "x.tsv", "x", (rng.random((250, 100)) < 0.5) * 1.0)
    write_samples(folder / "y.tsv", "y", rng.standard_normal((250, 100)))
    counts = json.loads((fit_folder(amcr, folder) / "summary.json").read_text())["counts"]
    return [counts["coefficients"], counts["edges"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary")
    parser.add_argument("--model", default="1")
    parser.add_argument("--replications", type=int, default=50)
    parser.add_argument("--half-samples", type=int, default=50)
    args = parser.parse_args()

    seeds = range(1, args.replications + 1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        runs = [tallies(args.amcr, args.model, seed, folder, args.half_samples) for seed in seeds]
        noise = np.array([found_in_noise(args.amcr, seed, folder) for seed in seeds])
    large, covered, selected, true, stable, stable_true = np.sum(runs, axis=0)
    print(f"covered: {covered / large:.1%} of {large} effects of size {LARGE_EFFECT} or more")
    print(f"true: {true / selected:.1%} of {selected} coefficients")
    print(f"true: {stable_true / stable:.2%} of {stable} coefficients with stability 0.5 or more")
    print(f"in noise, coefficients and edges a run: mean {noise.mean(0)}, most {noise.max(0)}")
    holds = covered / large >= 0.9 and stable_true / stable >= 0.98 and noise.mean(0).max() <= 2
    sys.exit(None if holds else "expected 90% covered, 98% of the stable true, and 2 in noise")


if __name__ == "__main__":
    main()
