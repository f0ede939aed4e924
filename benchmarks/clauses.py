"""Propagations a second of `lcg` and of MiniSat, on generated formulas: python benchmarks/clauses.py.

It needs `minisat` on the path. Each gets the same time, and MiniSat's preprocessing is off.
"""

import re
import subprocess
import tempfile
from itertools import combinations, count
from pathlib import Path
from random import Random
from time import process_time

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.search.starting import solver_for

SECONDS = 4
Formula = list[list[int]]


def random_3_sat(n: int = 350) -> Formula:
    rng = Random(0)
    return [[x * rng.choice([-1, 1]) for x in rng.sample(range(1, n + 1), 3)] for _ in range(int(4.4 * n))]


def colouring(n: int = 400, colours: int = 5) -> Formula:
    rng = Random(0)
    nodes = [range(1 + node * colours, 1 + (node + 1) * colours) for node in range(n)]
    edges = rng.sample(list(combinations(nodes, 2)), 7 * n)
    return [*map(list, nodes), *([-x, -y] for edge in edges for x, y in zip(*edge, strict=True))]


def multiplier_miter(bits: int = 12) -> Formula:
    """The circuits of a × b and of b × a differ in some bit."""
    fresh = count(1)
    false, a, b = next(fresh), [next(fresh) for _ in range(bits)], [next(fresh) for _ in range(bits)]
    clauses = [[-false]]

    def both(x: int, y: int) -> int:
        z = next(fresh)
        clauses.extend([[-z, x], [-z, y], [z, -x, -y]])
        return z

    def differ(x: int, y: int) -> int:
        z = next(fresh)
        clauses.extend([[-z, x, y], [-z, -x, -y], [z, -x, y], [z, x, -y]])
        return z

    def product(xs: list[int], ys: list[int]) -> list[int]:
        total = [false] * 2 * bits
        for shift, y in enumerate(ys):
            carry = false
            for place, x in enumerate(xs, shift):
                term = both(x, y)
                half = differ(total[place], term)
                total[place], carry = differ(half, carry), differ(both(total[place], term), both(half, carry))
            total[shift + bits] = carry
        return total

    clauses.append(list(map(differ, product(a, b), product(b, a))))
    return clauses


def ours(path: Path) -> tuple[float, float]:
    problem, began = mabsolve.read(path), process_time()
    solver = solver_for(problem, resolve("lcg"), stop=lambda: process_time() > began + SECONDS)
    conflicts = solver.solve().conflicts
    seconds = process_time() - began
    return solver.runner.network.clauses.propagations / seconds, conflicts / seconds


def minisat(path: Path) -> tuple[float, ...]:
    output = subprocess.run(
        ["minisat", "-no-pre", f"-cpu-lim={SECONDS}", path], capture_output=True, text=True
    ).stdout
    return tuple(
        float(re.findall(rf"{what} +: \d+ +\((\d+)", output)[0]) for what in ("propagations", "conflicts")
    )


def main() -> None:
    print(f"{'formula':<18}{'lcg':>12}{'MiniSat':>12}{'ratio':>7}{'ratio of conflicts':>20}")
    for make in random_3_sat, colouring, multiplier_miter:
        clauses = make()
        header = f"p cnf {max(abs(x) for clause in clauses for x in clause)} {len(clauses)}\n"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "formula.cnf")
            path.write_text(header + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses))
            (rate, conflicts), (their_rate, their_conflicts) = ours(path), minisat(path)
        ratios = f"{rate / their_rate:>7.2f}{conflicts / their_conflicts:>20.2f}"
        print(f"{make.__name__:<18}{rate:>12,.0f}{their_rate:>12,.0f}{ratios}")


if __name__ == "__main__":
    main()
