"""Damages small files of the binary formats at seeded places. amcr must read or refuse each, soon,
in little memory and without a panic. It must refuse each that is cut short.

Usage: damage_formats.py AMCR [TRIALS_A_FILE]
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

AMCR = Path(sys.argv[1]).resolve()
TRIALS = int(sys.argv[2]) if len(sys.argv) > 2 else 60
MEMORY, SECONDS = 400 << 20, 10
# The largest lengths, as fixed and as variable-length integers.
CLAIMS = b"\xff\xff\xff\x7f", b"\xff" * 8, b"\xfe\xff\xff\xff\x07", b"\0\0\0\x40"
VCF = (
    """##fileformat=VCFv4.2
##contig=<ID=1>
##FORMAT=<ID=GT,Number=1,Type=String,Description="">
##FORMAT=<ID=DS,Number=A,Type=Float,Description="">
#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c
"""
    + 8 * "1 5 . A G,T . . . GT:DS 0/1:0.9,0 2:. ./.\n"
)


def write_files() -> None:
    values = np.random.default_rng(1).poisson(1, (12, 3)) / 2
    frame = pd.DataFrame(values, index=[f"s{i}" for i in range(12)], columns=["a", "b", "c"])
    anndata.AnnData(frame).write_h5ad("dense.h5ad")
    data = anndata.AnnData(sparse.csr_matrix(values), obs=frame[[]])
    data.write_h5ad("sparse.h5ad", compression="gzip")
    frame = frame.assign(b=range(12), c=values[:, 2] > 0)
    frame.to_parquet("snappy.parquet", store_schema=False)
    frame.to_parquet("plain.parquet", compression=None, store_schema=False, row_group_size=8)
    frame.to_parquet(
        "zstd.parquet", compression="zstd", store_schema=False, data_page_version="2.0"
    )
    text = VCF.replace(" ", "\t").encode()
    programs = {
        "plain.bcf": "bcftools view --no-version -Ou",
        "x.vcf.zst": "zstd",
        "x.vcf.xz": "xz -0",
        "x.vcf.bz2": "bzip2",
    }
    for name, program in programs.items():
        done = subprocess.run(program.split(), input=text, capture_output=True, check=True)
        Path(name).write_bytes(done.stdout)


def damaged(whole: bytes, chance: random.Random) -> bytes:
    """HDF5 is mostly padding, so the place is at or after a byte that is not zero."""
    while not whole[at := chance.randrange(len(whole))]:
        pass
    at += chance.choice([0, 0, 0, 1, 2, 3])
    new = chance.choice([chance.randbytes(1), chance.randbytes(1), chance.choice(CLAIMS)])
    return (whole[:at] + new + whole[at + len(new) :])[: len(whole)]


def inspect(content: bytes) -> tuple[int, str]:
    Path("damaged").write_bytes(content)
    limited = ["prlimit", f"--as={MEMORY}", str(AMCR), "inspect", "damaged"]
    done = subprocess.run(limited, capture_output=True, timeout=SECONDS, check=False)
    return done.returncode, done.stderr.decode(errors="replace")


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_files()
        for path in sorted(Path().iterdir()):
            whole, chance, refused = path.read_bytes(), random.Random(path.name), 0
            assert inspect(whole)[0] == 0, path
            for cut in (20, len(whole) // 2, len(whole) - 1):
                code, message = inspect(whole[:cut])
                assert code == 2 and "truncated" in message, f"{path}, {cut} bytes: {message}"
            for trial in range(TRIALS):
                code, message = inspect(damaged(whole, chance))
                refused += code == 2
                if code not in (0, 2) or "panicked" in message:
                    failures += 1
                    print(f"{path}, trial {trial}: exit {code}\n{message}")
            print(f"{path}: {refused} of {TRIALS} damaged copies refused")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
