"""Jobs as CSV."""

import csv
import io
import os
from collections.abc import Iterable

from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.loading import as_comparisons
from mabsolve.experiments.storage.csv_rows import is_formula
from mabsolve.experiments.storage.output import write_text
from mabsolve.experiments.storage.records import JobRecord

_ATTRIBUTES = ("conflict_limit", "nodes", "best_seconds", "work_limit", "work")


def export_csv(source: Comparison | str | os.PathLike[str], path: str | os.PathLike[str]) -> None:
    """Write a CSV file at `path`, with a row for each job. `source` is a comparison, or the path of a store.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    write_text(path, as_csv(as_comparisons(source)))


def as_csv(comparisons: Iterable[Comparison]) -> str:
    text = io.StringIO()
    # Quoted, so that a spreadsheet that splits at ";" finds no new cell inside a name.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*JobRecord._fields, "credited", *_ATTRIBUTES])
    for comparison in comparisons:
        for job in comparison.jobs:
            attributes = (getattr(job, name) for name in _ATTRIBUTES)
            writer.writerow([*map(_cell, job), scored_of(comparison).credited(job), *attributes])
    return text.getvalue()


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and is_formula(value) else value
