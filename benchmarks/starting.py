"""What a process costs to start, as a fork and as a fresh interpreter: python benchmarks/starting.py"""

import os
import statistics
import time

import mabsolve
from mabsolve.experiments import compare, langford

REPEATS, JOBS = 9, 40
TRIVIAL = langford(3)


def seconds(function, *arguments, **options) -> float:
    began = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - began


if __name__ == "__main__":
    print(f"{'':<7}{'two workers, ms':>17}{'a job, ms':>11}")
    for method in "fork", "spawn":
        os.environ["MABSOLVE_START_METHOD"] = method
        team = statistics.median(seconds(mabsolve.solve, TRIVIAL, workers=2) for _ in range(REPEATS))
        one, many = (seconds(compare, TRIVIAL, "chs", seeds=n, jobs=1, progress=False) for n in (1, 1 + JOBS))
        print(f"{method:<7}{1000 * team:>17.0f}{1000 * (many - one) / JOBS:>11.0f}")
