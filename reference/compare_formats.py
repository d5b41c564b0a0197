"""Has zstd, xz, bzip2, bcftools, pandas and anndata write their formats. Each file must give amcr
the same names and values as plain text does, to the last bit.

Usage: compare_formats.py AMCR
"""

import gzip
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from itertools import islice
from pathlib import Path
from typing import Any

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

AMCR = Path(sys.argv[1]).resolve()
EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
GEUVADIS = Path("/usr/share/doc/qtltools/examples/examples.tar.xz")
TABLES = "coefficients.tsv", "edges.tsv", "gamma.tsv", "responses.tsv", "covariates.tsv"
# Enough for a few effects, and quick in a debug build.
VARIANTS, GENES = 6000, 12


def shell(command: str) -> None:
    subprocess.run(["bash", "-eo", "pipefail", "-c", command], check=True)


def amcr(arguments: str, code: int = 0) -> str:
    done = subprocess.run([AMCR, *arguments.split()], capture_output=True, text=True, check=False)
    assert done.returncode == code, f"amcr {arguments}\n{done.stderr}"
    return done.stderr


def fit(arguments: str) -> tuple[Any, list[str]]:
    """The digests of what was read, and the tables."""
    amcr(f"fit --quiet --force --threads 1 --out out {arguments}")
    digests = json.loads(Path("out/summary.json").read_text())["input_digests"]
    return digests, [Path("out", table).read_text() for table in TABLES]


def assert_same(arguments: str, plain: str, *others: str) -> None:
    """Each of the files takes the place of {} in turn."""
    expected = fit(arguments.format(plain))
    for other in others:
        assert fit(arguments.format(other)) == expected, f"{other} differs from {plain}"
    print(f"as {plain}: {', '.join(others)}")


def compression() -> None:
    programs = {
        "fast.zst": "zstd",
        "best.zst": "zstd --ultra -22",
        "frames.zst": "split -b 3000 --filter=zstd",
        "parallel.zst": "pzstd -q -c",
        "best.xz": "xz -9e --check=sha256",
        "blocks.xz": "xz -T2 -0 --block-size=3000",
        "streams.xz": "split -b 3000 --filter='xz -0'",
        "best.bz2": "bzip2",
        "streams.bz2": "split -b 3000 --filter=bzip2",
    }
    for name, program in programs.items():
        shell(f"cat y.tsv | {program} >{name}")
        Path("cut").write_bytes(Path(name).read_bytes()[:-3])
        assert "truncated" in amcr("inspect cut", code=2), name
    assert_same("--x x.tsv --y {}", "y.tsv", *programs)


