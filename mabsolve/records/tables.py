"""Rows of results, which can be had as a DataFrame, as Markdown and as LaTeX."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from enum import Enum
from math import isnan
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

from mabsolve.records.cells import Cells

Row = TypeVar("Row")


class Interval(NamedTuple):
    low: float
    high: float


class Ranking(NamedTuple):
    """Which cells of a table are the best."""

    picks: Mapping[str, Callable[..., Any]] = {}
    """By column, `min` or `max`."""
    within: str | None = None
    """Rows compete with those that have the same value in this column."""
    references: Collection[int] = ()
    """The rows that do not compete, such as a virtual best."""


class Table(list[Row]):
    """A list of rows, each a named tuple or a dict. It prints as a table, and a notebook shows it as one."""

    def __init__(self, rows: Iterable[Row] = (), *, _ranking: Ranking | None = None) -> None:
        super().__init__(rows)
        self._ranking = _ranking or Ranking()
        # By identity, so that they stay references when the list is sorted.
        self._references = [self[position] for position in self._ranking.references]

    def select(self, *columns: str) -> "Table[dict[str, Any]]":
        """Return a table of these columns."""
        rows = list(map(_as_dict, self))
        if unknown := [name for name in columns if rows and name not in rows[0]]:
            raise ValueError(f"no column is named {unknown[0]!r}; the table has {', '.join(rows[0])}")
        ranking = self._ranking._replace(references=self._reference_rows())
        if ranking.within not in (None, *columns):
            ranking = Ranking()
        return Table(({name: row[name] for name in columns} for row in rows), _ranking=ranking)

    def to_pandas(self) -> Any:
        """Return a DataFrame of plain values. An interval has two columns, ending in `_low` and `_high`."""
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install pandas") from None
        return pandas.DataFrame([dict(_plain(_as_dict(row))) for row in self])

    def to_markdown(self) -> str:
        """Return it as Markdown, with the best of each score in bold."""
        return self._cells().markdown()

    def to_latex(self) -> str:
        """Return it as a LaTeX `tabular` for the package booktabs, with the best of each score in bold."""
        return self._cells().latex()

    def __repr__(self) -> str:
        return self._cells().text() if self else "[]"

    def _repr_html_(self) -> str:
        return self._cells().html()

    def _reference_rows(self) -> list[int]:
        references = set(map(id, self._references))
        return [position for position, row in enumerate(self) if id(row) in references]

    def _cells(self) -> Cells:
        rows = list(map(_as_dict, self))
        names = list(dict.fromkeys(name for row in rows for name in row))
        are_words = [all(isinstance(row.get(name), str) for row in rows) for name in names]
        return Cells(
            [str(name).replace("_", " ") for name in names],
            [[_shown(row.get(name)) for name in names] for row in rows],
            [*are_words, False].index(False),
            best_cells(rows, names, self._ranking._replace(references=self._reference_rows())),
        )


def best_cells(rows: list[dict[str, Any]], columns: list[str], ranking: Ranking) -> set[tuple[int, int]]:
    """Return the row and the column of each best value. Where all are equal, none is the best."""
    rivals = defaultdict(list)
    for position, row in enumerate(rows):
        if position not in ranking.references:
            rivals[row.get(ranking.within or "")].append(position)
    best = set()
    for column, name in enumerate(columns):
        for group in rivals.values() if name in ranking.picks else ():
            values = {row: rows[row][name] for row in group if _shown(rows[row].get(name))}
            if len(set(values.values())) > 1:
                top = ranking.picks[name](values.values())
                best |= {(row, column) for row, value in values.items() if value == top}
    return best


def _as_dict(row: Any) -> dict[str, Any]:
    if not (isinstance(row, Mapping) or hasattr(row, "_asdict")):
        raise TypeError(f"a row of a Table must be a named tuple or a dict, not {row!r}")
    return dict(row if isinstance(row, Mapping) else row._asdict())


def _plain(row: dict[str, Any]) -> Iterable[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, Interval):
            yield from ((f"{name}_low", value.low), (f"{name}_high", value.high))
        else:
            yield name, value.value if isinstance(value, Enum) else value


def _shown(value: Any) -> str:
    if isinstance(value, Interval):
        return "" if isnan(value.low) else f"{_shown(value.low)} to {_shown(value.high)}"
    if value is None or (isinstance(value, float) and isnan(value)):
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return f"{float(value):z,.0f}" if abs(float(value)) >= 100 else f"{float(value):z.3g}"
