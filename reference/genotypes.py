"""Draws genotypes with the flaws and features of real ones. Samples are rows."""

import numpy as np
from estimators import Array
from numpy.random import Generator


def unlinked(rng: Generator, n: int, p: int) -> Array:
    return rng.binomial(2, rng.uniform(0.1, 0.5, p), (n, p)).astype(float)


def in_blocks(rng: Generator, n: int, p: int, block: int = 20) -> Array:
    """Each block has a few haplotypes, which every sample copies with some errors."""
    blocks = []
    for _ in range(p // block):
        haplotypes = rng.random((8, block)) < rng.uniform(0.15, 0.5, block)
        copies = haplotypes[rng.integers(8, size=(2, n))]
        blocks.append((copies ^ (rng.random(copies.shape) < 0.06)).sum(0))
    return np.hstack(blocks).astype(float)


def in_sibships(rng: Generator, families: int, size: int, p: int) -> Array:
    """Each child takes one of the two alleles of each parent."""
    parents = rng.random((families, 1, 2, 2, p)) < rng.uniform(0.1, 0.5, p)
    first = rng.random((families, size, 2, p)) < 0.5
    inherited = np.where(first, parents[:, :, :, 0], parents[:, :, :, 1])
    return inherited.sum(2).reshape(families * size, p).astype(float)


def standardised(values: Array) -> Array:
    return (values - values.mean(0)) / values.std(0)