def bcf(x: pd.DataFrame) -> None:
    """With what GEUVADIS lacks: dosages, gaps, haploid calls, and alleles that need 16 bits."""
    random = np.random.default_rng(1)
    lines = ["##fileformat=VCFv4.2", "##contig=<ID=2>", "##contig=<ID=1>"]
    lines.append('##INFO=<ID=AF,Number=1,Type=Float,Description="">')
    for key, kind in [("PL", "Integer"), ("GP", "Float"), ("DS", "Float"), ("GT", "String")]:
        number = {"DS": "A", "GT": 1}.get(key, "G")
        lines.append(f'##FORMAT=<ID={key},Number={number},Type={kind},Description="">')
    lines.append("\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *x.index]))
    many = ",".join("G" * length for length in range(1, 71))
    for j, name in enumerate(x):
        alt, fields, by_copies = [
            ("G", "GT", ["0/0", "0|1", "1/1"]),
            ("G", "GT:PL:DS", ["0/0:0,9,300:0.013", "0/1:.:0.98765", "1/1:.:."]),
            ("G", "GT", ["0", "1", "1/1"]),
            ("G,TA", "GT:DS", ["0/0:0,0", "1/2:0.9,1.1", "2/2"]),
            ("G", "GP", ["1,0,0", "0.1,0.8,0.1", "0,1e-05,0.99999"]),
            (many if j == 5 else "G", "GT", ["0/0", "0/1", "70/1" if j == 5 else "0/1/1"]),
        ][j % 6]
        calls = ["." if random.random() < 0.02 else by_copies[copies] for copies in x[name]]
        site = f"{1 + j // 30}\t{100 + j}\t{name}\tA\t{alt}\t9\tPASS\tAF=0.5\t{fields}"
        lines.append("\t".join([site, *calls]))
    Path("x.vcf").write_text("\n".join(lines) + "\n")
    shell("bcftools view -Ob -o x.bcf x.vcf; bcftools view -Ou x.vcf >plain.bcf")
    shell("bcftools annotate -x INFO/AF,FORMAT/PL -Ob -o renumbered.bcf x.bcf")
    assert_same("--x {} --y y.tsv", "x.vcf", "x.bcf", "plain.bcf", "renumbered.bcf")
    assert_same("--x {} --y y.tsv --vcf-field GT --haploid double", "x.vcf", "x.bcf")


def parquet(x: pd.DataFrame, y: pd.DataFrame) -> None:
    y.to_parquet("y.parquet")
    y.rename_axis(None).to_parquet("unnamed.parquet", compression="zstd", row_group_size=70)
    y.T.to_parquet("transposed.parquet", compression="gzip", data_page_version="2.0")
    y.reset_index().to_parquet("column.parquet", compression=None, use_dictionary=False)
    y.reset_index().sample(frac=1, random_state=1).to_parquet("shuffled.parquet")
    names = "y", "unnamed", "transposed", "column", "shuffled"
    assert_same("--x x.tsv --y {}", "y.tsv", *(f"{name}.parquet" for name in names))

    types = ["int8", "uint64", "float32", "Int16"]
    typed = x.astype({name: types[j % 4] for j, name in enumerate(x)})
    typed.iloc[5, 2], typed.iloc[6, 3] = np.nan, pd.NA
    batch = pd.Categorical(np.resize(["early", "late", "last"], len(x)))
    adjust = pd.DataFrame({"batch": batch, "treated": np.arange(len(x)) % 2 == 0}, index=x.index)
    donors = pd.DataFrame({"sample": x.index, "donor": [f"d{i // 2}" for i in range(len(x))]})
    for name, frame in {"typed": typed, "adjust": adjust, "donors": donors}.items():
        frame.to_parquet(f"{name}.parquet")
        frame.to_csv(f"{name}.csv", index=name != "donors")
    assert_same(
        "--x typed.{0} --y y.tsv --adjust adjust.{0} --related donors.{0}", "csv", "parquet"
    )

    y.to_parquet("brotli.parquet", compression="brotli")
    assert "gzip or zstd" in amcr("inspect brotli.parquet", code=2)


def h5ad(x: pd.DataFrame, y: pd.DataFrame) -> None:
    anndata.AnnData(y).write_h5ad("y.h5ad")
    anndata.AnnData(y).write_h5ad("gzip.h5ad", compression="gzip")
    anndata.AnnData(y).write_h5ad("lzf.h5ad", compression="lzf")
    layered = anndata.AnnData(y * 2, layers={"wanted": sparse.csr_matrix(y)})
    layered.raw = anndata.AnnData(y)
    layered.write_h5ad("layers.h5ad")
    layered[:, :3].copy().write_h5ad("subset.h5ad")
    layers = "layers.h5ad --layer y=wanted", "subset.h5ad --layer raw"
    assert_same("--x x.tsv --y {}", "y.tsv", "y.h5ad", "gzip.h5ad", "lzf.h5ad", *layers)
    assert "it has wanted, X, raw" in amcr("inspect layers.h5ad --layer other", code=2)

    anndata.settings.allow_write_nullable_strings = True
    matrices = {
        "csr.h5ad": sparse.csr_matrix(x.astype("float32")),
        "csc.h5ad": sparse.csc_matrix(x.astype("int64")),
        "bytes.h5ad": x.to_numpy("uint8"),
    }
    for name, matrix in matrices.items():
        data = anndata.AnnData(matrix, obs=x[[]], var=x.T[[]])
        if name == "bytes.h5ad":
            data.obs.index = data.obs.index.astype("string")
        data.write_h5ad(name, compression="gzip" if name == "csc.h5ad" else None)
    assert_same("--x {} --y y.tsv", "x.tsv", *matrices)


def geuvadis() -> None:
    with tarfile.open(GEUVADIS) as archive:
        archive.extractall(filter="data")
    with gzip.open("genotypes.chr22.vcf.gz", "rt") as text:
        lines = list(islice(text, VARIANTS))
    Path("all.vcf").write_text("".join(lines))
    bed = pd.read_csv("genes.50percent.chr22.bed.gz", sep="\t", nrows=GENES)
    bed.to_csv("genes.bed", sep="\t", index=False)
    bed.to_parquet("qtltools.parquet")
    bed = bed.drop(columns=bed.columns[4:6])
    bed.to_csv("tensorqtl.bed", sep="\t", index=False)
    bed.to_parquet("tensorqtl.parquet")
    bed.set_index(bed.columns[3]).to_parquet("indexed.parquet")

    header = [line for line in lines if line.startswith("#")]
    samples, random = header[-1].split()[9:], np.random.default_rng(1)
    for i, part in enumerate(np.array_split(np.arange(len(header), len(lines)), 3)):
        Path(f"{i}.vcf").write_text("".join(header + [lines[at] for at in part]))
        Path(f"{i}.ids").write_text("\n".join(random.permutation(samples)))
    shell("""
        for name in all 0 1 2; do bcftools view -Oz -o $name.vcf.gz $name.vcf; bcftools index $name.vcf.gz; done
        bcftools view -Ob -o all.bcf all.vcf.gz
        bcftools view -S 0.ids 0.vcf.gz | zstd >0.vcf.zst
        bcftools view -S 1.ids -Ob -o 1.bcf 1.vcf.gz
        bcftools view -S 2.ids -Ob -o 2.bcf 2.vcf.gz
        plink2 --silent --memory 1024 --threads 1 --bcf 2.bcf --make-bed --out 2
        xz 2.bim; bzip2 2.fam; zstd -q genes.bed
    """)
    assert_same("--x {} --y genes.bed --loci", "all.vcf.gz", "all.bcf", "0.vcf.zst 1.bcf 2.bed")
    effects = len(Path("out/coefficients.tsv").read_text().splitlines()) - 1
    assert effects > 0
    print(f"  with {effects} effects")
    first = "--x 0.vcf --loci --cis-only --y {}"
    located = "tensorqtl.bed --y-positions genes.bed.zst --x-positions all.bcf"
    assert_same(first, "genes.bed", "qtltools.parquet", located)
    assert_same(first, "tensorqtl.bed", "tensorqtl.parquet", "indexed.parquet")


def main() -> None:
    x, y = (
        pd.read_csv(EXAMPLES / name, sep="\t", index_col=0, float_precision="round_trip")
        for name in ("x.tsv", "y.tsv")
    )
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        x.to_csv("x.tsv", sep="\t")
        y.to_csv("y.tsv", sep="\t")
        compression()
        bcf(x)
        parquet(x, y)
        h5ad(x, y)
        geuvadis()


if __name__ == "__main__":
    main()
