"""Fits two tab-separated files with the NumPy reference, and writes tables shaped like amcr's."""

import argparse
import gzip
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import estimators
import numpy as np
from estimators import Array, Fit


def read(path: Path) -> tuple[list[str], Array]:
    """Samples are taken in file order; a repeated name gets amcr's suffix."""
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        header = next(lines).rstrip("\n").split("\t")[1:]
        values = np.array([line.split("\t")[1:] for line in lines], float)
    seen: Counter[str] = Counter()
    names = []
    for name in header:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
    return names, values


def varying(values: Array) -> list[int]:
    return [int(j) for j in np.flatnonzero(np.ptp(values, axis=0) > 0)]


def distinct(values: Array) -> list[int]:
    """The first of each set of columns that are equal up to shift, scale and sign."""
    first: dict[bytes, int] = {}
    for j in varying(values):
        shifted = values[:, j] - values[0, j]
        shape = shifted / shifted[np.flatnonzero(shifted)[0]]
        first.setdefault((shape.round(8) + 0.0).tobytes(), j)
    return list(first.values())


def write(path: Path, rows: Iterable[Iterable[object]]) -> None:
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def entries(matrix: Array, rows: list[str], columns: list[str]) -> list[tuple[str, str, float]]:
    return [(rows[i], columns[k], matrix[i, k]) for i, k in zip(*np.nonzero(matrix), strict=True)]


def estimate(estimator: str, x: Array, y: Array) -> Fit:
    if estimator == "default":
        return estimators.default(x, y)
    sep, amcr = estimators.paper(x, y)
    return sep if estimator == "sep" else amcr


def write_tables(fit: Fit, covariates: list[str], responses: list[str], out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    joined = np.triu(estimators.edges(fit))
    correlations = joined * np.sign(fit.gamma) * np.sqrt(np.abs(fit.gamma * fit.gamma.T))
    for name, header, matrix, rows in (
        ("coefficients", ("covariate", "response", "beta"), fit.beta, covariates),
        ("gamma", ("neighbour", "response", "gamma"), fit.gamma, responses),
        ("edges", ("source", "target", "partial_correlation"), correlations, responses),
    ):
        write(out / f"{name}.tsv", [header, *entries(matrix, rows, responses)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("estimator", choices=["default", "paper", "sep"])
    for name in ("x", "y", "out"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()

    (covariates, x), (responses, y) = read(args.x), read(args.y)
    kept_x, kept_y = distinct(x), varying(y)
    covariates, x = [covariates[j] for j in kept_x], x[:, kept_x]
    responses, y = [responses[k] for k in kept_y], y[:, kept_y]

    # A small fit first, so that numba's compilation is not timed.
    estimate(args.estimator, x[:, :3], y[:, :3])
    start = time.perf_counter()
    fit = estimate(args.estimator, x, y)
    print(f"{time.perf_counter() - start:.3f}")

    write_tables(fit, covariates, responses, args.out)


if __name__ == "__main__":
    main()
