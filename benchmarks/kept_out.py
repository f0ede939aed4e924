"""What `auto`'s policy adds, on the families kept out: python benchmarks/kept_out.py STORE INSTANCE...

It plays `auto`, its starting shares without their moves, and `auto-fixed`, live and by work. Each engine
also plays alone: on the instances that one of those three closes, and on the optimisations that `auto` leaves
without a solution.
"""

import sys
from dataclasses import replace

from families import instances_of

from mabsolve import experiments as ex
from mabsolve.bandit import resolve
from mabsolve.policies import Rotation

WORK_LIMIT, SEEDS = 1.5e9, [1, 2, 3]
AUTO = resolve("auto")
POLICIES = {
    "auto-fixed": resolve("auto-fixed"),
    "starting shares": replace(AUTO, policy=replace(AUTO.policy, sensitivity=0, patience=None)),
    "auto": AUTO,
}
ALONE = {
    name: replace(AUTO, arms={name: engine}, policy=Rotation())
    for name, engine in zip(AUTO.arms.names, AUTO.arms, strict=True)
    if name != "lns"  # It needs another engine's solution to start from.
}


def main() -> None:
    store, *paths = sys.argv[1:]
    files = instances_of("kept-out", paths)

    def compare(names: set[str], strategies: dict, work_limit: float = WORK_LIMIT) -> ex.Comparison:
        chosen = {name: files[name] for name in sorted(names)}
        return ex.compare(chosen, strategies, work_limit=work_limit, seeds=SEEDS, jobs=2, store=store)

    live = compare(set(files), POLICIES)
    closed = {job.instance for job in live.jobs if job.outcome == "solved"}
    print(live.scores().select("strategy", "solved", "geometric_mean", "cop_score"))
    for against in ("auto-fixed", "starting shares"):
        print("Work to close", live.ratios(against=against), sep="\n")
    for kind in ("csp", "cop"):
        print(kind, live.select(kind=kind).ratios(against="auto-fixed"), sep="\n")
    still_open = live.select(kind="cop", instances=set(files) - closed)
    for measure in ("primal_dual_integral", "primal_integral"):
        print(f"Open, {measure}", still_open.ratios(measure, against="auto-fixed"), sep="\n")

    alone = compare(closed, POLICIES | ALONE).with_virtual_best("best engine", ALONE)
    print(alone.select(strategies=[*POLICIES, "best engine"]).ratios(against="best engine"))

    cops = live.select(kind="cop", strategies=["auto"]).jobs
    lacking = {(job.instance, job.seed) for job in cops if job.status == "UNKNOWN"}
    print(
        f"auto has no solution in {len(lacking)} of {len(cops)} solves. An engine alone, in half the limit:"
    )
    for job in compare({name for name, _ in lacking}, ALONE, WORK_LIMIT / 2).jobs if lacking else ():
        if job.objective is not None and (job.instance, job.seed) in lacking:
            print(job.instance, job.seed, job.strategy)


if __name__ == "__main__":
    main()
