import csv

import pytest

from mabsolve.experiments import export_csv
from tests.experiments.made_up import bound, store_of


def exported(folder, name):
    export_csv(store_of(folder / "s.db", {name: {name: bound(-5)}}), folder / "s.csv")
    with open(folder / "s.csv", newline="", encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    return row


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1"])
def test_a_formula_stays_text_and_a_negative_number_a_number(tmp_path, name):
    row = exported(tmp_path, name)
    assert (row["instance"], row["strategy"], row["objective"]) == (f"'{name}", f"'{name}", "-5")


def test_other_text_is_unchanged(tmp_path):
    row = exported(tmp_path, 'é,"a"\nb')
    assert (row["instance"], row["outcome"], row["memory_limit"]) == ('é,"a"\nb', "timeout", "")


def test_later_columns_come_last(tmp_path):
    row = exported(tmp_path, "a")
    assert list(row)[23:] == [
        "id",
        "credited",
        "conflict_limit",
        "nodes",
        "best_seconds",
        "work_limit",
        "work",
    ]
    assert row["best_seconds"] == "10.02"
