"""CPMpy's `mus` with mabsolve and with OR-Tools, on five unlike models: python benchmarks/cores.py"""

import statistics
import time
from random import Random

import cpmpy as cp
from cpmpy.tools.explain import mus

import mabsolve.cpmpy

REPEATS = 3
PUZZLE = "...2.5....9....73...2..9.6.2.....4.9....7....6.9.....1.8.4..1...63....8....6.8..."


def sudoku():
    """A puzzle with a false clue that no single row, column or block gives away."""
    cells = cp.intvar(1, 9, shape=(9, 9), name="cell")
    soft = [cp.AllDifferent(line) for line in (*cells, *cells.T)]
    soft += [cp.AllDifferent(cells[i : i + 3, j : j + 3]) for i in (0, 3, 6) for j in (0, 3, 6)]
    soft += [cells[divmod(k, 9)] == int(digit) for k, digit in enumerate(PUZZLE) if digit != "."]
    return [*soft, cells[0, 0] == 1], []


def colouring():
    rng, colour = Random(1), cp.intvar(0, 3, shape=40, name="colour")
    edges = {tuple(sorted(rng.sample(range(40), 2))) for _ in range(230)}
    return [colour[a] != colour[b] for a, b in sorted(edges)], []


def job_shop():
    """Six jobs on six machines, with a deadline below the optimum."""
    rng, start = Random(2), cp.intvar(0, 400, shape=(6, 6), name="start")
    lengths = [[rng.randint(5, 40) for _ in range(6)] for _ in range(6)]
    routes = [rng.sample(range(6), 6) for _ in range(6)]
    soft = [start[j, k] + lengths[j][k] <= start[j, k + 1] for j in range(6) for k in range(5)]
    soft += [start[j, 5] + lengths[j][5] <= 195 for j in range(6)]
    for machine in range(6):
        tasks = [(j, route.index(machine)) for j, route in enumerate(routes)]
        soft.append(cp.NoOverlap([start[task] for task in tasks], [lengths[j][k] for j, k in tasks]))
    return soft, []


def roster():
    """Twelve nurses over two weeks, too many of whom ask for one weekend off."""
    shift = cp.intvar(0, 3, shape=(12, 14), name="shift")
    soft = [cp.Count(day, kind) >= least for day in shift.T for kind, least in ((1, 3), (2, 3), (3, 1))]
    soft += [cp.sum(days != 0) <= 10 for days in shift]
    soft += [shift[nurse, day] == 0 for nurse in range(5) for day in (5, 6)] + [shift[5, 5] == 0]
    rest = [(days[d] == 3).implies(days[d + 1] != 1) for days in shift for d in range(13)]
    return soft, rest


def knapsacks():
    """Budgets, quotas and pairs that exclude each other, over 30 items."""
    rng, take = Random(3), cp.boolvar(shape=30, name="take")
    soft = [cp.sum([rng.randint(1, 9) * item for item in take]) <= 40 for _ in range(4)]
    soft += [cp.sum(take[first : first + 6]) >= 2 for first in range(0, 30, 6)]
    soft += [~take[a] | ~take[b] for a, b in (rng.sample(range(30), 2) for _ in range(20))]
    return soft, []


def main() -> None:
    mabsolve.cpmpy.register()
    ratios = []
    print(f"{'model':<10}{'soft':>6}{'mabsolve, s':>13}{'size':>6}{'OR-Tools, s':>13}{'size':>6}")
    for make in sudoku, colouring, job_shop, roster, knapsacks:
        seconds, sizes = {"mabsolve": [], "ortools": []}, {}
        for solver in [*seconds] * REPEATS:
            soft, hard = make()
            began = time.perf_counter()
            sizes[solver] = len(mus(soft, hard, solver=solver))
            seconds[solver].append(time.perf_counter() - began)
        ours, theirs = map(statistics.median, seconds.values())
        ratios.append(ours / theirs)
        print(
            f"{make.__name__:<10}{len(soft):>6}{ours:>13.2f}{sizes['mabsolve']:>6}{theirs:>13.2f}{sizes['ortools']:>6}"
        )
    print(f"Geometric mean of mabsolve's time over OR-Tools': {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
