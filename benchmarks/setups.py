"""The first schedule of 300 tasks with set-ups, beside CP-SAT's: python benchmarks/setups.py

mabsolve gets the set-ups as `no_overlap`'s argument, and as a condition for each pair. CP-SAT has one worker,
optional intervals and those conditions. The clock starts once a model is built.
"""

import statistics
import time
from itertools import combinations
from random import Random

from ortools.sat.python import cp_model

import mabsolve
from mabsolve.model.modelling import element, no_overlap

JOBS, STEPS, MACHINES, FAMILIES, REPEATS = 30, 10, 10, 4, 3

rng, TASKS = Random(1), []
"""For each task, its length on each machine that can do it."""
for _ in range(JOBS * STEPS):
    base = rng.randint(10, 50)
    TASKS.append(
        {m: base + rng.randint(0, 15) for m in sorted(rng.sample(range(MACHINES), rng.randint(1, 3)))}
    )
FAMILY = [rng.randrange(FAMILIES) for _ in range(JOBS)]
CHANGE = [[0 if a == b else rng.randint(8, 15) for b in range(FAMILIES)] for a in range(FAMILIES)]
HORIZON = sum(max(task.values()) + 15 for task in TASKS)
ELIGIBLE = [[t for t, task in enumerate(TASKS) if m in task] for m in range(MACHINES)]


def setup(a: int, b: int) -> int:
    return CHANGE[FAMILY[a // STEPS]][FAMILY[b // STEPS]]


def with_mabsolve(by_pairs: bool) -> tuple[float, int]:
    problem = mabsolve.Problem()
    start, makespan = (
        problem.array("start", len(TASKS), range(HORIZON)),
        problem.variable("end", range(HORIZON)),
    )
    machine = [problem.variable(f"machine_{t}", task.keys()) for t, task in enumerate(TASKS)]
    for t, task in enumerate(TASKS):
        length = element([task.get(m, 0) for m in range(MACHINES)], machine[t])
        problem.add(start[t] + length <= (start[t + 1] if (t + 1) % STEPS else makespan))
    for m, here in enumerate(ELIGIBLE):
        if not by_pairs:
            present, setups = [machine[t] == m for t in here], [[setup(a, b) for b in here] for a in here]
            problem.add(no_overlap(start[here], [TASKS[t][m] for t in here], present=present, setups=setups))
            continue
        problem.add(no_overlap(start[here], [TASKS[t][m] * (machine[t] == m) for t in here]))
        for a, b in (pair for pair in combinations(here, 2) if setup(*pair)):
            orders = [start[x] + TASKS[x][m] + setup(x, y) <= start[y] for x, y in ((a, b), (b, a))]
            problem.add(((machine[a] == m) & (machine[b] == m)).implies(orders[0] | orders[1]))
    problem.minimize(makespan)
    found = []
    mabsolve.solve(problem, on_solution=found.append, stop=lambda: found, time_limit=60)
    return found[0].elapsed, found[0].objective


def with_cp_sat() -> tuple[float, int]:
    model = cp_model.CpModel()
    start, makespan = [model.new_int_var(0, HORIZON, "") for _ in TASKS], model.new_int_var(0, HORIZON, "")
    on = [{m: model.new_bool_var("") for m in task} for task in TASKS]
    for t, task in enumerate(TASKS):
        model.add_exactly_one(on[t].values())
        length = sum(task[m] * on[t][m] for m in task)
        model.add(start[t] + length <= (start[t + 1] if (t + 1) % STEPS else makespan))
    for m, here in enumerate(ELIGIBLE):
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(start[t], TASKS[t][m], on[t][m], "") for t in here
        )
        for a, b in (pair for pair in combinations(here, 2) if setup(*pair)):
            is_first = model.new_bool_var("")
            for x, y, order in (a, b, is_first), (b, a, ~is_first):
                model.add(start[x] + TASKS[x][m] + setup(x, y) <= start[y]).only_enforce_if(
                    on[a][m], on[b][m], order
                )
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.stop_after_first_solution = 1, True
    solver.parameters.max_time_in_seconds = 60
    began = time.perf_counter()
    has_schedule = solver.solve(model) in (cp_model.FEASIBLE, cp_model.OPTIMAL)
    return time.perf_counter() - began, round(solver.objective_value) if has_schedule else -1


def main() -> None:
    solves = {
        "mabsolve, setups=": lambda: with_mabsolve(False),
        "mabsolve, by pairs": lambda: with_mabsolve(True),
        "CP-SAT": with_cp_sat,
    }
    rounds = [[solve() for solve in solves.values()] for _ in range(REPEATS)]
    for name, results in zip(solves, zip(*rounds, strict=True), strict=True):
        seconds, makespans = zip(*results, strict=True)
        print(f"{name:<20}{statistics.median(seconds):6.2f} s, makespan {makespans[0]}")


if __name__ == "__main__":
    main()
