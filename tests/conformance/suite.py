"""The conformance cases: small XCSP3 instances, each with its number of solutions or its optimum.

The cases are model-written. expected.tsv names, for each, the solvers that confirmed the answer.
"""

import csv
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent / "cases"


class Case(NamedTuple):
    name: str
    kind: str
    answer: str

    @property
    def path(self):
        return FOLDER / f"{self.name}.xml"


with open(FOLDER / "expected.tsv", newline="") as file:
    CASES = [Case(row["name"], row["kind"], row["answer"]) for row in csv.DictReader(file, delimiter="\t")]
