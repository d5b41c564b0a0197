"""The tests run on the installed package, beside the binary in $AMCR."""

import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

PROJECT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("AMCR_DATA", PROJECT / "../shared/data"))
EXAMPLE = PROJECT / "examples/x.tsv", PROJECT / "examples/y.tsv"


def read(path, **more):
    return pd.read_csv(path, sep="\t", float_precision="round_trip", **more)


def command(*arguments, program=None):
    program = program or os.environ["AMCR"]
    subprocess.run([program, *map(str, arguments), "--quiet"], check=True, capture_output=True)


def assert_has_the_tables_of(result, folder):
    assert sorted(result.tables) == sorted(path.stem for path in folder.glob("*.tsv"))
    assert len(result.coefficients) > 0
    for name in result.tables:
        ours = getattr(result, name)
        texts = {column: object for column in ours if ours[column].dtype.kind not in "if"}
        theirs = read(folder / f"{name}.tsv", dtype=texts)
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True, check_dtype=False, obj=name)


@pytest.fixture
def example():
    return [read(path, index_col=0) for path in EXAMPLE]


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "results"
    command("fit", "--x", EXAMPLE[0], "--y", EXAMPLE[1], "--out", folder)
    return folder
