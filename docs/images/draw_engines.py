"""Draw engines.png, the figure of strategies.md, beside this file."""

from pathlib import Path
from random import Random

import numpy as np
from matplotlib.figure import Figure

import mabsolve
from mabsolve import experiments as ex
from mabsolve.experiments import style
from mabsolve.model import NoOverlap, Problem

ENGINES = {"lcg": "clause learning", "mac": "plain search", "lns": "neighbourhoods", "local": "local search"}
ENGINES["lp"] = "linear relaxation"
JOBS, MACHINES, WINDOWS = 15, 15, 24


def job_shop(seed: int) -> Problem:
    rng, problem = Random(seed), Problem()
    lengths = [[rng.randint(1, 99) for _ in range(MACHINES)] for _ in range(JOBS)]
    horizon = sum(map(sum, lengths))
    starts, end = (
        problem.array("start", (JOBS, MACHINES), range(horizon)),
        problem.variable("end", range(horizon)),
    )
    for job in range(JOBS):
        route = rng.sample(range(MACHINES), MACHINES)
        for machine, following in zip(route, [*(starts[job, m] for m in route[1:]), end], strict=True):
            problem.add(starts[job, machine] + lengths[job][machine] <= following)
    for machine in range(MACHINES):
        origins = tuple((starts[job, machine],) for job in range(JOBS))
        problem.add(NoOverlap(origins, tuple((row[machine],) for row in lengths)))
    problem.minimize(end)
    return problem


result = mabsolve.solve(job_shop(seed=4), conflict_limit=40_000)
engine_of = np.array([result.arms[run.arm].split("/")[0] for run in result.runs])
work = np.array([run.work for run in result.runs])
ends, edges = np.cumsum([0, *work]), np.linspace(0, work.sum(), WINDOWS + 1)
spent = [np.diff(np.interp(edges, ends, np.cumsum([0, *work * (engine_of == name)]))) for name in ENGINES]

figure = Figure(figsize=(9, 4.6), layout="constrained")
top, bottom = figure.subplots(2, 1, sharex=True)
ex.plot_objective(result, ax=top, x="work")
costs = [step.objective for step in result.improvements]
top.set(xlabel="", ylabel="Makespan", ylim=(0.85 * costs[-1], 1.25 * costs[-1]))
style.set_title(top, f"One solve of a {JOBS} × {MACHINES} job shop")
style.prepare(bottom, xlabel="Work", ylabel="Share of the work")
floor = np.zeros(WINDOWS)
for series, (label, share) in enumerate(zip(ENGINES.values(), spent / np.diff(edges), strict=True)):
    bottom.stairs(floor + share, edges, baseline=floor, fill=True, color=style.colour(series), label=label)
    floor = floor + share
bottom.set(xlim=(0, edges[-1]), ylim=(0, 1))
bottom.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, reverse=True)
figure.savefig(Path(__file__).with_name("engines.png"), dpi=120)
