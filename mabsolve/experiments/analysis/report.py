"""The HTML report of a campaign."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, groupby
from operator import itemgetter

from mabsolve import __version__
from mabsolve.experiments.analysis import page
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.contradictions import badness
from mabsolve.experiments.analysis.loading import as_comparisons
from mabsolve.experiments.analysis.numbers import count, plural, whole
from mabsolve.experiments.analysis.pair_plots import plot_scatter
from mabsolve.experiments.analysis.plots import plot_cactus, plot_overlap
from mabsolve.experiments.analysis.scored import VIRTUAL_BEST, Measure, ScoredJobs
from mabsolve.experiments.analysis.standings import all_limits, headline, notices_of, span, standings_table
from mabsolve.experiments.analysis.statistics import RESAMPLES
from mabsolve.experiments.storage.output import write_text
from mabsolve.experiments.storage.records import FAILURES, JobRecord, Outcome
from mabsolve.records.cells import Cells

_MOST_ROWS = 2000
_MOST_MESSAGES = 200
_MOST_FOR_ALL_TESTS = 10
_MOST_SCATTERS = 6

_METHOD = (
    "Each instance counts for the mean of its seeds. Solved means a solution of a CSP, a proved optimum or "
    "proved unsatisfiability. Time is cumulative, with an unsolved instance at the limit. PAR2 is the mean "
    "time, with an unsolved instance at twice the limit. The virtual best takes the best strategy for each "
    "instance and seed. Unique instances were solved by no other strategy with any seed. Failed and wrong "
    "count jobs. Fastest counts the instances that no other strategy solved sooner. "
    f"Intervals are percentiles of {RESAMPLES:,} bootstrap samples of the instances. They are too narrow "
    "with few instances, and those of two strategies can overlap merely because instances differ in hardness."
)
_COP_METHOD = (
    "The COP score gives 1 for a proof, and for the best bound 1, or 0.5 if another strategy proved it. "
    "The primal integral is the relative gap to the best cost found, integrated over time and summed over "
    "instances. The primal-dual integral takes the gap to the job's own proven bound. Less is better."
)
_ARMS_METHOD = (
    "Pulls are summed over the jobs, and the share of the work is the mean of each job's. Rewards compare "
    "only within a strategy, and within one of its groups."
)
_TEST_METHOD = (
    "Wilcoxon's signed-rank test over instances, with p adjusted by Holm's method for this table's pairs. "
    "Two strategies are told apart only by an adjusted p below 0.05. A larger one does not show them equal. "
    "The difference is the first minus the second, and its interval shows how large it may be. An interval "
    "is no test: it is not adjusted, and is too narrow when few instances differ. The test goes by ranks, so "
    "a few large losses can give the difference the opposite sign to the many wins that the test found."
)


def write_report(source: Comparison | str | os.PathLike[str], path: str | os.PathLike[str]) -> None:
    """Write a self-contained HTML page at `path`, with the standings, tests and plots of a campaign.

    `source` is a comparison, or the path of a store.
    """
    write_text(path, as_html(as_comparisons(source)))


def as_html(comparisons: Sequence[Comparison]) -> str:
    parts = []
    if wrong := dict.fromkeys(str(found) for each in comparisons for found in each.contradictions):
        parts.append(page.alarm(f"Wrong answers: {plural(len(wrong), 'contradiction')}", wrong))
    if len(comparisons) > 1:
        limits = "; ".join(all_limits(scored_of(comparison)) for comparison in comparisons)
        parts.append(page.element("p", f"Jobs under different limits are kept apart: {limits}.", "notice"))
    for comparison in comparisons:
        parts += _sections(comparison)
    parts.append(page.note(f"Written by mabsolve {__version__}."))
    return page.document("Comparison of strategies", parts)


def _sections(comparison: Comparison) -> Iterator[str]:
    scored = scored_of(comparison)
    yield page.element("h2", headline(scored))
    yield from (page.element("p", notice, "notice") for notice in notices_of(scored))
    if comparison.instances:
        yield page.table(standings_table(scored))
        yield page.note(_METHOD)
        if comparison.unit != "seconds":
            yield page.note(f"Time is counted in {comparison.unit} here, and so is the same on any machine.")
        if len(set(scored.is_cop)) == 1:
            yield from _analysis(comparison)
        else:
            for title, part in (
                ("Satisfaction", comparison.select(kind="csp")),
                ("Optimisation", comparison.select(kind="cop")),
            ):
                yield page.element("h2", f"{title}: {headline(scored_of(part))}")
                yield page.table(standings_table(scored_of(part)))
                yield from _analysis(part)
    yield page.element("h2", f"The {plural(len(comparison.jobs), 'job')} at {all_limits(scored)}")
    yield from _outcomes(scored)
    yield from _failures(scored)
    yield _instances(scored)
    yield _settings(scored)
    if bandits := _arm_tables(comparison):
        yield page.element("h3", "What each bandit did")
        yield page.note(_ARMS_METHOD)
        yield from (page.folded(name, *tables) for name, tables in bandits.items())


def _arm_tables(comparison: Comparison) -> dict[str, list[str]]:
    """By strategy: a table of its outermost choices and, if some are groups, one of all its arms."""
    tables: defaultdict[str, list[str]] = defaultdict(list)
    for level in (0, None):
        for strategy, arms in groupby(comparison.arms(level), itemgetter("strategy")):
            rows = [
                [
                    *(family, f"{number}: {arm['arm']}", whole(arm["pulls"])),
                    "" if arm["share_of_work"] is None else f"{arm['share_of_work']:.1%}",
                    "" if arm["mean_reward"] is None else f"{arm['mean_reward']:.3f}",
                ]
                for family, own in groupby(arms, itemgetter("family"))
                for number, arm in enumerate(own)
            ]
            table = _long_table(
                Cells(["family", "arm", "pulls", "share of work", "mean reward"], rows, 2), _MOST_ROWS
            )
            if table not in tables[strategy]:
                tables[strategy].append(table)
    return tables


def _analysis(comparison: Comparison) -> Iterator[str]:
    """For instances that are all CSPs or all COPs."""
    scored = scored_of(comparison)
    optimising = bool(scored.is_cop.any())
    if optimising:
        yield page.note(_COP_METHOD)
    yield page.picture("Cactus plot", partial(plot_cactus, comparison), 9, 4.4)
    standings = comparison.summary()[:-1]
    standings.sort(key=lambda row: (-row.cop_score, -row.solved, row.par2))
    ranking = [row.strategy for row in standings]
    if len(ranking) > 1:
        yield page.element("h3", "Pairs")
        against = ranking[0] if len(ranking) > _MOST_FOR_ALL_TESTS else None
        yield _tests(comparison, "cop_score" if optimising else "par2", against)
        yield page.note(_TEST_METHOD)
        # The pairs with the best strategy come first. Each pair keeps the order it has in the table.
        for pair in list(combinations(ranking, 2))[:_MOST_SCATTERS]:
            first, second = pair if against else sorted(pair, key=comparison.strategies.index)
            draw = partial(plot_scatter, comparison, first, second)
            yield page.picture(f"{first} against {second}", draw, 3.3, 3.3)
        yield page.element("h3", "Overlap")
        height = 2.4 + 0.24 * len(ranking)
        yield page.picture("Overlap plot", partial(plot_overlap, comparison), 9, height)
        unique = [(name, ", ".join(found)) for name, found in comparison.unique_solves().items() if found]
        if unique:
            yield page.folded("Unique solves", page.table(Cells(["strategy", "instances"], unique, 2)))
    yield from _seeds(scored)
    yield page.element("h3", "COP score by family" if optimising else "Solved by family")
    yield _families(comparison, optimising)
    yield page.note(f"In brackets: PAR2, in {comparison.unit}.")


def _tests(comparison: Comparison, measure: Measure, against: str | None) -> str:
    unit = scored_of(comparison).unit
    label, show = (f"PAR2 {unit.symbol}", unit.show) if measure == "par2" else ("COP score", count)
    solved = comparison.paired_tests("solved", against=against)
    header = ["first", "second", "better", "worse", f"Δ {label}", "95% interval", "p", "adjusted p"]
    rows = [
        [
            *(test.first, test.second, str(test.wins), str(test.losses)),
            *(show(test.difference), span(test.interval, show)),
            *(_probability(test.p_value), _probability(test.adjusted_p_value)),
            *(count(gain.difference), span(gain.interval, count), _probability(gain.adjusted_p_value)),
        ]
        for test, gain in zip(comparison.paired_tests(measure, against=against), solved, strict=True)
    ]
    return page.table(Cells([*header, "Δ solved", "95% interval", "adjusted p"], rows, 2))


def _probability(p_value: float) -> str:
    return "< 0.001" if p_value < 0.001 else f"{p_value:.3f}"


def _seeds(scored: ScoredJobs) -> Iterator[str]:
    instances = set(scored.instances)
    jobs = [job for job in scored.ran if job.instance in instances]
    if len(seeds := sorted({job.seed for job in jobs})) == 1:
        return
    tried = Counter((job.strategy, job.seed) for job in jobs)
    solved = Counter((job.strategy, job.seed) for job in jobs if _is_solved(scored, job))

    def cell(key: tuple[str, int]) -> str:
        return str(solved[key]) if tried[key] == len(instances) else f"{solved[key]} of {tried[key]}"

    rows = [[name, *(cell((name, seed)) for seed in seeds)] for name in scored.runners]
    yield page.element("h3", "Solved by seed")
    yield page.table(Cells(["strategy", *(f"seed {seed}" for seed in seeds)], rows))


def _families(comparison: Comparison, optimising: bool) -> str:
    rows, show = [], scored_of(comparison).unit.show
    for (family, size), group in groupby(comparison.families(), lambda row: (row.family, row.instances)):
        cells = (f"{count(row.cop_score if optimising else row.solved)} ({show(row.par2)})" for row in group)
        rows.append([family, str(size), *cells])
    return _long_table(Cells(["family", "instances", *comparison.strategies, VIRTUAL_BEST], rows), _MOST_ROWS)


def _outcomes(scored: ScoredJobs) -> Iterator[str]:
    tally = Counter((job.strategy, job.outcome) for job in scored.jobs)
    seen = [outcome for outcome in Outcome if any(tally[name, outcome] for name in scored.runners)]
    peaks: defaultdict[str, float] = defaultdict(float)
    for job in scored.jobs:
        peaks[job.strategy] = max(peaks[job.strategy], job.peak_megabytes or 0)
    rows = [
        [name, *(str(tally[name, outcome]) for outcome in seen), f"{peaks[name]:.0f}"]
        for name in scored.runners
    ]
    yield page.table(Cells(["strategy", *seen, "peak MB"], rows))
    yield page.note("As each job ended, before its claim was set against the others.")


def _failures(scored: ScoredJobs) -> Iterator[str]:
    rows = [
        [job.instance, job.strategy, str(job.seed), job.outcome, job.message]
        for job in scored.jobs
        if job.outcome in FAILURES or job.outcome is Outcome.LOST
    ]
    if rows:
        failures = Cells(["instance", "strategy", "seed", "outcome", "message"], rows, 5)
        yield page.folded(f"Failures ({len(rows):,})", _long_table(failures, _MOST_MESSAGES))


def _instances(scored: ScoredJobs) -> str:
    cells = defaultdict(list)
    for job in scored.jobs:
        cells[job.instance, job.strategy].append(job)
    rows = [
        [instance, *(_cell(scored, cells[instance, name]) for name in scored.runners)]
        for instance in sorted({job.instance for job in scored.jobs})
    ]
    legend = "The mean time of the seeds that solved it, how many they were if not all, and the best bound."
    content = _long_table(Cells(["instance", *scored.runners], rows), _MOST_ROWS)
    return page.folded("Each instance", page.note(legend), content)


def _cell(scored: ScoredJobs, jobs: list[JobRecord]) -> str:
    if any(job.id in scored.discredited for job in jobs):
        return "WRONG"
    if times := [scored.unit.spent(job) for job in jobs if _is_solved(scored, job)]:
        share = f" ({len(times)}/{len(jobs)})" if len(times) < len(jobs) else ""
        text = f"{scored.unit.show(sum(times) / len(times))} {scored.unit.symbol}{share}"
    else:
        outcomes = {"unchecked" if job.outcome is Outcome.SOLVED else job.outcome for job in jobs}
        text = ", ".join(sorted(outcomes))
    bounds = [job for job in jobs if job.objective is not None and scored.credited(job)]
    return f"{text}, bound {min(bounds, key=badness).objective}" if bounds else text


def _settings(scored: ScoredJobs) -> str:
    latest = {job.strategy: job for job in sorted(scored.jobs, key=lambda job: job.finished)}
    hosts = defaultdict(set)
    for job in scored.jobs:
        hosts[job.strategy].add(job.host)
    rows = [
        [name, job.version, plural(len(hosts[name] - {""}), "machine"), job.finished, job.settings]
        for name, job in latest.items()
    ]
    header = ["strategy", "mabsolve", "ran on", "last job", "settings"]
    return page.folded("Settings", page.table(Cells(header, rows, 5)))


def _long_table(content: Cells, most: int) -> str:
    rest = len(content.rows) - most
    more = page.note(f"{plural(rest, 'more row')}: the CSV export has every job.") if rest > 0 else ""
    return page.table(content._replace(rows=content.rows[:most])) + more


def _is_solved(scored: ScoredJobs, job: JobRecord) -> bool:
    return job.outcome is Outcome.SOLVED and scored.credited(job)
