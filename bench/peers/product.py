"""Prints the seconds of one f64 product ZᵀY in NumPy, for n samples, p covariates and q responses.

It goes a block at a time, since the whole result need not fit in memory.
"""

import sys
import time

import numpy as np

n, p, q = map(int, sys.argv[1:])
# A whole genome in doubles need not fit either, so its rows repeat.
z = np.random.default_rng(0).random((min(p + q, 200_000), n))
y = z[-q:] if p + q == len(z) else z[:q].copy()
result = np.zeros((4000, min(q, 2000)))
start = time.perf_counter()
for row in range(0, p + q, 4000):
    for column in range(0, q, 2000):
        left, right = z[row % len(z) :][: min(4000, p + q - row)], y[column : column + 2000]
        np.matmul(left, right.T, out=result[: len(left), : len(right)])
print(time.perf_counter() - start)
