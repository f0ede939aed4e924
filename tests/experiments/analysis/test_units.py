"""Scores in work and conflicts, the primal-dual integral, and ratios."""

from dataclasses import replace
from math import sqrt

import pytest
from matplotlib.figure import Figure

from mabsolve import experiments as ex
from mabsolve.cli import main
from mabsolve.experiments.storage.details import pack
from mabsolve.experiments.storage.records import Answer, Goal, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.records.result import Improvement
from tests.experiments.made_up import bound, comparison_of, entry, optimum, run, sat, solve_of, timeout

M = 10**6
GAVE_UP = Answer(Outcome.GAVE_UP, goal=Goal.SATISFY, seconds=2.0)


def after(answer, *steps):
    """Each step is a run: its work in millions, and the cost and the bound at its end. It takes 0.25 s."""
    runs = [
        run(
            0, 0.0, number=k, work=work * M, conflicts=work, elapsed=(k + 1) / 4, objective=cost, bound=proved
        )
        for k, (work, cost, proved) in enumerate(steps)
    ]
    firsts = {one.objective: one.elapsed for one in reversed(runs) if one.objective is not None}
    found = tuple(sorted(Improvement(at, cost) for cost, at in firsts.items()))
    result = replace(solve_of(["arm"], runs), improvements=found, seconds=answer.seconds)
    return replace(answer, conflicts=result.conflicts, details=pack(result))


def taking(answer, work):
    return after(answer, (work, None, None))


def limited(path, grid, **limits):
    entries = (
        entry(instance, name, answer) for instance, row in grid.items() for name, answer in row.items()
    )
    Store(path, create=True).add(one._replace(key=one.key._replace(**limits)) for one in entries)
    return ex.load_comparison(path)


@pytest.fixture
def csps(tmp_path):
    grid = {
        "p": {"a": taking(sat(), 10), "b": taking(sat(0.5), 40)},
        "q": {"a": taking(sat(), 50), "b": taking(GAVE_UP, 100)},
        "r": {"a": taking(GAVE_UP, 100), "b": taking(GAVE_UP, 101)},
    }
    return limited(tmp_path / "s.db", grid, work_limit=100 * M)


def column(comparison, score):
    return [row[score] for row in comparison.scores()[:-1]]


def test_a_work_limit_makes_work_the_unit(csps):
    assert csps.unit == csps.select(instances=["p"]).unit == "work"
    assert column(csps, "time") == [160 * M, 240 * M]
    assert column(csps, "par2") == pytest.approx([260 * M / 3, 440 * M / 3])
    assert column(csps, "geometric_mean") == pytest.approx([1e5 ** (1 / 3) * M, 16e5 ** (1 / 3) * M])
    assert column(csps, "regret") == [0, 80 * M] and column(csps, "work") == [160 * M, 241 * M]
    assert csps.paired_tests("time")[0].difference == -80 * M
    assert "at most 10 s and 100M work each" in str(csps) and "86.7M" in str(csps)


def test_no_idle_time_is_charged_in_another_unit(csps):
    assert column(csps.scored_in("seconds"), "time") == [1 + 1 + 2, 0.5 + 2 + 2]
    assert column(csps.scored_in("conflicts"), "time") == [10 + 50 + 101, 40 + 100 + 101]
    with pytest.raises(ValueError, match="unit must be"):
        csps.scored_in("nodes")


@pytest.mark.parametrize(("timeouts", "unit"), [(0, "conflicts"), (2, "conflicts"), (3, "seconds")])
def test_the_limit_that_ended_most_jobs_governs(tmp_path, timeouts, unit):
    answers = [taking(GAVE_UP, 100)] * 2 + [taking(timeout(), 7)] * timeouts
    grid = {f"p{k}": {"a": answer} for k, answer in enumerate(answers)}
    assert limited(tmp_path / "s.db", grid, conflict_limit=100, work_limit=10**12).unit == unit


def test_a_solver_that_counts_no_work_is_not_scored_in_it(tmp_path):
    comparison = comparison_of(tmp_path, {"p": {"ours": taking(sat(), 1), "theirs": sat()}})
    with pytest.raises(ValueError, match="'theirs' on p did not count its work"):
        comparison.scored_in("work")
    assert comparison.select(strategies=["ours"]).scored_in("work").unit == "work"


