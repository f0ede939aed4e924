"""Measure reading: `python benchmarks/reading.py [FILE...]`.

With files, time each. Without, time generated instances at two sizes, ten times apart, and then files
past each limit. Each reading is a process of its own, with its address space capped at 1 GB.
"""

import gzip
import itertools
import json
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from mabsolve.formats import read
from mabsolve.model import InputError, limits

ARRAY = '<array id="x" size="[1000]"> 0..99 </array>'


def instance(constraints: str, variables: str = ARRAY) -> str:
    head = '<instance format="XCSP3" type="CSP">'
    return f"{head}<variables>{variables}</variables><constraints>{constraints}</constraints></instance>"


def cells(rng: random.Random, count: int) -> list[str]:
    return [f"x[{rng.randrange(1000)}]" for _ in range(count)]


def group(rng: random.Random, scale: int) -> str:
    rows = "".join(f"<args> {' '.join(cells(rng, 6))} </args>\n" for _ in range(36_000 * scale))
    return instance(f"<group><sum><list> %... </list><condition> (le,300) </condition></sum>{rows}</group>")


def table(rng: random.Random, scale: int) -> str:
    rows = "".join("({},{},{},{})".format(*rng.choices(range(100), k=4)) for _ in range(170_000 * scale))
    return instance(f"<extension><list> x[0..3] </list><supports>{rows}</supports></extension>")


def expressions(rng: random.Random, scale: int) -> str:
    line = "<intension> ne(add({},{}),{}) </intension>\n"
    return instance("".join(line.format(*cells(rng, 3)) for _ in range(38_000 * scale)))


def formula(rng: random.Random, scale: int) -> str:
    literals = [*range(-9999, 0), *range(1, 10_000)]
    clauses = ["{} {} {} 0\n".format(*rng.choices(literals, k=3)) for _ in range(115_000 * scale)]
    return f"p cnf 9999 {len(clauses)}\n" + "".join(clauses)


PAST_A_LIMIT: dict[str, Callable[[], str]] = {
    "size": lambda: instance(" " * limits.MAX_BYTES),
    "variables": lambda: instance("", '<array id="x" size="[100000][100000]"> 0 1 </array>'),
    "cells": lambda: instance(
        "<extension><list>x[0..1]</list>"
        f"<supports>{'(1,2)' * (limits.MAX_TABLE_CELLS // 2 + 1)}</supports></extension>"
    ),
    "terms": lambda: instance(f"<allDifferent>{' x[]' * (limits.MAX_TERMS // 1000 + 1)}</allDifferent>"),
    "constraints": lambda: instance(
        f"<group><intension>%0</intension>{'<args>1</args>' * (limits.MAX_CONSTRAINTS + 1)}</group>"
    ),
    "operators": lambda: instance(f"<intension>{'not(' * 10**6}x[0]{')' * 10**6}</intension>"),
    "blocks": lambda: instance("<block>" * 10**6 + "</block>" * 10**6),
}


def measure_here(path: str) -> None:
    """Print the CPU seconds, the peak megabytes, the longest wait of a signal handler, and the outcome."""
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    began, ticks = time.process_time(), [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: ticks.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        problem = read(path)
        outcome = f"{len(problem.constraints)} constraints"
    except InputError as error:
        outcome = str(error).removeprefix(path)
    signal.setitimer(signal.ITIMER_REAL, 0)
    ticks.append(time.perf_counter())
    status = Path("/proc/self/status").read_text()
    megabytes = int(status.partition("VmHWM:")[2].split()[0]) // 1024
    wait = max(later - earlier for earlier, later in itertools.pairwise(ticks))
    print(json.dumps([time.process_time() - began, megabytes, wait, outcome]))


def report(path: Path) -> None:
    command = [sys.executable, __file__, "--here", str(path)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    seconds, megabytes, wait, outcome = json.loads(subprocess.check_output(command, env=environment))
    size = path.stat().st_size / 1e6
    print(
        f"{path.name:28} {size:6.1f} MB {seconds:6.2f} s {megabytes:4} MB peak  wait {wait:.2f} s  {outcome}"
    )


def main() -> None:
    for name in sys.argv[1:]:
        report(Path(name))
    if sys.argv[1:]:
        return
    with tempfile.TemporaryDirectory() as folder:
        for generate in (group, table, expressions, formula):
            for scale in (1, 10):
                path = Path(folder, f"{generate.__name__}-{scale}")
                path.write_text(generate(random.Random(0), scale))
                report(path)
        for name, text in PAST_A_LIMIT.items():
            path = Path(folder, f"too-many-{name}.gz")
            path.write_bytes(gzip.compress(text().encode(), compresslevel=1))
            report(path)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        measure_here(sys.argv[2])
    else:
        main()
