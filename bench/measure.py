"""Runs amcr and its peers, each on one thread, and takes their time and memory."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent


class Missing(Exception):
    """Something that a benchmark needs, and how to get it."""


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    # Of the largest of its processes.
    gigabytes: float
    folder: Path
    summary: dict[str, Any]


@dataclass
class Bench:
    amcr: Path
    scratch: Path

    def simulate(self, model: str, **sizes: int) -> Path:
        folder = self.scratch / "-".join([model, *map(str, sizes.values())])
        if not folder.exists():
            flags = [f"--{name}={size}" for name, size in sizes.items()]
            command = [self.amcr, "simulate", "--model", model, "--seed=1", "--out", folder, *flags]
            subprocess.run([str(part) for part in command], check=True, capture_output=True)
        return folder

    def start_fit(self, x: Path, y: Path, *flags: str) -> "Fit":
        out = self.scratch / "results"
        shutil.rmtree(out, ignore_errors=True)
        command = [self.amcr, "fit", "--x", x, "--y", y, "--out", out, "--threads=1", *flags]
        return Fit([str(part) for part in command], out)

    def fit(self, data: Path, *flags: str, repeats: int = 1) -> Run:
        """The median run of the whole command."""
        files = data / "x.tsv", data / "y.tsv"
        runs = [self.start_fit(*files, *flags).wait() for _ in range(repeats)]
        return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


class Fit:
    def __init__(self, command: list[str], out: Path) -> None:
        self.out, self.log = out, out.with_suffix(".log")
        with self.log.open("w") as log:
            self.start = time.perf_counter()
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def wait(self) -> Run:
        _, status, usage = os.wait4(self.process.pid, 0)
        seconds = time.perf_counter() - self.start
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != 0:
            sys.exit(f"amcr failed:\n{self.log.read_text()}")
        summary = json.loads((self.out / "summary.json").read_text())
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Run(seconds, cpu_seconds, usage.ru_maxrss * 1024e-9, self.out, summary)


def peer(script: str, *arguments: object) -> list[float]:
    """The seconds that a script of the project prints."""
    # Some environments pin OpenBLAS to old instructions, which would flatter amcr.
    environment = {name: value for name, value in os.environ.items() if "OPENBLAS" not in name}
    environment |= {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    interpreter = "Rscript" if script.endswith(".R") else sys.executable
    command = [interpreter, str(PROJECT / script), *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{script} failed:\n{done.stderr}")
    return [float(word) for word in done.stdout.split()]


def product_seconds(n: int, p: int, q: int) -> float:
    return peer("bench/peers/product.py", n, p, q)[0]


def need_python(module: str, package: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise Missing(f"pip install {package}")


def need_r(package: str, remedy: str = "") -> None:
    command = ["Rscript", "-e", f"library({package})"]
    if not shutil.which("Rscript") or subprocess.call(command, stderr=subprocess.DEVNULL) != 0:
        raise Missing(remedy or f"apt-get install r-cran-{package.lower()}")


def agreement(ours: Path, theirs: Path) -> str:
    """Times mean nothing unless the answers agree, so this ends the run if they do not."""
    a, b = (
        {tuple(line.split("\t")[:2]) for line in path.read_text().splitlines()[1:]}
        for path in (ours, theirs)
    )
    jaccard = len(a & b) / max(len(a | b), 1)
    if jaccard < 0.97:
        sys.exit(f"the supports in {ours} and {theirs} differ (Jaccard {jaccard:.3f})")
    return f"Jaccard {jaccard:.3f}"
