"""Prints the seconds of `amcr.fit` on two arrays, and the gigabytes that it adds to the peak."""

import resource
import sys
import time
import warnings

import amcr
import numpy as np


def peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024e-9


fit, (x, y) = amcr.fit, (np.load(path) for path in sys.argv[1:])
warnings.simplefilter("ignore")
before, start = peak(), time.perf_counter()
result = fit(x, y, threads=1)
coefficients, edges = len(result.coefficients), len(result.edges)
print(time.perf_counter() - start, peak() - before, coefficients)
