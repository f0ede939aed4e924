"""Each page's examples run as a reader would run them, and print what the page shows.

The `python` blocks of a page are one script. A `text` block that follows one is its output, and a block that
begins with `# NAME.py` is also saved as that file. In a `console` block, each `$` line is a command, followed
by its output. In an output, `...` stands for any text. A comment `<!-- not run: WHY -->` exempts a block.
"""

import doctest
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(
    r"^(<!-- not run: [^\n]*\n+)?```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE
)
END_OF_BLOCK = "-- end of block --"
EXTRAS = {"cpmpy.md": "cpmpy", "modelling.md": "pycsp3"}


def blocks(page, language):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(code, output) for exempt, kind, code, output in found if kind == language and not exempt]


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    done = subprocess.run(
        command, shell=isinstance(command, str), cwd=folder, env=environment, capture_output=True, timeout=300
    )
    assert done.returncode == 0, done.stderr.decode()
    assert b"Warning" not in done.stderr
    return done.stdout.decode()


def assert_shown(shown, printed):
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"It prints:\n{printed}"


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") or blocks(page, "console")],
    ids=lambda p: p.name,
)
def test_the_examples_run_and_print_what_is_shown(page, tmp_path):
    if page.name in EXTRAS and not importlib.util.find_spec(EXTRAS[page.name]):
        pytest.skip(f"{EXTRAS[page.name]} is not installed")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    examples = blocks(page, "python")
    for code, _ in examples:
        if named := re.match(r"# (\w+\.py)\n", code):
            (tmp_path / named[1]).write_text(code, encoding="utf-8")
    script = "".join(f"{code}print({END_OF_BLOCK!r})\n" for code, _ in examples)
    (tmp_path / "page.py").write_text(script, encoding="utf-8")
    outputs = run([sys.executable, "page.py"], tmp_path).split(f"{END_OF_BLOCK}\n")[:-1]
    for (_, shown), printed in zip(examples, outputs, strict=True):
        if shown:
            assert_shown(shown, printed)
    for name in re.findall(r'savefig\("(.+?)"', script):
        assert (tmp_path / name).stat().st_size > 1000
    for session, _ in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n|\n)*)", session, re.MULTILINE):
            assert_shown(shown, run(command, tmp_path))


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_no_output_of_the_first_pages_goes_unchecked(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    assert "not run:" not in text
    assert text.count("```text") == sum(bool(shown) for _, shown in blocks(ROOT / name, "python")) > 0


def test_the_demo_shows_what_it_says(tmp_path):
    printed = run([sys.executable, str(ROOT / "examples" / "demo.py")], tmp_path)
    pulls = [[int(n) for n in re.findall(r"^ +(\d+) ", part, re.MULTILINE)] for part in printed.split("\n\n")]
    chs, vh, exploring_less = filter(None, pulls)
    assert (len(chs), len(vh)) == (9, 5) and min(chs) >= 5
    assert max(chs) < 1.5 * min(chs) and max(vh) < 1.5 * min(vh)
    rows = re.findall(r"^ +(\d+) +([\d.]+) ", printed, re.MULTILINE)[-5:]
    assert int(max(rows, key=lambda row: float(row[1]))[0]) > sum(exploring_less) / 2
    assert (tmp_path / "demo.png").stat().st_size > 10_000
