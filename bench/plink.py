"""Writes PLINK genotypes in linked blocks, adjusters, and responses with three effects each and a
chain of errors."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

BLOCK = 20
VALUES_AT_ONCE = 4_000_000


def linked(rng: np.random.Generator, n: int, blocks: int) -> NDArray[np.uint8]:
    """From one variant to the next, a fifth of the haplotypes are drawn anew."""
    shape = (blocks, 2, n)
    genotypes, latent = np.zeros((blocks, BLOCK, n), np.uint8), rng.random(shape, np.float32)
    for j in range(BLOCK):
        fresh = 5 * rng.random(shape, np.float32)
        latent = np.where(fresh < 1, fresh, latent)
        frequencies = rng.uniform(0.05, 0.5, (blocks, 1, 1)).astype(np.float32)
        genotypes[:, j] = (latent < frequencies).sum(1, np.uint8)
    return genotypes.reshape(-1, n)


def packed(genotypes: NDArray[np.uint8]) -> bytes:
    padding = ((0, 0), (0, -genotypes.shape[1] % 4))
    codes = np.pad(np.array([3, 2, 0], np.uint8)[genotypes], padding)
    quarters = codes[:, 0::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6
    return bytes(quarters.tobytes())


def write_table(path: Path, prefix: str, values: NDArray[np.float64]) -> None:
    with path.open("w") as table:
        print("id", *(f"s{i}" for i in range(values.shape[1])), sep="\t", file=table)
        for k, row in enumerate(values):
            print(f"{prefix}{k}" + ("\t%.6g" * len(row)) % tuple(row), file=table)


def main() -> None:
    folder, (n, p, q, adjusters) = Path(sys.argv[1]), map(int, sys.argv[2:])
    folder.mkdir(exist_ok=True)
    rng = np.random.default_rng(1)
    y, terms = rng.standard_normal((q, n)), rng.standard_normal((adjusters, n))
    for k in range(1, q):
        y[k] = 0.5 * y[k - 1] + np.sqrt(0.75) * y[k]
    y += 0.2 * rng.standard_normal((q, adjusters)) @ terms

    causes, sizes = rng.integers(p, size=(q, 3)), rng.uniform(-1, 1, (q, 3))
    at_once = BLOCK * max(1, VALUES_AT_ONCE // n // BLOCK)
    with (folder / "x.bed").open("wb") as bed:
        bed.write(b"\x6c\x1b\x01")
        for first in range(0, p, at_once):
            genotypes = linked(rng, n, at_once // BLOCK)[: p - first]
            for k, effect in np.argwhere((first <= causes) & (causes < first + at_once)):
                y[k] += sizes[k, effect] * genotypes[causes[k, effect] - first]
            bed.write(packed(genotypes))

    (folder / "x.bim").write_text("".join(f"1\tsnp{j}\t0\t{j + 1}\tA\tG\n" for j in range(p)))
    (folder / "x.fam").write_text("".join(f"s{i} s{i} 0 0 0 -9\n" for i in range(n)))
    write_table(folder / "y.tsv", "gene", y)
    write_table(folder / "adjust.tsv", "term", terms)


if __name__ == "__main__":
    main()
