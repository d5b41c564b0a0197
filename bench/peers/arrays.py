"""Saves each table beside itself as NumPy's array, and as plain doubles in R's order."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

for path in map(Path, sys.argv[1:]):
    values = pd.read_csv(path, sep="\t", index_col=0).to_numpy(dtype=float)
    np.save(path.with_suffix(".npy"), np.ascontiguousarray(values))
    values.T.tofile(path.with_suffix(".f64"))
