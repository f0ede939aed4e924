import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import mabsolve
from mabsolve import experiments as ex
from mabsolve.experiments.histories import as_history
from mabsolve.records.traces import trace_line
from tests.experiments.made_up import run


def trace_of(path, runs, names):
    path.write_text("".join(trace_line(each, names[each.arm]) + "\n" for each in runs))
    return path


@pytest.mark.parametrize("plot", ["choices", "pulls", "rewards", "regret", "objective"])
def test_a_trace_is_drawn_as_its_result_is(tmp_path, plot):
    result = mabsolve.solve(
        ex.graph_colouring(40, 12, edges=380, minimize=True), "mab-eml", conflict_limit=400
    )
    trace = trace_of(tmp_path / "t.jsonl", result.runs, result.arms)

    def pixels(source):
        canvas = FigureCanvasAgg(Figure(dpi=50))
        getattr(ex, f"plot_{plot}")(source, ax=canvas.figure.subplots(), x="work")
        return canvas.print_to_buffer()

    assert result.improvements and len(result.runs) > 3
    assert pixels(str(trace)) == pixels(result)
    assert ex.estimated_regret(trace).tolist() == ex.estimated_regret(result).tolist()


def test_an_arm_that_never_ran_is_numbered_and_an_empty_trace_has_none(tmp_path):
    assert as_history(trace_of(tmp_path / "t", [run(1, 0.5)], "ab")).arms == ("arm 0", "b")
    assert ex.plot_choices(trace_of(tmp_path / "t", [], ""), ax=Figure().subplots()).texts


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ({"number": 0}, "one solve"),
        ({"arm": -1}, "'arm' must be"),
        ({"objective": "7"}, "'objective' must be"),
    ],
)
def test_a_bad_trace_is_refused_at_its_line(tmp_path, second, cause):
    trace = trace_of(tmp_path / "t", [run(0, 0.5), run(0, 0.5, number=1)._replace(**second)], "a")
    with pytest.raises(mabsolve.InputError, match=f"t:2: .*{cause}"):
        ex.plot_objective([trace])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_worker_that_is_behind_improves_nothing(tmp_path, sign):
    steps = [
        (0, None, 90),
        (1, None, 95),
        (0, 90, 50),
        (1, 90, 70),
        (1, 50, 40),
        (0, 50, 40),
        (0, 40, 40),
        (1, 50, 50),
    ]
    runs = [
        run(0, 0.0)._replace(
            number=number,
            worker=worker,
            objective_before=before and sign * before,
            objective=sign * after,
            bound=sign * 40,
        )
        for number, (worker, before, after) in enumerate(steps)
    ]
    trace = as_history(trace_of(tmp_path / "t.jsonl", runs, ["a"]))
    assert [sign * step.objective for step in trace.improvements] == [90, 50, 40]
    assert trace.complete
