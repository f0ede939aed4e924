import json
from pathlib import Path

import pytest

import mabsolve
from mabsolve.experiments.histories import at_level
from mabsolve.records.traces import trace_line

FORMAT_1 = Path(__file__).parents[1] / "data" / "trace-1.jsonl"


def test_a_trace_of_format_1_opens_whole():
    runs = mabsolve.read_trace(FORMAT_1)
    assert [run.number for run in runs] == list(range(len(FORMAT_1.read_text().splitlines())))
    assert (runs[0].phase, runs[0].cutoff, runs[0].objective_before, runs[0].solutions) == (
        "search",
        100,
        None,
        1,
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"format": 1, "num', "not JSON"),
        ("[1]", "not the record of a run"),
        ('{"format": 2}', "format 2 needs a newer mabsolve"),
        ('{"format": 1}', "'number' is missing"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, cause):
    path = tmp_path / "trace.jsonl"
    path.write_text(FORMAT_1.read_text().splitlines()[0] + "\n" + line)
    with pytest.raises(mabsolve.InputError, match=f"trace.jsonl:2: .*{cause}"):
        mabsolve.read_trace(path)


@pytest.mark.parametrize("value", ['"n/a"', "null", "NaN"])
def test_a_reward_that_is_no_number_is_refused(tmp_path, value):
    path = tmp_path / "trace.jsonl"
    path.write_text(FORMAT_1.read_text().replace('"reward": 0.0', f'"reward": {value}', 1))
    with pytest.raises(mabsolve.InputError, match="1: the field 'reward' must be a finite float"):
        mabsolve.read_trace(path)


def test_the_mark_of_a_run_cut_short_is_optional_and_is_kept(tmp_path):
    runs = mabsolve.read_trace(FORMAT_1)
    assert not any(run.cut_short for run in runs)
    cut, path = runs[0]._replace(cut_short=True), tmp_path / "trace.jsonl"
    path.write_text(trace_line(cut, "arm"))
    assert mabsolve.read_trace(path) == (cut,)
    path.write_text(path.read_text().replace("true", '"no"'))
    with pytest.raises(mabsolve.InputError, match="'cut_short' must be true or false"):
        mabsolve.read_trace(path)


def test_a_trace_of_groups_from_before_they_were_recorded_has_one_level():
    path = FORMAT_1.with_name("trace-0.2.0.jsonl")
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    for run, line in zip(mabsolve.read_trace(path), lines, strict=True):
        assert {**line, **run._asdict()} == {**line, "outer_rewards": None}
    assert "lcg/atoms" in at_level(path, 0).arms
