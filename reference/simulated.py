"""Runs amcr on simulated data, and reads its files into dense matrices."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from estimators import Array
from fit import read


@dataclass
class Simulated:
    folder: Path
    x: Array
    y: Array
    beta: Array
    omega: Array


def run(amcr: str, *arguments: object) -> str:
    command = [str(part) for part in (amcr, *arguments, "--quiet")]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def dense(path: Path, column: str, shape: tuple[int, ...]) -> Array:
    """One column of a table whose rows start with two names such as x12 and y3."""
    header, *rows = (line.split("\t") for line in path.read_text().splitlines())
    matrix = np.zeros(shape)
    for row in rows:
        matrix[int(row[0][1:]) - 1, int(row[1][1:]) - 1] = float(row[header.index(column)])
    return matrix


def simulate(amcr: str, model: str, seed: int, folder: Path) -> Simulated:
    run(amcr, "simulate", "--model", model, "--seed", seed, "--out", folder, "--force")
    (_, x), (_, y) = read(folder / "x.tsv"), read(folder / "y.tsv")
    p, q = x.shape[1], y.shape[1]
    upper = dense(folder / "true_omega.tsv", "omega", (q, q))
    beta = dense(folder / "true_beta.tsv", "beta", (p, q))
    return Simulated(folder, x, y, beta, upper + np.triu(upper, 1).T)


def fit_folder(amcr: str, folder: Path, *flags: object) -> Path:
    """Fits the folder's x.tsv and y.tsv, and returns the folder of results."""
    inputs, out = ("--x", folder / "x.tsv", "--y", folder / "y.tsv"), folder / "fit"
    run(amcr, "fit", *inputs, "--out", out, "--force", *flags)
    return out
