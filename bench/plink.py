"""Writes PLINK genotypes with linkage, and responses with three effects each and a chain of errors."""

import sys
from pathlib import Path

import numpy as np


def main() -> None:
    folder, (n, p, q) = Path(sys.argv[1]), map(int, sys.argv[2:])
    rng = np.random.default_rng(1)
    genotypes, latent = np.zeros((p, n), np.uint8), rng.random((2, n))
    for j, frequency in enumerate(rng.uniform(0.05, 0.5, p)):
        latent = np.where(rng.random((2, n)) < 0.2, rng.random((2, n)), latent)
        genotypes[j] = (latent < frequency).sum(0)

    y = rng.standard_normal((q, n))
    for k in range(1, q):
        y[k] = 0.5 * y[k - 1] + np.sqrt(0.75) * y[k]
    for _ in range(3):
        y += rng.uniform(-1, 1, (q, 1)) * genotypes[rng.integers(p, size=q)]

    codes = np.pad(np.array([3, 2, 0], np.uint8)[genotypes], ((0, 0), (0, -n % 4)))
    packed = codes[:, 0::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6
    folder.mkdir(exist_ok=True)
    (folder / "x.bed").write_bytes(b"\x6c\x1b\x01" + packed.tobytes())
    (folder / "x.bim").write_text("".join(f"1\tsnp{j}\t0\t{j + 1}\tA\tG\n" for j in range(p)))
    (folder / "x.fam").write_text("".join(f"s{i} s{i} 0 0 0 -9\n" for i in range(n)))
    lines = ["\t".join(["gene", *(f"s{i}" for i in range(n))])]
    lines += ["\t".join([f"gene{k}", *(f"{v:.6g}" for v in row)]) for k, row in enumerate(y)]
    (folder / "y.tsv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
