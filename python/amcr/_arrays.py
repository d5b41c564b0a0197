"""Copies frames and arrays into the engine's memory, a piece at a time.

So there is never a second whole copy, and other threads and an interrupt get their turn.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from . import _native
from ._errors import InputError

VALUES_AT_ONCE = 1 << 18
NUMBERS_IN_OBJECTS = {"boolean", "decimal", "empty", "floating", "integer", "mixed-integer-float"}


def labels(names: Iterable[Any]) -> list[str]:
    return ["_".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in names]


def is_numbered(index: pd.Index) -> bool:
    """Whether it is what pandas gives a frame that has no names."""
    return pd.api.types.is_integer_dtype(index) and index.equals(pd.RangeIndex(len(index)))


def of_frame(role: str, frame: pd.DataFrame, has_ids: bool) -> _native.Array:
    dtypes = list(frame.dtypes)
    kinds = [kind_of(role, frame, at, dtype) for at, dtype in enumerate(dtypes)]
    array = _native.Array(role, frame.shape, all(kind == "whole" for kind in kinds))
    start = 0
    for is_text, run in groupby(kinds, key=lambda kind: kind == "text"):
        columns = range(start, start := start + len(list(run)))
        if is_text:
            for at in columns:
                column = frame.iloc[:, at]
                cells = zip(column, column.isna(), strict=True)
                array.add_texts([None if is_missing else str(cell) for cell, is_missing in cells])
            continue
        for piece in pieces(columns, len(frame)):
            part = frame.iloc[:, piece]
            if any(pd.api.types.is_object_dtype(dtype) for dtype in set(dtypes[piece])):
                part = part.where(part.notna(), np.nan)
            add_numbers(array, part.to_numpy(dtype=float, na_value=np.nan))
    array.ids = labels(frame.index) if has_ids else None
    array.names = None if is_numbered(frame.columns) else labels(frame.columns)
    return array


def kind_of(role: str, frame: pd.DataFrame, at: int, dtype: Any) -> str:
    if dtype.kind == "c":
        raise InputError(f"{role}: the column {frame.columns[at]!r} holds complex numbers")
    if dtype.kind in "biu":
        return "whole"
    if dtype.kind == "f":
        return "number"
    is_object = pd.api.types.is_object_dtype(dtype)
    if is_object and pd.api.types.infer_dtype(frame.iloc[:, at]) in NUMBERS_IN_OBJECTS:
        return "number"
    return "text"


def of_matrix(role: str, matrix: Any) -> _native.Array:
    """From a dense or sparse one, or anything that NumPy takes for one. A vector is one variable."""
    if not (sparse.issparse(matrix) or np.ma.isMaskedArray(matrix)):
        try:
            matrix = np.asarray(matrix)
        except ValueError as cause:
            raise InputError(f"{role}: it is no matrix: {cause}") from None
    if matrix.ndim == 1:
        matrix = matrix.reshape(matrix.shape[0], 1)
    if matrix.ndim != 2:
        raise InputError(
            f"{role}: it has {matrix.ndim} dimensions"
            "\nhelp: give a frame, a path, or a matrix with one sample a row"
        )
    if matrix.dtype.kind not in "biuf":
        return of_frame(role, pd.DataFrame(matrix), has_ids=False)
    if sparse.issparse(matrix):
        matrix = matrix.tocsc()
    array = _native.Array(role, matrix.shape, matrix.dtype.kind != "f")
    for piece in pieces(range(matrix.shape[1]), matrix.shape[0]):
        part = matrix[:, piece]
        add_numbers(array, part.toarray() if sparse.issparse(part) else part)
    return array


def of_anndata(role: str, data: Any, layer: str | None) -> _native.Array:
    """`layer` is as for an .h5ad file."""
    if layer == "raw" and layer not in data.layers and data.raw is not None:
        matrix, names = data.raw.X, data.raw.var_names
    elif layer in data.layers or (layer in (None, "X") and data.X is not None):
        matrix, names = data.layers.get(layer, data.X), data.var_names
    else:
        lack = "it has no X" if layer is None else f"there is no layer {layer!r}"
        raise InputError(f"{role}: {lack}\nhelp: choose with `layer` among {list(data.layers)}")
    array = of_matrix(role, matrix.to_memory() if hasattr(matrix, "to_memory") else matrix)
    array.ids, array.names = labels(data.obs_names), labels(names)
    return array


def pieces(columns: range, samples: int) -> Iterator[slice]:
    step = max(1, VALUES_AT_ONCE // max(1, samples))
    return (slice(first, min(first + step, columns.stop)) for first in columns[::step])


def add_numbers(array: _native.Array, part: Any) -> None:
    if np.ma.isMaskedArray(part):
        part = np.ma.filled(part.astype(float), np.nan)
    array.add_numbers(np.ascontiguousarray(part.T, dtype=float).tobytes())
