"""Step 1 of the paper preset with scikit-learn or skglm.

Prints its seconds, without reading or compiling, and saves the support of B.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# From a target, the column to leave out, a penalty and a warm start, to the coefficients.
Solver = Callable[[Array, int | None, float, Array], Array]

GRID = 10.0 ** (3 - np.arange(19) / 3)


def scikit_learn(design: Array) -> Solver:
    from sklearn.linear_model import lasso_path

    gram = np.ascontiguousarray(design.T @ design)

    def solve(target: Array, own: int | None, alpha: float, start: Array) -> Array:
        products = design.T @ target if own is None else gram[own].copy()
        kept = products.copy()
        # The solver passes over a column of zeros, so the Gram matrix need not be copied.
        if own is not None:
            products[own] = gram[own] = gram[:, own] = 0
        _, path, _ = lasso_path(
            design,
            target,
            alphas=[alpha],
            precompute=gram,
            Xy=products,
            coef_init=start,
            check_input=False,
        )
        if own is not None:
            gram[own] = gram[:, own] = kept
        return path[:, 0]

    return solve


def skglm(design: Array) -> Solver:
    from skglm.datafits import Quadratic
    from skglm.penalties import WeightedL1
    from skglm.solvers import AndersonCD
    from skglm.utils.jit_compilation import compiled_clone

    solver, datafit = AndersonCD(fit_intercept=False), compiled_clone(Quadratic())
    penalty = compiled_clone(WeightedL1(1.0, np.ones(design.shape[1])))

    def solve(target: Array, own: int | None, alpha: float, start: Array) -> Array:
        penalty.alpha, penalty.weights[:] = alpha, 1
        if own is not None:
            penalty.weights[own] = 1e100
        datafit.initialize(design, target)
        return solver._solve(design, target, datafit, penalty, start, design @ start)[0]

    return solve


def pooled_lasso(library: Callable[[Array], Solver], design: Array, targets: Array) -> Array:
    (n, size), solve = design.shape, library(design)
    paths, criterion = np.zeros((len(GRID), size, targets.shape[1])), np.zeros(len(GRID))
    for k, target in enumerate(targets.T):
        coef, bic = np.zeros(size), n * np.log(target @ target)
        ended = False
        for i, penalty in enumerate(GRID):
            if not ended:
                new = solve(target, k if design is targets else None, penalty / 2 / n, coef.copy())
                on = np.flatnonzero(new)
                ended = len(on) > n // 4
            if not ended:
                coef, rest = new, target - design[:, on] @ new[on]
                bic = n * np.log(rest @ rest) + len(on) * np.log(n)
            paths[i, :, k] = coef
            criterion[i] += bic
    return paths[criterion.argmin()]


def step_1(library: Callable[[Array], Solver], x: Array, y: Array) -> Array:
    beta = pooled_lasso(library, x, y)
    residuals = np.asfortranarray(y - x @ beta)
    pooled_lasso(library, residuals, residuals)
    return beta


def read(path: str) -> tuple[list[str], Array]:
    header, *lines = Path(path).read_text().splitlines()
    values = np.array([line.split("\t")[1:] for line in lines], float)
    return header.split("\t")[1:], np.asfortranarray(values - values.mean(0))


def main() -> None:
    name, x_path, y_path, out = sys.argv[1:]
    library = {"sklearn": scikit_learn, "skglm": skglm}[name]
    (covariates, x), (responses, y) = read(x_path), read(y_path)
    step_1(library, x[:, :20], y[:, :20])
    start = time.perf_counter()
    beta = step_1(library, x, y)
    print(time.perf_counter() - start)
    rows = [f"{covariates[j]}\t{responses[k]}\n" for j, k in np.argwhere(beta)]
    Path(out).write_text("covariate\tresponse\n" + "".join(rows))


if __name__ == "__main__":
    main()
