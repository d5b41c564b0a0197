"""Measures how often the checks fire on sound data, and what `--fix` costs in a study of families."""

import argparse
import csv
import json
import tempfile
from collections import Counter
from pathlib import Path

import genotypes
import numpy as np
from estimators import Array
from simulated import fit_folder, run
from simulation import write_samples

SOUND = ["1", "2", "3", "4", "chain", "blocks"]
SIZES = [40, 100, 500, 5000]
FAMILIES, SIBLINGS, VARIANTS, GENES, EFFECTS = 75, 4, 2000, 200, 100


def save(folder: Path, x: Array, y: Array) -> list[object]:
    np.save(folder / "x.npy", x)
    np.save(folder / "y.npy", y)
    return ["--x", folder / "x.npy", "--y", folder / "y.npy", "--samples-in", "rows"]


def sound_study(amcr: str, design: str, n: int, seed: int, folder: Path) -> list[object]:
    if design != "blocks":
        run(
            amcr,
            "simulate",
            "--model",
            design,
            "--n",
            n,
            "--seed",
            seed,
            "--out",
            folder,
            "--force",
        )
        return ["--x", folder / "x.tsv", "--y", folder / "y.tsv"]
    rng = np.random.default_rng(seed)
    x = genotypes.in_blocks(rng, n, 1000)
    effects = rng.uniform(0.3, 1.2, 300) * (np.arange(300) < 100)
    return save(folder, x, x[:, rng.integers(1000, size=300)] * effects + rng.normal(size=(n, 300)))


def false_alarms(amcr: str, runs: int, folder: Path) -> None:
    for design in SOUND:
        for n in SIZES:
            fired: Counter[str] = Counter()
            for seed in range(1, runs + 1):
                inputs = sound_study(amcr, design, n, seed, folder)
                checks = json.loads(run(amcr, "check", "--json", *inputs))["checks"]
                fired.update([" and ".join(check["code"] for check in checks)] * bool(checks))
            print(f"{design}, n = {n}: {fired.total()} of {runs} runs", *fired.items(), flush=True)


def write_sibships(seed: int, folder: Path) -> None:
    """Variant k moves gene k. The rest of a gene's heritability comes from variants not measured."""
    rng = np.random.default_rng(seed)
    x, unseen = np.hsplit(genotypes.in_sibships(rng, FAMILIES, SIBLINGS, 2 * VARIANTS), 2)
    heritability = rng.uniform(0.1, 0.9, GENES)
    polygenic = genotypes.standardised(unseen @ rng.normal(size=(VARIANTS, GENES)))
    y = np.sqrt(heritability) * polygenic + np.sqrt(1 - heritability) * rng.normal(
        size=polygenic.shape
    )
    y[:, :EFFECTS] += genotypes.standardised(x[:, :EFFECTS]) * rng.uniform(0.25, 0.55, EFFECTS)
    write_samples(folder / "x.tsv", "x", x)
    write_samples(folder / "y.tsv", "y", y)


def true_and_false(results: Path) -> Array:
    with (results / "coefficients.tsv").open() as table:
        pairs = [
            (int(row[0][1:]), int(row[1][1:]))
            for row in list(csv.reader(table, delimiter="\t"))[1:]
        ]
    true = sum(variant == gene <= EFFECTS for variant, gene in pairs)
    return np.array([true, len(pairs) - true])


def sibships(amcr: str, runs: int, folder: Path) -> None:
    counts = []
    for seed in range(1, runs + 1):
        write_sibships(seed, folder)
        counts.append(
            [true_and_false(fit_folder(amcr, folder, *flags)) for flags in ([], ["--fix"])]
        )
    (true, false), (true_fixed, false_fixed) = np.transpose(counts, (1, 2, 0))
    kept, wrong = true_fixed / true, false_fixed / (true_fixed + false_fixed)
    print(f"as they are: {true.mean():.1f} true effects and {false.mean():.1f} false")
    print(f"with --fix: {true_fixed.mean():.1f} true and {false_fixed.mean():.1f} false")
    print(f"it keeps {kept.mean():.1%} (at least {kept.min():.1%} in a run)")
    print(f"{wrong.mean():.1%} of its effects are false (at most {wrong.max():.1%} in a run)")


def main() -> None:
    studies = {"sound": false_alarms, "sibships": sibships}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary")
    parser.add_argument("study", choices=studies)
    parser.add_argument("--runs", type=int, default=100)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        studies[args.study](args.amcr, args.runs, Path(folder))


if __name__ == "__main__":
    main()
