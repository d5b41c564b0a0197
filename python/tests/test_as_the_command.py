"""The package gives the command's tables, and holds the command."""

import inspect
import shutil
import socket
import sys
import threading
from pathlib import Path

import amcr
import pandas as pd
import pytest
from amcr import _native
from conftest import DATA, EXAMPLE, assert_has_the_tables_of, command, read

pytestmark = pytest.mark.filterwarnings("ignore::amcr.AmcrWarning")


def test_every_setting_of_the_engine_is_a_parameter():
    parameters = {*inspect.signature(amcr.fit).parameters, *inspect.signature(amcr.work).parameters}
    names = {name.rstrip("_") for name in parameters} - {"progress", "others"}
    assert names == set(_native.settings())


@pytest.mark.parametrize(
    ("settings", "flags"),
    [({}, []), ({"fix": True, "fdr": 0.05, "modules": True}, ["--fix", "--fdr=0.05", "--modules"])],
)
def test_gbm_with_its_rows_in_another_order(tmp_path, settings, flags):
    x, y = (next((DATA / "gbm").glob(f"{name}.tsv*")) for name in "xy")
    command("fit", "--x", x, "--y", y, "--out", tmp_path, *flags)
    frames = [
        read(path, index_col=0).sample(frac=1, random_state=i) for i, path in enumerate([x, y])
    ]
    assert_has_the_tables_of(amcr.fit(*frames, **settings), tmp_path)


def test_geuvadis_gives_its_loci_from_a_file_and_frames(tmp_path):
    shutil.unpack_archive("/usr/share/doc/qtltools/examples/examples.tar.xz", tmp_path)
    x, y = tmp_path / "genotypes.chr22.vcf.gz", tmp_path / "genes.50percent.chr22.bed.gz"
    adjust, out = tmp_path / "genes.covariates.pc50.txt.gz", tmp_path / "out"
    flags = "--adjust", adjust, "--normalise=rank", "--cis-only"
    command("fit", "--x", x, "--y", y, *flags, "--out", out)
    bed = read(y, index_col=3)
    positions = pd.DataFrame(
        {"chr": bed["#chr"], "start": bed["start"] + 1, "end": bed["end"], "strand": bed["strand"]}
    )
    genes = bed.iloc[:, 5:].T
    result = amcr.fit(x, genes, adjust, normalise="rank", cis_only=True, y_positions=positions)
    assert_has_the_tables_of(result, out)
    assert (result.cis["q_value"] <= 0.05).sum() >= 300
    assert len(result.plot("manhattan").collections[0].get_offsets()) == len(result.cis)


@pytest.mark.parametrize(
    "settings",
    [
        {"preset": "paper", "lambda_": (5, 2), "lambda_init": [30, 30], "rule": "either"},
        {"method": "sep", "top_x": 40, "top_y": 20, "min_maf": 0.1, "missing": "drop"},
        {"method": "alt", "lambda": (0.1, 0.1)},
        {"tune": "cv", "folds": 3, "stability": 2, "seed": 7, "rounds": 1, "precision": True},
        {"normalise": "rank", "ancestry": 1, "hidden": 1, "related": "genotypes", "min_mac": 3},
    ],
)
def test_a_setting_does_what_its_flag_does(tmp_path, example, settings):
    def flag(name, value):
        text = ",".join(map(str, value)) if isinstance(value, (list, tuple)) else value
        return f"--{name.rstrip('_').replace('_', '-')}" + ("" if value is True else f"={text}")

    flags = [flag(*setting) for setting in settings.items()]
    command("fit", "--x", EXAMPLE[0], "--y", EXAMPLE[1], "--out", tmp_path, *flags)
    result = amcr.fit(*example, **settings)
    assert_has_the_tables_of(result, tmp_path)
    assert result.summary["settings"] == amcr.load(tmp_path).summary["settings"]


def test_the_installed_command_runs_local_workers(tmp_path, example_folder):
    flags = "--x", EXAMPLE[0], "--y", EXAMPLE[1], "--out", tmp_path, "--workers", 2
    command("fit", *flags, program=Path(sys.executable).with_name("amcr"))
    result = amcr.load(tmp_path)
    assert_has_the_tables_of(result, example_folder)
    assert "embedded" not in result.summary["workers"]


def test_a_fit_starts_local_workers(example, example_folder):
    result = amcr.fit(*example, workers=2)
    assert_has_the_tables_of(result, example_folder)
    assert "embedded" not in result.summary["workers"]


@pytest.mark.parametrize("is_the_binary", [True, False])
def test_a_fit_coordinates_a_cluster(tmp_path, example, example_folder, is_the_binary):
    with socket.socket() as reservation:
        reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reservation.bind(("127.0.0.1", 0))
        address, key = f"127.0.0.1:{reservation.getsockname()[1]}", tmp_path / "job.key"
        ended = []

        def work():
            if is_the_binary:
                ended.append(command("worker", "--connect", address, "--key", key, "--wait=60"))
            else:
                ended.append(amcr.work(address, key, wait=60))

        worker = threading.Thread(target=work)
        worker.start()
        result = amcr.fit(*example, listen=address, key=key, wait=60, linger=0)
        worker.join()
    assert ended
    assert_has_the_tables_of(result, example_folder)
