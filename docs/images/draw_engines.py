"""Draw engines.png, the figure of strategies.md, beside this file."""

from pathlib import Path
from random import Random

import mabsolve
from mabsolve import experiments as ex
from mabsolve.model import NoOverlap, Problem

JOBS, MACHINES = 15, 15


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


result = mabsolve.solve(job_shop(seed=4), work_limit=2e9)
figure = ex.plot_shares(result).figure
figure.axes[0].set(ylabel="Makespan", ylim=(0.85 * result.objective, 1.25 * result.objective))
figure.savefig(Path(__file__).with_name("engines.png"), dpi=120)
