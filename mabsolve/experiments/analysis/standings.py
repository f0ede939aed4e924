"""A comparison in words and as a table, for the terminal, notebooks and the report."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from math import isnan
from typing import Any, Literal

from mabsolve.experiments.analysis.numbers import count, plural
from mabsolve.experiments.analysis.rows import Standing
from mabsolve.experiments.analysis.scored import ScoredJobs
from mabsolve.experiments.analysis.statistics import Interval, percentile_interval
from mabsolve.experiments.analysis.units import UNITS
from mabsolve.experiments.storage.records import FAILURES, Outcome
from mabsolve.records.cells import Cells, markdown_text, printable
from mabsolve.records.tables import best_cells


def standings_of(scored: ScoredJobs) -> list[Standing]:
    scores, size = scored.scores, len(scored.instances)
    if not size:
        return []
    totals, instances = scored.totals, set(scored.instances)
    jobs = [job for job in scored.jobs if job.instance in instances]
    failed = Counter(job.strategy for job in jobs if job.outcome in FAILURES)
    wrong = Counter(job.strategy for job in jobs if job.id in scored.discredited)
    unique = scored.unique_solves()
    real = {row for row, name in enumerate(scored.strategies) if name in scored.runners}
    return [
        Standing(
            strategy=name,
            solved=float(totals["solved"][row]),
            solved_interval=percentile_interval(scored.resampled["solved"][row]),
            sat=float(scores.sat[row].sum()),
            unsat=float(scores.unsat[row].sum()),
            optimum=float(scores.optimum[row].sum()),
            time=float(scores.time[row].sum()),
            par2=float(totals["par2"][row]),
            par2_interval=percentile_interval(scored.resampled["par2"][row]),
            cop_score=float(totals["cop_score"][row]),
            unique=len(unique[name]) if row < len(unique) else None,
            failed=failed[name] if row in real else None,
            wrong=wrong[name] if row in real else None,
        )
        for row, name in enumerate(scored.row_names)
    ]


def all_limits(scored: ScoredJobs) -> str:
    conflicts = f" and {plural(scored.conflict_limit, 'conflict')}" if scored.conflict_limit else ""
    work = f" and {UNITS['work'].amount(scored.work_limit)}" if scored.work_limit else ""
    return f"{scored.limits}{conflicts}{work}"


def headline(scored: ScoredJobs) -> str:
    seeds = len({job.seed for job in scored.jobs})
    sizes = (len(scored.instances), "instance"), (len(scored.strategies), "strategy"), (seeds, "seed")
    return f"{' × '.join(plural(*size) for size in sizes)}, at most {all_limits(scored)} each"


def standings_table(scored: ScoredJobs) -> Cells:
    def tally(value: int | None) -> str:
        return "" if value is None else str(value)

    unit, effort = scored.unit.symbol, scored.unit.show
    columns: dict[str, tuple[str, Callable[[Any], str]]] = {
        "strategy": ("strategy", str),
        "solved": ("solved", count),
        "solved_interval": ("95% interval", partial(span, show=count)),
        "sat": ("SAT", count),
        "unsat": ("UNSAT", count),
        "optimum": ("optimum", count),
        "cop_score": ("COP score", count),
        "time": ("time s" if unit == "s" else f"total {unit}", effort),
        "par2": (f"PAR2 {unit}", effort),
        "par2_interval": (f"95% interval {unit}", partial(span, show=effort)),
        "geometric_mean": ("geometric mean", effort),
        "unique": ("unique", tally),
        "failed": ("failed", tally),
        "wrong": ("wrong", tally),
        "fastest": ("fastest", count),
        "best_bound": ("best bound", count),
        "primal_integral": (f"primal integral {unit}", effort),
        "primal_dual_integral": (f"primal-dual {unit}", effort),
        "regret": (f"regret {unit}", effort),
    }
    idle = {"sat"} if scored.is_cop.any() and scored.is_cop.all() else set()
    if not scored.is_cop.any():
        idle |= {"optimum", "cop_score", "best_bound", "primal_integral", "primal_dual_integral"}
    idle |= {"geometric_mean"} if unit == "s" else set()
    idle |= {"regret"} if scored.reference < 0 else set()
    names = [name for name in columns if name not in idle]
    rows = [
        {name: total[row] for name, total in scored.totals.items()} | standing._asdict()
        for row, standing in enumerate(standings_of(scored))
    ]
    return Cells(
        [columns[name][0] for name in names],
        [[columns[name][1](row[name]) for name in names] for row in rows],
        bold=best_cells(rows, names, scored.ranking(scored.row_names)),
    )


def standings_as(form: Literal["text", "markdown", "latex"], scored: ScoredJobs) -> str:
    """Return the headline, the table, and what the reader must know of it."""
    notices = [*(f"WRONG: {found}" for found in scored.contradictions), *notices_of(scored)]
    table = standings_table(scored)
    if form == "markdown":
        return "\n\n".join([headline(scored), table.markdown(), *map(markdown_text, notices)])
    if form == "latex":
        return "\n".join([f"% {headline(scored)}", table.latex(), *(f"% {printable(n)}" for n in notices)])
    return "\n".join([headline(scored), table.text(), *map(printable, notices)])


def notices_of(scored: ScoredJobs) -> list[str]:
    notices = []
    if lost := [job for job in scored.jobs if job.outcome is Outcome.LOST]:
        cause = lost[0].message.strip().rpartition("\n")[2]
        notices.append(f"{plural(len(lost), 'job')} lost ({cause}): run the campaign again.")
    for outcome in sorted(FAILURES):
        if failed := [job for job in scored.jobs if job.outcome is outcome]:
            first, cause = failed[0], failed[0].message.partition("\n")[0]
            example = f"{first.strategy} on {first.instance}" + (f": {cause}" if cause else "")
            notices.append(f"{plural(len(failed), 'job')} ended as {outcome}, first {example}")
    budget = "work" if scored.work_limit else "conflict" if scored.conflict_limit else None
    if budget and (late := sum(job.outcome is Outcome.TIMEOUT for job in scored.jobs)):
        notices.append(f"{plural(late, 'job')} met the time limit before the {budget} limit.")
    if len(versions := sorted({job.version for job in scored.ran})) > 1:
        notices.append(f"The jobs ran under mabsolve {' and '.join(versions)}, whose speeds may differ.")
    if partial := len({job.instance for job in scored.jobs}) - len(scored.instances):
        notices.append(f"{plural(partial, 'instance')} left out, for lack of a job of every strategy.")
    if len(set(Counter((job.instance, job.strategy) for job in scored.ran).values())) > 1:
        notices.append("The number of seeds varies: each instance counts for the mean of those it has.")
    claims = (job for job in scored.jobs if job.checked is False and job.outcome is not Outcome.WRONG)
    if unchecked := Counter(job.strategy for job in claims):
        names = ", ".join(f"{name}: {plural(jobs, 'job')}" for name, jobs in unchecked.items())
        fate = "on trust" if scored.trust_unchecked else "only with the option to trust unchecked claims"
        notices.append(f"Claims without a solution to check ({names}) are scored {fate}.")
    return notices


def span(interval: Interval, show: Callable[[float], str]) -> str:
    return "" if isnan(interval.low) else f"{show(interval.low)} to {show(interval.high)}"
