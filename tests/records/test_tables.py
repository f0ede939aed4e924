import pickle
from typing import NamedTuple

import pytest

from mabsolve import Status, Table
from mabsolve.records.tables import Interval, Ranking


class Row(NamedTuple):
    strategy: str
    par2: float | None
    interval: Interval


ROWS = [
    Row("a", 1234.5, Interval(1, 2)),
    Row("b", 0.12345, Interval(0.25, 3)),
    Row("best", 0.1, Interval(0, 1)),
]


@pytest.fixture
def table():
    return Table(ROWS, _ranking=Ranking({"par2": min}, references=[2]))


def test_it_is_a_list_that_prints_as_a_table(table):
    assert table == ROWS == pickle.loads(pickle.dumps(table))
    assert repr(table).splitlines()[:2] == ["strategy   par2   interval", "a         1,234     1 to 2"]
    assert repr(Table()) == "[]"


def test_markdown_and_latex_have_the_best_rival_in_bold(table):
    assert table.to_markdown().splitlines() == [
        "| strategy | par2 | interval |",
        "| --- | --: | --: |",
        "| a | 1,234 | 1 to 2 |",
        "| b | **0.123** | 0.25 to 3 |",
        "| best | 0.1 | 0 to 1 |",
    ]
    assert table.select("strategy", "par2").to_latex().splitlines() == [
        r"\begin{tabular}{lr}",
        r"\toprule",
        r"strategy & par2 \\",
        r"\midrule",
        r"a & 1,234 \\",
        r"b & \textbf{0.123} \\",
        r"best & 0.1 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
    table.sort(key=lambda row: row.par2)
    assert "**0.123**" in table.to_markdown() and "**0.1**" not in table.to_markdown()


def test_each_group_has_its_own_best_unless_all_tie():
    rows = [
        {"family": f, "solved": n} for f, n in [("x", 1), ("x", 2), ("y", 5), ("y", 5), ("z", 0), ("z", None)]
    ]
    table = Table(rows, _ranking=Ranking({"solved": max}, "family"))
    assert [line.count("**") for line in table.to_markdown().splitlines()[2:]] == [0, 2, 0, 0, 0, 0]
    assert "**" not in table.select("solved").to_markdown()


def test_names_stay_text():
    table = Table([{"name": "[a_b] & 5% $x^2$ {~} \\ #1 <i>|*\n"}])
    assert table.to_latex().splitlines()[4] == (
        r"{[}a\_b] \& 5\% \$x\textasciicircum{}2\$ \{\textasciitilde{}\} \textbackslash{} \#1 "
        r"\textless{}i\textgreater{}\textbar{}{*}\textbackslash{}n \\"
    )
    assert table.to_markdown().splitlines()[2] == r"| \[a\_b\] &amp; 5% \$x^2\$ {\~} \\ #1 &lt;i&gt;\|\*\\n |"
    assert "<i>" not in table._repr_html_()


def test_a_dataframe_has_plain_values(table):
    pytest.importorskip("pandas")
    frame = table.to_pandas()
    assert list(frame) == ["strategy", "par2", "interval_low", "interval_high"]
    assert frame.interval_high.tolist() == [2, 3, 1]
    assert type(Table([{"status": Status.OPTIMUM}]).to_pandas().status[0]) is str


def test_a_wrong_column_or_row_is_named(table):
    with pytest.raises(ValueError, match="no column is named 'time'; the table has strategy, par2"):
        table.select("time")
    with pytest.raises(TypeError, match="named tuple or a dict"):
        Table([1]).to_markdown()
