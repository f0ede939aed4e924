"""A flexible job shop: each task chooses its machine, and a change of product needs a set-up."""

import mabsolve
from mabsolve.model.modelling import maximum, no_overlap, total

JOBS = [  # A product, and for each task its length on each machine that can do it.
    ("red", [{0: 3, 1: 4}, {1: 2, 2: 4}, {2: 3}]),
    ("blue", [{0: 2, 2: 3}, {0: 4, 1: 3}, {1: 2, 2: 2}]),
    ("red", [{1: 5, 2: 4}, {0: 2}, {0: 3, 2: 2}]),
    ("white", [{0: 4, 1: 2}, {2: 3}, {0: 2, 1: 3}]),
]
SETUP = {
    "red": {"red": 0, "blue": 1, "white": 3},
    "blue": {"red": 1, "blue": 0, "white": 3},
    "white": {"red": 1, "blue": 1, "white": 0},
}
MACHINES, HORIZON = range(3), 60

tasks = [(job, product, lengths) for job, (product, steps) in enumerate(JOBS) for lengths in steps]
problem = mabsolve.Problem()
start = problem.array("start", len(tasks), range(HORIZON))
machine = [problem.variable(f"machine_{t}", lengths.keys()) for t, (_, _, lengths) in enumerate(tasks)]
end = [
    start[t] + total(length * (machine[t] == m) for m, length in lengths.items())
    for t, (_, _, lengths) in enumerate(tasks)
]

problem.add(end[t] <= start[t + 1] for t in range(len(tasks) - 1) if tasks[t][0] == tasks[t + 1][0])
for m in MACHINES:
    here = [t for t, (_, _, lengths) in enumerate(tasks) if m in lengths]
    problem.add(
        no_overlap(
            start[here],
            [tasks[t][2][m] for t in here],
            present=[machine[t] == m for t in here],
            setups=[[SETUP[tasks[a][1]][tasks[b][1]] for b in here] for a in here],
        )
    )
problem.minimize(maximum(end))

result = mabsolve.solve(problem)
print(result.status, result.objective)
for m in MACHINES:
    done = sorted(
        (result.value([start[t], end[t]]), t) for t in range(len(tasks)) if result.value(machine[t]) == m
    )
    print(f"machine {m}:", ", ".join(f"{first}-{last} job {tasks[t][0]}" for (first, last), t in done))
