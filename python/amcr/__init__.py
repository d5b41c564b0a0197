"""Finds which covariates move which responses, and which responses depend on each other after that.

>>> result = amcr.fit(genotypes, expression, adjust=components, fdr=0.05)  # doctest: +SKIP
>>> result.coefficients, result.edges, result.checks  # doctest: +SKIP

`AMCR` is the same fit as a scikit-learn regressor.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import AmcrWarning, CheckWarning, InputError, JobError
from ._native import VERSION as __version__

if TYPE_CHECKING:
    from ._estimator import AMCR
    from ._functions import check, fit, load, work
    from ._result import Result

__all__ = [
    "AMCR",
    "AmcrWarning",
    "CheckWarning",
    "InputError",
    "JobError",
    "Result",
    "__version__",
    "check",
    "fit",
    "load",
    "work",
]

# Imported on first use, so that the command and each worker start without pandas.
_HOMES = {
    "AMCR": "._estimator",
    "Result": "._result",
    **dict.fromkeys(["check", "fit", "load", "work"], "._functions"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'amcr' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