@pytest.mark.parametrize(("goal", "sign"), [(Goal.MINIMIZE, 1), (Goal.MAXIMIZE, -1)])
def test_both_integrals(tmp_path, goal, sign):
    def steps(*given):
        return [(work, cost and sign * cost, sign * proved) for work, cost, proved in given]

    gave_up = replace(bound(sign * 100, goal), outcome=Outcome.GAVE_UP, seconds=1.0)
    grid = {
        "closes": after(
            optimum(sign * 80, goal), *steps((10, None, 20), (10, 100, 20), (20, 80, 60), (10, 80, 80))
        ),
        "stalls": after(gave_up, *steps((50, 100, 10), (50, 100, 50))),
    }
    comparison = limited(tmp_path / "s.db", {"p": grid}, work_limit=100 * M)
    assert column(comparison, "primal_integral") == pytest.approx([(20 + 20 * 0.2) * M, (50 + 50 * 0.2) * M])
    expected = [(20 + 20 * 0.8 + 10 * 0.25) * M, (50 + 50 * 0.9) * M]
    assert column(comparison, "primal_dual_integral") == pytest.approx(expected)
    in_seconds = column(comparison.scored_in("seconds"), "primal_dual_integral")
    assert in_seconds == pytest.approx([0.5 + 0.25 * 0.8 + 0.25 * 0.25, 0.25 + 0.25 * 0.9 + 0.5 * 0.5])


def test_a_ratio_leaves_out_what_neither_solves(csps):
    (ratio,) = csps.ratios(against="a")
    assert (ratio.strategy, ratio.instances, ratio.ratio) == ("b", 2, pytest.approx(sqrt(4 * 4)))
    assert ratio.interval == pytest.approx((4, 4)) and ratio.p_value == 0.5
    (total,) = csps.ratios("time", against="b")
    assert (total.strategy, total.instances, total.ratio) == ("a", 3, pytest.approx(160 / 240))
    assert total.interval.low < total.ratio < total.interval.high
    assert csps.select(instances=["r"]).ratios()[0].instances == 0


def test_plots_and_the_report_take_the_unit(csps, tmp_path):
    def drawn(plot, *more, **options):
        return plot(csps, *more, ax=Figure().subplots(), **options)

    cactus = drawn(ex.plot_cactus)
    assert cactus.get_xlim()[1] == 100 * M and cactus.get_xlabel().startswith("work")
    assert drawn(ex.plot_scatter, "a", "b").collections[0].get_offsets().tolist() == [
        [10 * M, 40 * M],
        [50 * M, 100 * M],
    ]
    assert drawn(ex.plot_advantage, "a", "b").get_legend().get_texts()[0].get_text() == "a: 80M work, 100%"
    assert drawn(ex.plot_sweep, "c", values={"a": 1, "b": 2}, measure="par2").get_ylabel() == "PAR2 (work)"
    assert drawn(ex.plot_ratios).lines[0].get_xdata() == pytest.approx([4])
    ex.write_report(csps, tmp_path / "r.html")
    assert "PAR2 work" in (page := (tmp_path / "r.html").read_text("utf-8")) and "PAR2 s" not in page


def test_the_command_chooses_the_unit_and_the_format(csps, tmp_path, capsys):
    def printed(*options):
        assert main(["report", str(tmp_path / "s.db"), *options]) == 0
        return capsys.readouterr().out

    assert "PAR2 conflicts" in printed("--unit", "conflicts", "--work-limit", "1e8")
    assert "| a | **2** |" in printed("--format", "markdown")
    assert "a & \\textbf{2} &" in printed("--format", "latex")


def test_a_campaign_by_work_gives_the_same_scores_under_any_time_limit(tmp_path):
    problems = {"easy": ex.langford(7), "hard": ex.model_rb(45)}
    options = {"work_limit": 5e6, "store": tmp_path / "s.db", "progress": False}
    first, second = (
        ex.compare(problems, "mab-chs", time_limit=seconds, **options) for seconds in (None, 6000)
    )
    assert first.scores() == second.scores() and first.limits.seconds == pytest.approx(60.15)
    assert [(job.outcome, job.work >= 5e6) for job in first.jobs] == [("solved", False), ("gave-up", True)]
    just_enough = first.jobs[0].work
    for limit, outcome in (just_enough, "solved"), (just_enough - 1, "gave-up"):
        (job,) = ex.compare(problems["easy"], "mab-chs", **options | {"work_limit": limit}).jobs
        assert job.outcome == outcome
