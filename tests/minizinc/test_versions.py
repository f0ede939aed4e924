"""Each mapped global, plain, reified, negated and implied, with each supported version of MiniZinc.

A compiler takes about a second to start, so all the cases share one model, whose FlatZinc is then split.
"""

import json
import re
import shutil
import subprocess
from functools import cache
from math import prod
from pathlib import Path

import pytest

from mabsolve.bandit import resolve
from mabsolve.command.limits import Limits
from mabsolve.minizinc.configuration import LIBRARY
from mabsolve.minizinc.exploration import Exploration
from tests.minizinc.cases import CASES, EDGE_CASES, SIZES, VARIABLES, names_in

COMPILERS = Path(__file__).parent / "compilers"
COUNTS = {constraint: count for *_, constraint, count in (*CASES, *EDGE_CASES)}
PREDICATES = {constraint: predicate for _, predicate, constraint, _ in CASES}
CONTEXTS = {"plain": "{}", "reified": "b <-> ({})", "negated": "not ({})", "implied": "b -> ({})"}
OURS = re.compile(rf"\b([{''.join(VARIABLES)}bt])\b")
NUMBERED = re.compile(rf"\b[{''.join(VARIABLES)}bt]_(\d+)\b")


def expected_counts(constraint, context):
    """The numbers of solutions in which t is false or absent, and in which it is true."""
    count, total = COUNTS[constraint], prod(SIZES[name] for name in names_in(constraint))
    return {
        "plain": (count, 0),
        "reified": (total, count),
        "negated": (total - count, 0),
        "implied": (total + count, count),
    }[context]


# One without a solution would fail the whole model. Its reified form is still there.
PARTS = [(each, context) for each in COUNTS for context in CONTEXTS if any(expected_counts(each, context))]


def model_of(parts):
    lines = ['include "globals.mzn";']
    for number, (constraint, context) in enumerate(parts):
        items, text = [], CONTEXTS[context].format(constraint)
        for name in names_in(constraint):
            items.append(VARIABLES[name])
            # From 2.8, an array keeps its name only if it starts at 1.
            if found := re.match(r"array\[(-?\d)\.\.(\d)\]", items[-1]):
                items[-1] = items[-1].replace(found[0], f"array[1..{int(found[2]) - int(found[1]) + 1}]")
                text = re.sub(rf"\b{name}\b", f"array1d({found[1]}..{found[2]}, {name})", text)
        # A b that the compiler fixes is not printed, but t still shows its value.
        items += ["var bool: b; var bool: t; constraint t -> b;"] * CONTEXTS[context].startswith("b")
        items.append(f"constraint {text};")
        lines.append(OURS.sub(rf"\1_{number}", " ".join(items)))
    return "\n".join(lines)


def split(flatzinc, n_parts):
    """Return the predicate items, and the items of each part under names that equal parts share."""
    lines = [line for line in flatzinc.splitlines() if not line.startswith("solve")]
    declared = [re.match(r"(?:var|array|set|int|bool)\b[^:]*: *(\w+)", line) for line in lines]
    line_of = {found[1]: i for i, found in enumerate(declared) if found}
    reads = [{line_of[word] for word in re.findall(r"\w+", line) if word in line_of} for line in lines]
    # Constants may be shared between parts, so only variables lead on to their readers.
    readers, varies = [[] for _ in lines], [line.startswith("var") for line in lines]
    for i, read in enumerate(reads):
        for j in read:
            if varies[j]:
                varies[i] = True
                readers[j].append(i)
    starts = [[] for _ in range(n_parts)]
    for name, i in line_of.items():
        if found := NUMBERED.fullmatch(name):
            starts[int(found[1])].append(i)
    predicates = [line for line in lines if line.startswith("predicate")]
    return predicates, [part_from(pending, lines, reads, readers) for pending in starts]


def part_from(pending, lines, reads, readers):
    kept, names = set(), {}
    while pending:
        if (i := pending.pop()) not in kept:
            kept.add(i)
            pending += [*reads[i], *readers[i]]
    text = NUMBERED.sub(lambda found: found[0][0], "\n".join(lines[i] for i in sorted(kept)))
    return re.sub(r"X_INTRODUCED_\d+_", lambda found: names.setdefault(found[0], f"X{len(names)}"), text)


@cache
def counts_of(items):
    exploration = Exploration(items + "solve satisfy;", "part.fzn", Limits(None))
    flags = ["t = true" in text for text in exploration.solutions(resolve("dom"), False, 0, True)]
    assert exploration.complete, items
    return flags.count(False), flags.count(True)


def check(flatzinc, parts):
    predicates, texts = split(flatzinc, len(parts))
    assert counts_of("".join(predicates)) == (1, 0)
    for (constraint, context), text in zip(parts, texts, strict=True):
        assert counts_of(text) == expected_counts(constraint, context), (constraint, context)
        if context == "plain" and constraint in PREDICATES:
            assert f"constraint {PREDICATES[constraint]}(" in text, constraint


@pytest.mark.parametrize("version", ["2.8", "2.9", "2.10"])
def test_a_compiler_from_npm(version, missing):
    package = COMPILERS / "node_modules" / f"minizinc-{version}"
    if not (shutil.which("node") and package.is_dir()):
        missing(f"MiniZinc {version} needs Node, and `npm ci` in {COMPILERS}")
    command = ["node", COMPILERS / "compile.cjs", package, LIBRARY]
    done = subprocess.run(
        command, input=json.dumps([model_of(PARTS)]), stdout=subprocess.PIPE, text=True, check=True
    )
    [result] = json.loads(done.stdout)
    assert result["messages"] == ""
    check(result["flatzinc"], PARTS)


def test_the_installed_compiler(minizinc):
    # MiniZinc 2.6.4 can crash on the whole model, though on none of its parts.
    for start in range(0, len(PARTS), 60):
        parts = PARTS[start : start + 60]
        minizinc(model_of(parts), "--solver", "mabsolve", "-c", "-Werror")
        check(Path("model.fzn").read_text(), parts)
