"""A comparison in words and as a table, for the terminal, notebooks and the report."""

from collections import Counter
from collections.abc import Callable
from math import isnan

from mabsolve.experiments.analysis.rows import Standing
from mabsolve.experiments.analysis.scored import ScoredJobs
from mabsolve.experiments.analysis.statistics import Interval, percentile_interval
from mabsolve.experiments.analysis.tables import Table, count, plural, seconds, whole
from mabsolve.experiments.storage.records import FAILURES, Outcome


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
    return f"{scored.limits}{conflicts}"


def headline(scored: ScoredJobs) -> str:
    seeds = len({job.seed for job in scored.jobs})
    sizes = (len(scored.instances), "instance"), (len(scored.strategies), "strategy"), (seeds, "seed")
    return f"{' × '.join(plural(*size) for size in sizes)}, at most {all_limits(scored)} each"


def standings_table(scored: ScoredJobs) -> Table:
    def tally(value: int | None) -> str:
        return "" if value is None else str(value)

    columns: dict[str, Callable[[Standing], str]] = {
        "strategy": lambda row: row.strategy,
        "solved": lambda row: count(row.solved),
        "95% interval": lambda row: span(row.solved_interval, count),
        "SAT": lambda row: count(row.sat),
        "UNSAT": lambda row: count(row.unsat),
        "optimum": lambda row: count(row.optimum),
        "COP score": lambda row: count(row.cop_score),
        "time s": lambda row: seconds(row.time),
        "PAR2 s": lambda row: seconds(row.par2),
        "95% interval s": lambda row: span(row.par2_interval, seconds),
        "unique": lambda row: tally(row.unique),
        "failed": lambda row: tally(row.failed),
        "wrong": lambda row: tally(row.wrong),
    }
    totals: dict[str, tuple[str, Callable[[float], str]]] = {"fastest": ("fastest", count)}
    if not scored.is_cop.any():
        del columns["optimum"], columns["COP score"]
    else:
        totals |= {"best bound": ("best_bound", count), "primal integral s": ("primal_integral", seconds)}
        if scored.is_cop.all():
            del columns["SAT"]
    if scored.conflict_limit:
        totals["conflicts"] = "conflicts", whole
    rows = [
        [
            *(cell(standing) for cell in columns.values()),
            *(show(scored.totals[score][row]) for score, show in totals.values()),
        ]
        for row, standing in enumerate(standings_of(scored))
    ]
    return Table([*columns, *totals], rows)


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
    if scored.conflict_limit and (late := sum(job.outcome is Outcome.TIMEOUT for job in scored.jobs)):
        notices.append(f"{plural(late, 'job')} met the time limit before the conflict limit.")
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
