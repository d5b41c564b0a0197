"""Compares amcr with the NumPy reference on the same simulated files. Fails beyond 2%.

amcr's side is `amcr fit` and `amcr score`. The other side is fitted and scored here, densely.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import estimators
import numpy as np
from estimators import Array, Fit
from simulated import Simulated, fit_folder, run, simulate

FLAGS = {"sep": ["--method", "sep"], "paper": ["--preset", "paper"], "default": []}
SHOWN = ["coefficients.squared_error", "coefficients.mcc", "network.mcc"]
ALLOWED = 0.02


def selection(found: Array, true: Array) -> dict[str, float]:
    tp, fp, fn, tn = (float(np.sum(a & b)) for a in (found, ~found) for b in (true, ~true))
    return {
        "dist": (fp + fn) / found.size,
        "spe": tn / (tn + fp),
        "sen": tp / (tp + fn),
        "mcc": (tp * tn - fp * fn) / max((tp + fn) * (tn + fp) * (tp + fp) * (tn + fn), 1) ** 0.5,
        "false_share": fp / max(tp + fp, 1),
    }


def reference_scores(fit: Fit, data: Simulated) -> dict[str, dict[str, float]]:
    delta, edges = fit.beta - data.beta, estimators.edges(fit)
    diagonal = np.eye(len(edges), dtype=bool)
    whole = selection(edges | diagonal, data.omega != 0)
    return {
        "coefficients": {
            "squared_error": float(np.sum(delta**2)),
            "frobenius": float(np.linalg.norm(delta)),
            "norm_1": float(np.linalg.norm(delta, 1)),
            "norm_inf": float(np.linalg.norm(delta, np.inf)),
            **selection(fit.beta != 0, data.beta != 0),
        },
        "network": {
            **selection(edges[~diagonal], data.omega[~diagonal] != 0),
            "dist": whole["dist"],
            "sen_with_diagonal": whole["sen"],
            "mcc_with_diagonal": whole["mcc"],
        },
    }


def both_sides(amcr: str, data: Simulated) -> dict[tuple[str, str], tuple[float, float]]:
    """amcr's value and the reference's, by method and score."""
    sep, paper = estimators.paper(data.x, data.y)
    fits = {"sep": sep, "paper": paper, "default": estimators.default(data.x, data.y)}
    values = {}
    for method, fit in fits.items():
        results = fit_folder(amcr, data.folder, *FLAGS[method])
        ours = json.loads(run(amcr, "score", "--fit", results, "--truth", data.folder, "--json"))
        for part, scores in reference_scores(fit, data).items():
            for name, score in scores.items():
                values[method, f"{part}.{name}"] = (ours[part][name], score)
    return values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("amcr", help="the binary")
    parser.add_argument("--replications", type=int, default=50)
    args = parser.parse_args()

    print("model", "method", *SHOWN, "largest relative difference in any mean score", sep="\t")
    agree = True
    for model in ("1", "2", "3", "chain"):
        with tempfile.TemporaryDirectory() as folder:
            runs = [
                both_sides(args.amcr, simulate(args.amcr, model, seed, Path(folder)))
                for seed in range(1, args.replications + 1)
            ]
        for method in FLAGS:
            keys = [key for key in runs[0] if key[0] == method]
            means = {key[1]: np.mean([values[key] for values in runs], axis=0) for key in keys}
            largest = np.max([abs(a - b) / max(abs(b), 1e-12) for a, b in means.values()])
            shown = ("{:.4f} / {:.4f}".format(*means[name]) for name in SHOWN)
            print(model, method, *shown, f"{largest:.1e}", sep="\t", flush=True)
            agree &= bool(largest <= ALLOWED)
    sys.exit(None if agree else "amcr and the reference differ by more than 2%")


if __name__ == "__main__":
    main()
