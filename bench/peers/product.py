"""Prints the seconds of one f64 product ZᵀY in NumPy, for n samples, p covariates and q responses.

It goes a block at a time, since the whole result need not fit in memory.
"""

import sys
import time

import numpy as np

n, p, q = map(int, sys.argv[1:])
z = np.random.default_rng(0).random((p + q, n))
result = np.zeros((4000, 2000))
start = time.perf_counter()
for row in range(0, p + q, 4000):
    for column in range(p, p + q, 2000):
        left, right = z[row : row + 4000], z[column : column + 2000]
        np.matmul(left, right.T, out=result[: len(left), : len(right)])
print(time.perf_counter() - start)
