"""Time `mabsolve report` on a large store of made-up jobs. Exits 1 if it takes over a minute."""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from mabsolve.experiments.storage.records import Answer, Goal, JobKey, Limits, Outcome
from mabsolve.experiments.storage.store import Entry, Store
from mabsolve.records.result import Status

TARGET_SECONDS = 60
LIMITS = Limits(60.0, 4096)
FAMILIES = 40


def made_up_jobs(instances: int, strategies: int, seeds: int) -> Iterator[Entry]:
    """Times are log-normal. A third of the instances are COPs, and a job in 500 crashes."""
    rng = random.Random(0)
    for instance in range(instances):
        name, hardness = f"Family{instance % FAMILIES:02}-{instance}", rng.gauss(2, 3)
        goal = Goal.MINIMIZE if instance % FAMILIES % 3 == 0 else Goal.SATISFY
        final = rng.choice([Status.SATISFIABLE, Status.UNSATISFIABLE])
        for strategy in range(strategies):
            affinity = rng.gauss(strategy / strategies, 0.8)
            for seed in range(seeds):
                seconds = 0.01 + rng.lognormvariate(hardness + affinity, 0.5)
                key = JobKey(
                    name, f"{instance:064x}", f"strategy-{strategy}", f"{strategy:064x}", seed, LIMITS
                )
                yield Entry(key, f"{name}.xml", f"Settings({strategy})", answer(goal, final, seconds, rng))


def answer(goal: Goal, final: Status, seconds: float, rng: random.Random) -> Answer:
    if rng.random() < 0.002:
        return Answer(Outcome.CRASH, goal=goal, message="signal 11 (Segmentation fault)")
    solved = seconds < LIMITS.seconds
    outcome, seconds = (Outcome.SOLVED, seconds) if solved else (Outcome.TIMEOUT, LIMITS.seconds)
    if goal is Goal.MINIMIZE:
        status, bound = (Status.OPTIMUM, 100) if solved else (Status.SATISFIABLE, 100 + rng.randrange(5))
        return Answer(outcome, status, goal, bound, checked=True, seconds=seconds)
    status = final if solved else Status.UNKNOWN
    return Answer(outcome, status, goal, checked=status is Status.SATISFIABLE or None, seconds=seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=2000)
    parser.add_argument("--strategies", type=int, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="leave the store and the report in this folder")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        store, report = folder / "made-up.db", folder / "made-up.html"
        Store(store, create=True).add(made_up_jobs(args.instances, args.strategies, args.seeds))
        start = time.perf_counter()
        command = [sys.executable, "-m", "mabsolve", "report", str(store), "-o", str(report)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds, size = time.perf_counter() - start, report.stat().st_size / 2**20
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2 ** (
        20 if sys.platform == "darwin" else 10
    )
    jobs = args.instances * args.strategies * args.seeds
    print(f"{jobs:,} jobs: {seconds:.1f} s, {peak:.0f} MB resident, a page of {size:.1f} MB")
    return seconds > TARGET_SECONDS


if __name__ == "__main__":
    sys.exit(main())
