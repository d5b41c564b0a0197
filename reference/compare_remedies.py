"""Applies each remedy in NumPy, and fails unless amcr fits the result as it fits with the flag."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import genotypes
import numpy as np
from estimators import Array
from scipy import linalg, optimize, stats
from simulated import dense, fit_folder

FAMILIES, SIBLINGS, VARIANTS = 40, 3, 400
# h is found to five digits, and PLINK prints six.
TOLERANCE = 2e-4

# The flags, the responses that amcr gets with them, and the X, Y and adjusters that it gets without.
Comparison = tuple[list[object], Array, tuple[Array, Array, Array]]


def normal_scores(y: Array) -> Array:
    return stats.norm.ppf(np.apply_along_axis(stats.rankdata, 0, y) / (y.shape[0] + 1))


def log_counts(counts: Array) -> Array:
    never_zero = counts[:, counts.min(0) > 0]
    log_ratios = np.log(never_zero / stats.gmean(never_zero))
    return np.log2(1 + counts * np.exp(-np.median(log_ratios, axis=1, keepdims=True)))


def what_is_left(adjusters: Array) -> Array:
    return linalg.null_space(np.column_stack([np.ones(len(adjusters)), adjusters]).T)


def hidden_factors(y: Array, adjusters: Array) -> Array:
    left = what_is_left(adjusters)
    residuals = left.T @ y
    axes, sizes, _ = linalg.svd(residuals / linalg.norm(residuals, axis=0), full_matrices=False)
    b = len(sizes) / max(residuals.shape)
    count = np.sum(sizes > (0.56 * b**3 - 0.95 * b**2 + 1.82 * b + 1.43) * np.median(sizes))
    return left @ axes[:, :count]


def kinship(x: Array) -> Array:
    scores = genotypes.standardised(x)
    return scores @ scores.T / x.shape[1]


def whitener(related: Array, y: Array, adjusters: Array) -> Array:
    """By the likelihood of the contrasts that the adjusters leave, with no eigenvectors."""
    left = what_is_left(adjusters)
    among, contrasts = left.T @ related @ left, left.T @ y

    def covariance(h: float) -> Array:
        return h * among * len(among) / np.trace(among) + (1 - h) * np.eye(len(among))

    def deviance(h: float) -> float:
        squares = np.sum(contrasts * linalg.solve(covariance(h), contrasts), axis=0)
        return len(among) * np.mean(np.log(squares)) + np.linalg.slogdet(covariance(h))[1]

    h = optimize.fminbound(deviance, 0, 0.99, xtol=1e-8)
    return left @ linalg.inv(linalg.cholesky(covariance(h), lower=True)) @ left.T


def sample_ids(n: int) -> list[str]:
    return [f"s{i:03}" for i in range(n)]


def write(path: Path, prefix: str, values: Array) -> Path:
    header = ["sample", *(f"{prefix}{j + 1}" for j in range(values.shape[1]))]
    rows = [[name, *map(str, row)] for name, row in zip(sample_ids(len(values)), values)]
    path.write_text("".join("\t".join(row) + "\n" for row in [header, *rows]))
    return path


def plink_kinship(x: Array, folder: Path) -> Path:
    people = [f"0 {name} 0 0 0 -9" for name in sample_ids(len(x))]
    calls = (" ".join(["A A", "A G", "G G"][int(call)] for call in variant) for variant in x.T)
    (folder / "g.tfam").write_text("\n".join(people) + "\n")
    (folder / "g.tped").write_text(
        "".join(f"1 v{j} 0 {j + 1} {row}\n" for j, row in enumerate(calls))
    )
    command = ["plink2", "--tfile", "g", "--make-rel", "square", "--out", "g"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "g.rel"


def comparisons(x: Array, y: Array, terms: Array, folder: Path) -> Iterator[Comparison]:
    rng = np.random.default_rng(2)
    counts = rng.poisson(np.exp(3 + y / 2) * rng.lognormal(0, 0.4, (len(y), 1))).astype(float)
    scores = normal_scores(log_counts(counts))
    yield ["--normalise", "rank"], counts, (x, normal_scores(counts), terms)
    yield ["--normalise", "counts"], counts, (x, log_counts(counts), terms)
    yield ["--normalise", "counts,rank"], counts, (x, scores, terms)

    with_ancestry = np.c_[terms, linalg.svd(genotypes.standardised(x))[0][:, :3]]
    yield ["--ancestry", 3], y, (x, y, with_ancestry)
    hidden = hidden_factors(y, terms)
    yield ["--hidden", "auto"], y, (x, y, np.c_[terms, hidden])
    yield ["--hidden", 1], y, (x, y, np.c_[terms, hidden[:, :1]])

    def whitened(related: Array, y: Array, terms: Array) -> tuple[Array, Array, Array]:
        root = whitener(related, y, terms)
        return root @ x, root @ y, terms

    family = np.arange(len(y))[:, None] // SIBLINGS
    families = write(folder / "families.tsv", "family", family)
    yield ["--related", families], y, whitened((family == family.T).astype(float), y, terms)
    yield ["--related", "genotypes"], y, whitened(kinship(x), y, terms)
    theirs = plink_kinship(x, folder)
    # PLINK takes a variant's variance to be what Hardy and Weinberg give for its frequency.
    frequency = x.mean(0) / 2
    rescaled = genotypes.standardised(x) * x.std(0) / np.sqrt(2 * frequency * (1 - frequency))
    np.testing.assert_allclose(np.loadtxt(theirs), rescaled @ rescaled.T / x.shape[1], atol=1e-5)
    yield ["--related", theirs], y, whitened(np.loadtxt(theirs), y, terms)

    flags = "--normalise counts,rank --ancestry 3 --hidden auto --related genotypes"
    everything = np.c_[with_ancestry, hidden_factors(scores, with_ancestry)]
    yield [*flags.split()], counts, whitened(kinship(x), scores, everything)


def study(genes: int) -> tuple[Array, Array, Array]:
    """Siblings, with two adjusters, two hidden factors, an effect on each gene, and some edges."""
    rng, n = np.random.default_rng(1), FAMILIES * SIBLINGS
    x, terms = genotypes.in_sibships(rng, FAMILIES, SIBLINGS, VARIANTS), rng.normal(size=(n, 2))
    noise = rng.normal(size=(n, genes)) + rng.normal(size=(FAMILIES, genes)).repeat(SIBLINGS, 0)
    noise[:, 1::2] += noise[:, ::2]
    shared = np.c_[terms, rng.normal(size=(n, 2))] @ rng.normal(size=(4, genes))
    return x, (2.5 * x[:, :genes] + shared + noise) / 3, terms


def estimates(
    amcr: str, data: tuple[Array, Array, Array], flags: list[object], folder: Path
) -> Array:
    for name, values in zip("xyz", data):
        write(folder / f"{name}.tsv", name, values)
    results = fit_folder(amcr, folder, "--adjust", folder / "z.tsv", *flags)
    p, q = data[0].shape[1], data[1].shape[1]
    tables = [("coefficients", "beta", p), ("coefficients", "std_error", p), ("gamma", "gamma", q)]
    return np.vstack(
        [dense(results / f"{name}.tsv", column, (rows, q)) for name, column, rows in tables]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary")
    amcr = parser.parse_args().amcr
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # With fewer responses than samples and with more, the components are found in different ways.
        for genes, preset in (60, "paper"), (160, "default"):
            x, y, terms = study(genes)
            for flags, responses, remedied in comparisons(x, y, terms, folder):
                ours = estimates(amcr, (x, responses, terms), ["--preset", preset, *flags], folder)
                theirs = estimates(amcr, remedied, ["--preset", preset], folder)
                entries, gap = np.count_nonzero(theirs), np.abs(ours - theirs).max()
                print(f"{preset},", *flags, f"- {entries} values, at most {gap:.1e} apart")
                if entries < genes or not gap <= TOLERANCE:
                    sys.exit("amcr's remedy differs from NumPy's")


if __name__ == "__main__":
    main()
