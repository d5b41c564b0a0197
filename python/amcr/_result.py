"""The results of a fit."""

import html
import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from . import _graph, _native, _plots
from ._arrays import labels
from ._errors import InputError
from ._settings import Data, Path, have_ids, translated
from ._waiting import wait_for

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes

CHECK_COLUMNS = ["code", "message", "samples", "variables"]


def frame_of_checks(checks: Iterable[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(list(checks), columns=CHECK_COLUMNS)


class Result:
    """What `fit` and `load` give. It can be pickled, and shows its report in a notebook.

    Each table of the results folder is an attribute, with the columns of its file. `tables` names
    those that this fit has.
    """

    __module__ = "amcr"

    coefficients: pd.DataFrame
    """The effects of covariates on responses."""
    edges: pd.DataFrame
    """The network."""
    gamma: pd.DataFrame
    """The network before it is made symmetric."""
    responses: pd.DataFrame
    """One row for each response."""
    covariates: pd.DataFrame
    """One row for each covariate."""
    adjustment_effects: pd.DataFrame
    """With `adjust`: the effects of its columns."""
    factors: pd.DataFrame
    """With `ancestry` or `hidden`: each sample's components."""
    edge_tests: pd.DataFrame
    """With `fdr`: the pairs of responses that pass."""
    modules: pd.DataFrame
    """With `modules`: each response's module."""
    module_scores: pd.DataFrame
    """With `modules`: each sample's score in each."""
    module_covariates: pd.DataFrame
    """With `modules`: the covariates that move each."""
    precision: pd.DataFrame
    """With `precision`: the non-zero entries of the precision matrix."""
    cis: pd.DataFrame
    """With `loci`: each gene's local effect."""
    credible_sets: pd.DataFrame
    """With `loci`: the likely variants."""
    trans: pd.DataFrame
    """With `loci`: the distant pairs."""
    hotspots: pd.DataFrame
    """With `loci`: the places that move many distant genes."""
    mediators: pd.DataFrame
    """With `loci`: candidate genes for the distant effects."""

    def __init__(self, fitted: _native.Fitted) -> None:
        self._fitted = fitted

    @property
    def tables(self) -> list[str]:
        return self._fitted.table_names()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> pd.DataFrame:
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in self.tables:
                raise AttributeError(
                    f"this fit has no table {name!r}; it has {', '.join(self.tables)}"
                )
            return self.__dict__.setdefault(name, self._read(name))

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables})

    def _read(self, table: str) -> pd.DataFrame:
        """Afresh, since the user may have changed the attribute's frame."""
        columns: dict[str, Any] = {}
        for name, values, are_counts in self._fitted.table(table):
            if isinstance(values, list):
                texts = [np.nan if text is None else text for text in values]
                columns[name] = pd.Series(np.array(texts, dtype=object))
            else:
                columns[name] = np.frombuffer(values).astype(np.int64 if are_counts else float)
        return pd.DataFrame(columns)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds: settings, counts, penalties and timings."""
        return json.loads(self._fitted.summary())

    @property
    def checks(self) -> pd.DataFrame:
        """Those that fired, with the samples and variables concerned."""
        checks = self.summary.get("checks", [])
        return frame_of_checks([check.get(key, []) for key in CHECK_COLUMNS] for check in checks)

    @property
    def fixes(self) -> list[str]:
        """What `fix` applied: the settings that would do the same."""
        return self.summary.get("fixes", [])

    @property
    def warnings(self) -> list[str]:
        return self.summary["warnings"]

    @property
    def B(self) -> sparse.csc_matrix:
        """The coefficients, p × q, in the order of the tables `covariates` and `responses`."""
        effects = self._read("coefficients")
        rows = pd.Index(self._read("covariates")["covariate"])
        columns = pd.Index(self._read("responses")["response"])
        places = rows.get_indexer(effects["covariate"]), columns.get_indexer(effects["response"])
        return sparse.csc_matrix((effects["beta"], places), shape=(len(rows), len(columns)))

    def predict(
        self, x: Data, adjust: Data | None = None, *, progress: bool | None = None, **settings: Any
    ) -> pd.DataFrame:
        """The responses of new samples, one a row, from their covariates and any adjustment.

        Covariates are found by name, or in an array by position. The settings are those of
        `amcr predict`, such as `missing`.
        """
        given = translated({"x": x, "adjust": adjust, **settings})
        samples, responses, values = wait_for(_native.Call.predict(self._fitted, given), progress)
        matrix = np.frombuffer(values).reshape(len(samples), len(responses))
        return pd.DataFrame(
            matrix, index=own_index(x, have_ids([x, adjust]), samples), columns=responses
        )

    def save(self, folder: Path, *, force: bool = False) -> None:
        """Writes the folder that the command would. `force` replaces another job's results."""
        self._fitted.save(folder, force)

    def to_networkx(self, *, covariates: bool = False) -> "networkx.Graph":
        """The network of the responses, with the columns of the tables as attributes.

        With `covariates`, those that have an effect are nodes too. `kind` tells them apart.
        """
        return _graph.network(self._read, self.tables, covariates)

    def plot(
        self, kind: Literal["effects", "network", "manhattan"] = "effects", ax: "Axes | None" = None
    ) -> "Axes":
        """Draws the coefficients, the network, or with `loci` each gene's local effect."""
        if kind not in _plots.KINDS:
            raise InputError(f"`kind` is {kind!r}, and must be one of {list(_plots.KINDS)}")
        return _plots.draw(kind, self._read, ax)

    def report(self) -> str:
        """The page that `save` writes as report.html."""
        files, _ = self._fitted.snapshot()
        return files["report.html"].decode()

    def _repr_html_(self) -> str:
        # In a frame of its own, so that its styles and script leave the notebook alone.
        return (
            '<iframe title="amcr report" sandbox="allow-scripts" '
            'style="width: 100%; height: 50em; border: 0" '
            f'srcdoc="{html.escape(self.report())}"></iframe>'
        )

    def __repr__(self) -> str:
        summary, counts = self.summary, self.summary["counts"]
        fired = "".join(f"\n  check fired: {code}" for code in self.checks["code"])
        return (
            f"<amcr.Result: {counts['responses_fitted']:,} responses on "
            f"{counts['covariates_fitted']:,} covariates in {summary['n']:,} samples; "
            f"{counts['coefficients']:,} coefficients, {counts['edges']:,} edges{fired}>"
        )

    # A pickle holds the files of a results folder, so later versions open it as they do that.
    def __getstate__(self) -> tuple[dict[str, bytes], str | None]:
        return self._fitted.snapshot()

    def __setstate__(self, state: tuple[dict[str, bytes], str | None]) -> None:
        self._fitted = _native.Fitted.thaw(*state)


def own_index(x: Data, has_ids: bool, samples: list[str]) -> pd.Index:
    """The labels that the caller's frame has for these samples, which need not be text.

    The engine numbers rows without IDs from 1.
    """
    if isinstance(x, (pd.DataFrame, pd.Series)):
        ids = labels(x.index if has_ids else range(1, len(x) + 1))
        places = pd.Index(ids).get_indexer(samples)
        if (places >= 0).all():
            return x.index[places]
    return pd.Index(samples, name="sample")
