"""The fit as a scikit-learn regressor."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _native
from ._arrays import is_numbered, labels, of_matrix
from ._functions import fit
from ._settings import Data

# Whole numbers keep their type, so that genotypes are packed.
MATRIX = {"accept_sparse": ["csc", "csr"], "ensure_all_finite": "allow-nan", "dtype": "numeric"}


class AMCR(MultiOutputMixin, RegressorMixin, BaseEstimator):
    """One adaptive Lasso for each response, on the covariates and on the other responses' residuals.

    The parameters are the settings of `amcr.fit` that need no sample IDs, positions or files.
    `tune="cv"` predicts better than the default, which selects few false entries. Samples go by
    position, and NaN in X is missing.

    Attributes
    ----------
    coef_ : ndarray of shape (q, p), or (p,) for a vector y
    intercept_ : ndarray of shape (q,), or a float
    result_ : Result
        The tables, with the network.
    """

    __module__ = "amcr"

    def __init__(
        self,
        *,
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
        missing: Literal["mean", "drop", "error"] | None = None,
        min_maf: float | None = None,
        top_x: int | None = None,
        fix: bool = False,
        strict: bool = False,
        min_mac: int | None = None,
        min_expressed: float | None = None,
        normalise: Literal["rank", "counts", "counts,rank"] | None = None,
        ancestry: int | None = None,
        hidden: int | Literal["auto"] | None = None,
        related: Literal["genotypes"] | None = None,
        threads: int | None = None,
        workers: int | None = None,
    ) -> None:
        self.preset = preset
        self.method = method
        self.rule = rule
        self.lambda_ = lambda_
        self.lambda_init = lambda_init
        self.rounds = rounds
        self.tune = tune
        self.folds = folds
        self.stability = stability
        self.seed = seed
        self.fdr = fdr
        self.modules = modules
        self.precision = precision
        self.missing = missing
        self.min_maf = min_maf
        self.top_x = top_x
        self.fix = fix
        self.strict = strict
        self.min_mac = min_mac
        self.min_expressed = min_expressed
        self.normalise = normalise
        self.ancestry = ancestry
        self.hidden = hidden
        self.related = related
        self.threads = threads
        self.workers = workers

    def fit(self, X: Data, y: Data, adjust: Data | None = None) -> "AMCR":
        """`adjust` has covariates to regress out of both, which `predict` then needs too."""
        columns = y.columns if isinstance(y, pd.DataFrame) else None
        response_names = None if columns is None or is_numbered(columns) else labels(columns)
        X, y = validate_data(
            self, X, y, multi_output=True, y_numeric=True, ensure_min_samples=2, **MATRIX
        )
        responses = of_matrix("y", y)
        responses.names = response_names
        settings = self.get_params() | {"progress": False}
        self.result_ = fit(self._covariates(X), responses, by_position(adjust), **settings)
        self._is_vector = y.ndim == 1
        return self

    @property
    def coef_(self) -> npt.NDArray[np.float64]:
        # Made on demand, since it is of size pq.
        check_is_fitted(self)
        names = pd.Index(self._feature_names())
        # `top_x` leaves covariates out of the tables.
        kept, effects = (
            names.get_indexer(self.result_.covariates["covariate"]),
            self.result_.B.tocoo(),
        )
        matrix = np.zeros((effects.shape[1], len(names)))
        matrix[effects.col, kept[effects.row]] = effects.data
        return matrix[0] if self._is_vector else matrix

    @property
    def intercept_(self) -> npt.NDArray[np.float64] | float:
        check_is_fitted(self)
        intercepts = self.result_.responses["intercept"].to_numpy()
        return float(intercepts[0]) if self._is_vector else intercepts

    def predict(self, X: Data, adjust: Data | None = None) -> npt.NDArray[np.float64]:
        check_is_fitted(self)
        covariates = self._covariates(validate_data(self, X, reset=False, **MATRIX))
        values = self.result_.predict(covariates, by_position(adjust), progress=False).to_numpy()
        return values[:, 0].copy() if self._is_vector else values.copy()

    def _covariates(self, X: Any) -> _native.Array:
        array = of_matrix("x", X)
        array.names = self._feature_names()
        return array

    def _feature_names(self) -> list[str]:
        numbered = (f"x{number + 1}" for number in range(self.n_features_in_))
        return labels(getattr(self, "feature_names_in_", numbered))

    def __sklearn_is_fitted__(self) -> bool:
        # Otherwise the parameter `lambda_` would pass for a result.
        return hasattr(self, "result_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags


def by_position(data: Data | None) -> Data | None:
    return data.reset_index(drop=True) if isinstance(data, (pd.DataFrame, pd.Series)) else data
