"""The GEUVADIS study of Debian's qtltools-example, as files and as matrices."""

import gzip
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
from estimators import Array
from scipy import linalg, stats

ARCHIVE = Path("/usr/share/doc/qtltools/examples/examples.tar.xz")
WINDOW = 1_000_000


class Geuvadis:
    def __init__(self, amcr: str, folder: Path) -> None:
        with tarfile.open(ARCHIVE) as archive:
            archive.extractall(folder, filter="data")
        self.amcr, self.folder = amcr, folder
        self.vcf = folder / "genotypes.chr22.vcf.gz"
        self.covariates_file = folder / "genes.covariates.pc50.txt.gz"
        bed = pd.read_csv(folder / "genes.50percent.chr22.bed.gz", sep="\t")
        self.genes, self.samples = bed.iloc[:, :6], list(bed.columns[6:])
        self.expression = bed[self.samples].to_numpy()
        covariates = pd.read_csv(self.covariates_file, sep=" ", index_col=0)
        self.covariates = covariates[self.samples].to_numpy().T
        self.variants, self.positions, self.x = self.read_genotypes()

    def read_genotypes(self) -> tuple[Array, Array, Array]:
        with gzip.open(self.vcf, "rt") as lines:
            header, *rows = (line.rstrip().split("\t", 9) for line in lines if line[:2] != "##")
        assert header[9].split("\t") == self.samples
        calls = np.array([np.frombuffer(row[9].encode(), np.uint8) for row in rows])
        copies = (calls[:, 0::4] == ord("1")).astype(float) + (calls[:, 2::4] == ord("1"))
        return np.array([row[2] for row in rows]), np.array([int(row[1]) for row in rows]), copies

    def window(self, gene: int) -> Array:
        return np.flatnonzero(np.abs(self.positions - self.genes["end"][gene]) <= WINDOW)

    def normal_scores(self, gene: int) -> Array:
        return stats.norm.ppf(stats.rankdata(self.expression[gene]) / (len(self.samples) + 1))

    def adjuster(self) -> Array:
        """Takes a variable to as many centred values as the covariates leave samples."""
        left = linalg.null_space(np.column_stack([np.ones(len(self.samples)), self.covariates]).T)
        return linalg.helmert(left.shape[1] + 1).T @ left.T

    def fit(self, expression: Array, *flags: str) -> Path:
        """With one row of `expression` for each of the first genes."""
        bed, out = self.folder / "y.bed", self.folder / "results"
        values = pd.DataFrame(expression, columns=self.samples)
        self.genes.join(values, how="inner").to_csv(bed, sep="\t", index=False)
        files = "--x", self.vcf, "--y", bed, "--adjust", self.covariates_file, "--out", out
        command = [self.amcr, "fit", *map(str, files), "--force", "--loci", "--cis-only", *flags]
        subprocess.run(command, check=True, capture_output=True)
        return out
