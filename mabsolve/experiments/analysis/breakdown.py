"""Every score of a comparison: over all its instances, for each family, or for each instance."""

import re
from collections import defaultdict
from collections.abc import Callable
from math import isnan
from typing import Any, Literal

from mabsolve._support.validation import require_number
from mabsolve.experiments.analysis.contradictions import badness
from mabsolve.experiments.analysis.scored import ScoredJobs
from mabsolve.experiments.analysis.scores import score
from mabsolve.records.tables import Table

Grouping = Literal["family", "instance"] | Callable[[str], str] | None


def family_of(instance: str) -> str:
    return re.split(r"[-_ ]", instance, maxsplit=1)[0] or instance


def score_rows(scored: ScoredJobs, by: Grouping, tolerance: float) -> Table[dict[str, Any]]:
    require_number("tolerance", tolerance)
    if not (callable(by) or by in (None, "family", "instance")):
        raise ValueError(f"by must be 'family', 'instance' or a function, not {by!r}")
    key = "instance" if by == "instance" else "family"
    group_of = by if callable(by) else family_of if by == "family" else str
    groups = defaultdict(list)
    for column, instance in enumerate(scored.instances):
        groups[None if by is None else group_of(instance)].append(column)
    scores = score(scored.contests, scored.rules, scored.reference, tolerance)
    rows: list[dict[str, Any]] = []
    for group, columns in groups.items():
        totals = scores.totals(columns)
        heading = {} if by is None else {key: group}
        for row, strategy in enumerate(scored.row_names):
            values = {
                name: None if isnan(total[row]) else float(total[row]) for name, total in totals.items()
            }
            rows.append({**heading, "strategy": strategy, "instances": len(columns), **values})
    if by == "instance":
        _add_best_solutions(scored, rows)
    return Table(
        rows, _ranking=scored.ranking((row["strategy"] for row in rows), None if by is None else key)
    )


def _add_best_solutions(scored: ScoredJobs, rows: list[dict[str, Any]]) -> None:
    found = defaultdict(list)
    for job in scored.ran:
        if job.objective is not None and scored.credited(job):
            found[job.instance, job.strategy].append(job)
    for row in rows:
        members = scored.members.get(row["strategy"], scored.runners)
        jobs = [job for member in members for job in found[row["instance"], member]]
        best = min(jobs, key=lambda job: (badness(job), job.best_seconds or 0), default=None)
        row["objective"], row["best_seconds"] = (best.objective, best.best_seconds) if best else (None, None)
