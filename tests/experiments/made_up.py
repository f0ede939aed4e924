"""Stores of jobs that never ran, with answers chosen by the test."""

from dataclasses import replace

from mabsolve.experiments import load_comparison
from mabsolve.experiments.storage.details import pack
from mabsolve.experiments.storage.records import Answer, Goal, JobKey, Limits, Outcome
from mabsolve.experiments.storage.store import Entry, Store
from mabsolve.records.result import Improvement, Result, Run, Status

LIMITS = Limits(10.0)


def sat(seconds=1.0, checked=True):
    return Answer(Outcome.SOLVED, Status.SATISFIABLE, Goal.SATISFY, checked=checked, seconds=seconds)


def unsat(seconds=1.0, goal=Goal.SATISFY):
    return Answer(Outcome.SOLVED, Status.UNSATISFIABLE, goal, seconds=seconds)


def timeout(goal=Goal.SATISFY):
    return Answer(Outcome.TIMEOUT, goal=goal, seconds=10.02)


def optimum(cost, goal=Goal.MINIMIZE, seconds=1.0):
    return Answer(Outcome.SOLVED, Status.OPTIMUM, goal, cost, checked=True, seconds=seconds)


def bound(cost, goal=Goal.MINIMIZE, checked=True):
    return Answer(Outcome.TIMEOUT, Status.SATISFIABLE, goal, cost, checked=checked, seconds=10.02)


def entry(instance, strategy, answer, *, seed=0, limits=LIMITS, content=None, settings="s", path=""):
    return Entry(
        JobKey(instance, content or instance, strategy, settings, seed, limits), path, settings, answer
    )


def store_of(path, grid):
    """`grid[instance][strategy]` is an answer, or a list of them with one for each seed."""
    Store(path, create=True).add(
        entry(instance, strategy, answer, seed=seed)
        for instance, row in grid.items()
        for strategy, answers in row.items()
        for seed, answer in enumerate(answers if isinstance(answers, list) else [answers])
    )
    return path


def comparison_of(folder, grid, **options):
    return load_comparison(store_of(folder / "made-up.db", grid), **options)


def standings(comparison):
    return {row.strategy: row for row in comparison.summary()}


def improving(answer, *steps, reading=0.0):
    """Give an answer the (seconds, cost) of each better solution."""
    found = tuple(Improvement(*step) for step in steps)
    result = Result(answer.status, None, answer.objective, (), (), found, 0, False, answer.seconds - reading)
    return replace(answer, details=pack(result))


def run(arm, reward, **fields):
    return Run(0, "search", arm, 1, reward, 0, 0, 0.0, 0.0, 0, None, None, 0, 0, 0.0, 0.0, 0.0, 0.0)._replace(
        **fields
    )


def solve_of(arms, runs):
    return Result(Status.UNKNOWN, None, None, tuple(runs), tuple(arms), (), 0, False, 1.0)


def playing(answer, arms, *runs):
    return replace(answer, runs=len(runs), details=pack(solve_of(arms, runs)))
