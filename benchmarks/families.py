"""The split of the benchmark instances, by family, into those for tuning and those that are kept out."""

import csv
from pathlib import Path

with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as table:
    ROWS = {row["instance"]: row for row in csv.DictReader(table, delimiter="\t")}


def instances_of(part: str, paths: list[str]) -> dict[str, Path]:
    """Return, by name, the files in these folders or among these files that are of "tuning" or "kept-out"."""
    files = [
        file for path in map(Path, paths) for file in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    named = {file.name.removesuffix(".lzma").rpartition(".")[0]: file for file in files}
    return {name: file for name, file in named.items() if name in ROWS and ROWS[name]["part"] == part}
