"""The tarball, unpacked and used as the README says."""

import json
import subprocess

from conftest import PROJECT


def test_tarball_installs_a_working_program_with_its_manual(amcr, tmp_path):
    def run(*command, cwd=tmp_path):
        return subprocess.run(
            command, cwd=cwd, check=True, text=True, stdout=subprocess.PIPE
        ).stdout

    tarball = run(PROJECT / "packaging/tarball", "--binary", amcr, "--out", tmp_path).strip()
    run("sha256sum", "--check", f"{tarball}.sha256")
    prefix = tmp_path / "prefix"
    prefix.mkdir()
    run("tar", "-xzf", tarball, "--strip-components=1", "-C", prefix)

    examples = prefix / "share/doc/amcr/examples"
    inputs = ["--x", examples / "x.tsv", "--y", examples / "y.tsv"]
    run("env", "-i", prefix / "bin/amcr", "fit", *inputs, "--out", "results", "--workers", "2")
    assert json.loads((tmp_path / "results/summary.json").read_text())["counts"]["edges"] > 0

    assert "--workers" in run("man", "-M", prefix / "share/man", "amcr-fit")
    complete = """source prefix/share/bash-completion/completions/amcr
        COMP_WORDS=(amcr fit --stab) COMP_CWORD=2
        _amcr amcr --stab fit; echo "${COMPREPLY[@]}" """
    assert run("bash", "-c", complete).split() == ["--stability"]
