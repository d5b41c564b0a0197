"""What the yeast cross on ethanol says of the tests and the modules."""

import csv
import gzip
import math
import random
from collections import defaultdict
from pathlib import Path


def rows(path: Path) -> list[list[str]]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        return list(csv.reader(lines, delimiter="\t"))


def groups(path: Path, among: set[str]) -> list[set[str]]:
    """From a table of genes and their labels."""
    found = defaultdict(set)
    for gene, label, *_ in rows(path)[1:]:
        if gene in among:
            found[label].add(gene)
    return list(found.values())


def recovered(modules_file: Path, complexes_file: Path, genes: set[str]) -> int:
    """Complexes of three or more genes that a module holds beyond chance, by Bonferroni's rule."""
    modules = groups(modules_file, genes)
    complexes = [members for members in groups(complexes_file, genes) if len(members) >= 3]

    def by_chance(a: set[str], b: set[str]) -> float:
        shared = range(len(a & b), len(a) + 1)
        ways = sum(math.comb(len(b), k) * math.comb(len(genes - b), len(a) - k) for k in shared)
        return ways / math.comb(len(genes), len(a))

    level = 0.05 / len(modules) / len(complexes)
    return sum(any(a & b and by_chance(a, b) < level for b in modules) for a in complexes)


def shuffle_half(y: Path, shuffled: Path, seed: int) -> set[str]:
    """Gives a random half of the genes to other samples, all together, and names that half."""
    rng, (header, *samples) = random.Random(seed), rows(y)
    half = set(rng.sample(header[1:], (len(header) - 1) // 2))
    others = rng.sample(samples, len(samples))
    mixed = [
        [theirs if gene in half else own for gene, own, theirs in zip(header, sample, other)]
        for sample, other in zip(samples, others)
    ]
    shuffled.write_text("".join("\t".join(row) + "\n" for row in [header, *mixed]))
    return half
