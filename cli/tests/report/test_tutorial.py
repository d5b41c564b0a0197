"""docs/tutorial.md, run as it is written."""

import os
import re
import subprocess
import sys

import pytest
from conftest import PROJECT

INTERPRETERS = {"sh": ["bash", "-e"], "python": [sys.executable], "r": ["Rscript"]}
# A figure, and not part of a name.
FIGURE = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?!\w)")


def figures(text):
    return [float(figure.replace(",", "")) for figure in FIGURE.findall(text)]


def test_every_block_runs_and_prints_what_is_shown(amcr, tmp_path):
    text = (PROJECT / "docs/tutorial.md").read_text()
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    assert {language for language, _ in blocks} == {*INTERPRETERS, "text"}
    (tmp_path / "amcr").symlink_to(amcr)
    folder = tmp_path / "empty"
    folder.mkdir()
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}

    printed = ""
    for language, block in blocks:
        if language == "text":
            assert FIGURE.sub("#", printed) == FIGURE.sub("#", block)
            # A borderline entry or two may differ between kinds of CPU.
            assert figures(printed) == pytest.approx(figures(block), rel=0.06)
        else:
            (tmp_path / "block").write_text(block)
            command = [*INTERPRETERS[language], tmp_path / "block"]
            printed = subprocess.check_output(command, cwd=folder, env=environment, text=True)
