"""Tiny instances, and other solvers that behave as a test tells them to."""

import os
import shlex
import sys
import textwrap
import time

import psutil
import pytest

posix_only = pytest.mark.skipif(os.name == "nt", reason="the mock needs fork or signals")
SIGNAL_11 = "exit code 11" if os.name == "nt" else "signal 11"

_INSTANCE = """<instance format="XCSP3" type="{kind}">
<variables> <var id="x"> 0..5 </var> <var id="y"> 0..5 </var> </variables>
<constraints> <intension> {condition} </intension> </constraints> {objective}
</instance>
"""
SAT = _INSTANCE.format(kind="CSP", condition="lt(x,y)", objective="")
UNSAT = _INSTANCE.format(kind="CSP", condition="gt(x,add(y,9))", objective="")
COP = _INSTANCE.format(
    kind="COP", condition="lt(x,y)", objective="<objectives> <maximize> x </maximize> </objectives>"
)

_PRELUDE = """
import os, signal, sys, time
def say(*lines): print(*lines, sep="\\n", flush=True)
def v(x, y): return f"v <instantiation> <list> x y </list> <values> {x} {y} </values> </instantiation>"
def mark(path): open(path, "a").write(f"{os.getpid()}\\n")
"""


def command(code, *arguments):
    words = [sys.executable, "-S", "-c", _PRELUDE + textwrap.dedent(code), "{file}", *map(str, arguments)]
    return shlex.join(words)


def write(folder, name, text):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def marks(path):
    return [int(line) for line in path.read_text().split()] if path.exists() else []


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
