"""Comparisons from a store."""

import os
from collections import defaultdict
from collections.abc import Iterable

from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.labels import label_jobs
from mabsolve.experiments.analysis.standings import all_limits
from mabsolve.experiments.storage.csv_rows import CsvRows, is_csv
from mabsolve.experiments.storage.store import Store
from mabsolve.model import InputError


def load_comparison(
    store: str | os.PathLike[str],
    *,
    strategies: Iterable[str] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
    trust_unchecked: bool = False,
) -> Comparison:
    """Read the results of a campaign from its store, without running anything.

    Scores under different limits do not compare. So if the store holds jobs under several, the arguments must
    choose one set, or InputError is raised.

    Args:
        store: The path of the file that `compare` wrote, or of a .csv file from `export_csv`.
        strategies: The names of the strategies to load, or None for all.
        time_limit: Load only the jobs that had this limit, in seconds.
        memory_limit: Load only the jobs that had this limit, in megabytes. 0 means those that had none.
        conflict_limit: Load only the jobs that had this limit. 0 means those that had none.
        work_limit: Load only the jobs that had this limit. 0 means those that had none.
        trust_unchecked: Give credit for claims that came without a solution to check.
    """
    found = load_comparisons(
        store, strategies, time_limit, memory_limit, trust_unchecked, conflict_limit, work_limit
    )
    if len(found) > 1:
        limits = "; ".join(all_limits(scored_of(comparison)) for comparison in found)
        choice = "choose a time_limit and a memory_limit"
        for limit in "conflict_limit", "work_limit":
            if any(getattr(comparison, limit) for comparison in found):
                choice = f"{choice.removesuffix(',')}, and a {limit} (0 for none),"
        raise InputError(f"{store}: {choice} among its jobs' limits: {limits}")
    return found[0]


def load_comparisons(
    path: str | os.PathLike[str],
    strategies: Iterable[str] | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    trust_unchecked: bool = False,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
) -> list[Comparison]:
    """Return a comparison for each set of limits, since scores under different limits do not compare."""
    store = CsvRows(path) if is_csv(path) else Store(path)
    stored = store.jobs()
    labelled = label_jobs(stored)
    wanted = set([strategies] if isinstance(strategies, str) else strategies or ())
    if unknown := sorted(wanted - {job.strategy for job in (*stored, *labelled)}):
        known = ", ".join(dict.fromkeys(job.strategy for job in labelled))
        raise InputError(f"{path}: no strategy is named {unknown[0]!r}; it holds {known or 'none'}")
    groups, chosen = defaultdict(list), (time_limit, memory_limit, conflict_limit, work_limit)
    for plain, job in zip(stored, labelled, strict=True):
        if not wanted or plain.strategy in wanted or job.strategy in wanted:
            limits = job.time_limit, job.memory_limit or 0, job.conflict_limit or 0, job.work_limit or 0
            if all(choice in (None, limit) for choice, limit in zip(chosen, limits, strict=True)):
                groups[limits].append(job)
    if not groups:
        raise InputError(f"{path}: the store holds no {'such ' if stored else ''}job")
    return [
        Comparison(jobs, labelled, store, trust_unchecked=trust_unchecked)
        for _, jobs in sorted(groups.items())
    ]


def as_comparisons(source: Comparison | str | os.PathLike[str]) -> list[Comparison]:
    return [source] if isinstance(source, Comparison) else load_comparisons(source)
