"""Hands the settings of a call to the native module. The engine judges them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd

from . import _arrays, _native
from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
# Also an AnnData, a SciPy sparse matrix, or a frame with a `to_pandas` method.
Data: TypeAlias = pd.DataFrame | pd.Series | npt.ArrayLike | Path | Sequence[Path] | Any
PerFile: TypeAlias = str | Mapping[str, str]

MATRICES = ("x", "y", "adjust", "related")
POSITIONS = ("x_positions", "y_positions")


def translated(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Without those that are None."""
    given = {name: value for name, value in settings.items() if value is not None}
    if "lambda_" in given:
        if "lambda" in given:
            raise InputError("`lambda_` is given twice")
        given["lambda"] = given.pop("lambda_")
    inputs = {role: as_frame(given.pop(role)) for role in MATRICES if role in given}
    values = {name: plain(name, value) for name, value in given.items()}
    has_ids = have_ids(inputs.values())
    for role, data in inputs.items():
        layer = values.get("layer")
        layer = layer.get(role) if isinstance(layer, dict) else layer
        values[role] = of_input(role, data, has_ids, layer)
    return values


def have_ids(inputs: Iterable[Any]) -> bool:
    """Row numbers are IDs only beside a frame whose rows have been chosen, moved or named."""
    frames = (data for data in inputs if isinstance(data, (pd.DataFrame, pd.Series)))
    return not all(_arrays.is_numbered(frame.index) for frame in frames)


def as_frame(data: Any) -> Any:
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    return data.to_frame() if isinstance(data, pd.Series) else data


def of_input(role: str, data: Any, has_ids: bool, layer: str | None) -> Any:
    if isinstance(data, pd.DataFrame):
        return _arrays.of_frame(role, data, has_ids)
    if hasattr(data, "obs_names") and hasattr(data, "layers"):
        return _arrays.of_anndata(role, data, layer)
    if isinstance(data, (str, os.PathLike, _native.Array)):
        return data
    is_list = role == "x" and isinstance(data, (list, tuple)) and len(data) > 0
    if is_list and all(isinstance(item, (str, os.PathLike)) for item in data):
        return list(data)
    return _arrays.of_matrix(role, data)


def plain(name: str, value: Any) -> Any:
    if name in POSITIONS and isinstance(frame := as_frame(value), pd.DataFrame):
        # The names are in the index, unless that only numbers the rows.
        has_names = not pd.api.types.is_integer_dtype(frame.index)
        return _native.Table(frame.to_csv(sep="\t", na_rep="NA", index=has_names, index_label="id"))
    if isinstance(value, Mapping):
        return {key: scalar(item) for key, item in value.items()}
    is_array_of_one = isinstance(value, np.ndarray) and value.ndim == 0
    if isinstance(value, Iterable) and not (isinstance(value, (str, bytes)) or is_array_of_one):
        return [scalar(item) for item in value]
    return scalar(value)


def scalar(value: Any) -> Any:
    return (
        value.item() if isinstance(value, (np.generic, np.ndarray)) and value.size == 1 else value
    )
