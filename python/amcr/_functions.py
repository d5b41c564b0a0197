"""The package's functions."""

from collections.abc import Collection, Sequence
from typing import Any, Literal

import pandas as pd

from . import _native
from .__main__ import start
from ._result import Result, frame_of_checks
from ._settings import Data, Path, PerFile, translated
from ._waiting import wait_for


def fit(
    x: Data,
    y: Data,
    adjust: Data | None = None,
    *,
    # Input
    missing: Literal["mean", "drop", "error"] | None = None,
    min_maf: float | None = None,
    top_x: int | None = None,
    top_y: int | None = None,
    exclude_samples: Collection[str] | Path | None = None,
    na_value: str | float | Sequence[str | float] | None = None,
    haploid: Literal["single", "double"] | None = None,
    vcf_field: Literal["GT", "DS", "GP"] | None = None,
    samples_in: PerFile | None = None,
    labels: PerFile | None = None,
    decimal: PerFile | None = None,
    sheet: PerFile | None = None,
    layer: PerFile | None = None,
    x_positions: pd.DataFrame | Path | None = None,
    y_positions: pd.DataFrame | Path | None = None,
    # Checks and remedies
    fix: bool = False,
    strict: bool = False,
    min_mac: int | None = None,
    min_expressed: float | None = None,
    normalise: Literal["rank", "counts", "counts,rank"] | None = None,
    categorical: str | Sequence[str] | None = None,
    ancestry: int | None = None,
    hidden: int | Literal["auto"] | None = None,
    related: Literal["genotypes"] | Data | None = None,
    # Model
    preset: Literal["default", "paper"] | None = None,
    method: Literal["amcr", "sep", "alt"] | None = None,
    rule: Literal["both", "either"] | None = None,
    lambda_: Sequence[float] | None = None,
    lambda_init: Sequence[float] | None = None,
    rounds: int | None = None,
    tune: Literal["ic", "cv"] | None = None,
    folds: int | None = None,
    stability: int | None = None,
    seed: int | None = None,
    fdr: float | None = None,
    modules: bool | float = False,
    precision: bool = False,
    loci: bool = False,
    window: int | None = None,
    cis_only: bool = False,
    nominal: bool = False,
    # Where it runs
    out: Path | None = None,
    force: bool = False,
    threads: int | None = None,
    workers: int | None = None,
    listen: str | None = None,
    key: Path | None = None,
    lease: int | None = None,
    tries: int | None = None,
    wait: int | None = None,
    linger: int | None = None,
    shared_folder: Path | None = None,
    progress: bool | None = None,
    **others: Any,
) -> Result:
    """Estimates which covariates move which responses, and the network of the responses.

    Each setting is the flag of `amcr fit` with underscores, and None is the flag's default. Run
    `amcr fit --help` for all of them. Python reserves `lambda`, so that one is `lambda_`.

    Parameters
    ----------
    x, y
        The covariates, such as genotypes, and the responses, such as gene expression: frames,
        arrays or AnnData with one sample a row, or paths. `x` may be a list of paths. Frames are
        matched by index, and arrays by position. NaN is missing.
    adjust
        Covariates to regress out of both, such as sex, batch and principal components. Columns of
        text and categoricals are categories.
    fix
        Applies the remedies that the checks call for.
    related
        "genotypes", each sample's donor or family, or a square kinship matrix.
    tune
        "ic" selects few false entries, and "cv" predicts better.
    stability
        Fits so many half-samples too, and gives the share of them that select each entry.
    fdr, modules, precision
        Test every pair of responses, find modules of them, and estimate the precision matrix.
    loci, x_positions, y_positions
        Test each gene's local effect, find its credible sets, and test the distant pairs. Positions
        are frames with the columns of a location file, unless the data's files have them.
    out
        Writes the results to this folder too. A job that is stopped then goes on from where it was.
    workers, listen, key
        Start worker processes on this machine, or wait for those of a cluster.
    progress
        Whether to draw a bar. By default, in a terminal or a notebook.

    Raises
    ------
    InputError
        A `ValueError`, for wrong data or settings.
    JobError
        If the job could not be finished.

    Warns
    -----
    CheckWarning
        If the data break the model in a way that makes false findings.
    AmcrWarning
        Of what was left out, filled in or guessed.
    """
    settings = dict(locals())
    del settings["progress"], settings["others"]
    return Result(wait_for(_native.fit(translated(settings | others), start()), progress))


def check(
    x: Data, y: Data, adjust: Data | None = None, *, progress: bool | None = None, **settings: Any
) -> pd.DataFrame:
    """Checks the data for what would make false findings, without fitting.

    It takes the settings of `fit` for the input and the remedies, and gives the checks that fire.
    With `fix`, the frame's `attrs["fixes"]` has the settings that would do the same.
    """
    call = _native.check(translated({"x": x, "y": y, "adjust": adjust, **settings}))
    checks, fixes = wait_for(call, progress)
    frame = frame_of_checks(checks)
    frame.attrs["fixes"] = fixes
    return frame


def load(folder: Path) -> Result:
    """Opens results that the command, R or `Result.save` wrote. A table is read on first use."""
    return Result(_native.Fitted.open(folder))


def work(
    connect: str,
    key: Path,
    *,
    threads: int | None = None,
    wait: int | None = None,
    shared_folder: Path | None = None,
) -> None:
    """Solves shards for the fit that listens at `connect`, as `amcr worker` does, until it is done."""
    wait_for(_native.work(translated(dict(locals()))), progress=False)
