"""How far a replay can be trusted, and how fast it is: python benchmarks/replay.py FOLDER INSTANCE...

It records the engines of `auto`, plays thirteen policies on them both by replay and live, and sets the two
orders of the policies side by side. The stores are kept in FOLDER. A CSP is played only if some engine closes
it, and not at once: on the others all policies tie.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from time import perf_counter

import numpy as np
from scipy.stats import spearmanr

import mabsolve
from mabsolve import experiments as ex
from mabsolve import policies as p
from mabsolve.bandit import resolve

AUTO = resolve("auto")
GENERAL = {
    "auto": AUTO.policy,
    "auto-fixed": resolve("auto-fixed").policy,
    "equal work": p.EqualWork(),
    "reward per work": p.RewardPerWork(),
    "UCB1": p.UCB1(0.3),
    "Thompson": p.Thompson(),
    "greedy": p.EpsilonGreedy(0.2),
    "random": p.UniformRandom(),
}
PARTIAL = {f"mostly {engine}": p.EqualWork({engine: 12}) for engine in AUTO.arms.names}
STRATEGIES = {name: replace(AUTO, policy=policy) for name, policy in (GENERAL | PARTIAL).items()}
TRIVIAL_WORK = 3e6
MEASURES = {
    "csp": ["geometric_mean", "par2"],
    "cop": ["geometric_mean", "primal_integral", "primal_dual_integral"],
}


def telling(recording: ex.Recording) -> list[str]:
    csps = set(recording.comparison.select(kind="csp").instances) if has(recording, "satisfy") else set()
    best = [row for row in recording.comparison.scores(by="instance") if row["strategy"] == "virtual best"]
    ties = {row["instance"] for row in best if not row["solved"] or row["time"] < TRIVIAL_WORK}
    return [name for name in recording.instances if name not in csps & ties]


def has(recording: ex.Recording, *goals: str) -> bool:
    return any(job.goal in goals for job in recording.comparison.jobs)


def totals(comparison: ex.Comparison, measure: str) -> np.ndarray:
    return np.array([row[measure] for row in comparison.select(strategies=STRATEGIES).scores()[:-1]])


def on_one_instance(replayed: ex.Comparison, live: ex.Comparison, measure: str) -> float:
    """The median correlation within an instance, over those on which the policies differ in both."""
    pairs = [
        [totals(comparison.select(instances=[name]), measure) for comparison in (replayed, live)]
        for name in live.instances
    ]
    return float(np.median([spearmanr(*pair)[0] for pair in pairs if all(map(np.ptp, pair))]))


def fidelity(
    kind: str, replayed: ex.Comparison, live: ex.Comparison, by_seed: list[ex.Comparison]
) -> list[dict]:
    replayed, live, *by_seed = (one.select(kind=kind) for one in (replayed, live, *by_seed))
    print(f"{len(live.instances)} {kind.upper()}s")
    rows, columns = [], {"policy": list(STRATEGIES)}
    for measure in MEASURES[kind]:
        model, real = totals(replayed, measure), totals(live, measure)
        columns |= {f"{measure} replayed": model, f"{measure} live": real}
        rows.append(
            {
                "kind": kind,
                "measure": measure,
                "all policies": spearmanr(model, real)[0],
                "general ones": spearmanr(model[: len(GENERAL)], real[: len(GENERAL)])[0],
                "one instance": on_one_instance(replayed, live, measure),
                "two live seeds": spearmanr(*(totals(one, measure) for one in by_seed))[0]
                if by_seed
                else None,
                "replayed / live": float(np.median(model / real)),
            }
        )
    print(mabsolve.Table(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--work-limit", type=float, default=1.5e9)
    parser.add_argument("--seeds", type=int, default=2)
    args = parser.parse_args()
    options = {"work_limit": args.work_limit, "seeds": args.seeds, "jobs": 2}
    recording = ex.record(args.instances, AUTO, store=args.folder / "recorded.db", **options)
    recording = recording.select(instances=telling(recording))
    files = {job.instance: job.path for job in recording.comparison.jobs}
    options["store"] = args.folder / "live.db"
    live = ex.compare(files, STRATEGIES, **options)
    by_seed = [
        ex.compare(files, STRATEGIES, **options | {"seeds": [seed]}) for seed in (0, 1) if args.seeds > 1
    ]
    rows = []
    for kind, goals in {"csp": ["satisfy"], "cop": ["minimize", "maximize"]}.items():
        if has(recording, *goals):
            began = perf_counter()
            replayed = recording.select(kind=kind).replay(STRATEGIES)
            replayed.scores()
            seconds, jobs = perf_counter() - began, live.select(kind=kind).jobs
            rows += fidelity(kind, replayed, live, by_seed)
            real = sum(job.seconds for job in jobs)
            print(f"{len(jobs)} solves: {seconds:.2f} s replayed, {real:.0f} s live: {real / seconds:.0f}×\n")
    print(mabsolve.Table(rows).to_markdown())


if __name__ == "__main__":
    main()
