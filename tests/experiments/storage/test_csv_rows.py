import pytest

from mabsolve import InputError
from mabsolve.experiments import export_csv, load_comparison
from tests.experiments.made_up import bound, comparison_of, optimum, sat, timeout

HEADER = "instance,strategy,seed,outcome,status,goal,seconds,time_limit\n"
ROW = "p,a,0,solved,SATISFIABLE,satisfy,1.5,10\n"


def test_an_export_loads_with_the_same_jobs_and_scores(tmp_path):
    grid = {
        "=p": {"-a": [sat(), sat(2.0)], "'b": [timeout(), sat(checked=False)]},
        "q\n,": {"-a": optimum((-3, 4)), "'b": bound((5, 0))},
    }
    stored = comparison_of(tmp_path, grid)
    export_csv(stored, path := tmp_path / "jobs.csv")
    loaded = load_comparison(path)
    assert [job[:-1] for job in loaded.jobs] == [job[:-1] for job in stored.jobs]
    assert loaded.summary() == stored.summary() and loaded.result(loaded.jobs[0]) is None
    assert loaded.scores()[0]["primal_integral"] is None and "par2" in str(loaded.summary())
    with pytest.raises(ValueError, match="primal_integral is unknown"):
        loaded.paired_tests("primal_integral")


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t"])
def test_a_few_columns_are_enough_as_a_spreadsheet_saves_them(tmp_path, separator):
    text = f"\ufeff{HEADER.title()} \n{ROW.replace(',0,', ',0.0,')},,,\n"
    (path := tmp_path / "jobs.csv").write_bytes(text.replace("\n", "\r\n").replace(",", separator).encode())
    assert load_comparison(path).summary()[0].time == 1.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "1: the column 'instance' is missing"),
        (HEADER, "holds no job"),
        (HEADER.replace("\n", ",seed\n"), "1: the column 'seed' is repeated"),
        (HEADER + ROW + ROW, "3: an earlier row has the same"),
        (HEADER + "p,a\n", "2: the row has 2 cells, and the header 8"),
        (HEADER + ROW.replace("1.5", "nan"), "2: the column 'seconds' cannot hold 'nan'"),
        (HEADER + ROW.replace("1.5", ""), "2: the column 'seconds' cannot hold ''"),
        (HEADER + ROW.replace(",10", ",0"), "2: the column 'time_limit' cannot hold 0"),
        (HEADER + ROW.replace("solved", "won"), "2: the column 'outcome' cannot hold 'won'"),
        (f"objective,{HEADER}(12),{ROW}", "2: the column 'objective' cannot hold"),
        (HEADER + '"' + ROW, "2: unexpected end of data"),
        (HEADER + "\udcff", "not UTF-8"),
    ],
)
def test_a_bad_file_is_named_with_its_line(tmp_path, text, cause):
    (path := tmp_path / "jobs.csv").write_text(text, "utf-8", "surrogateescape")
    with pytest.raises(InputError, match=f"jobs.csv:.*{cause}"):
        load_comparison(path)
