"""The contracts of .importlinter, applied to the cimports that import-linter cannot see.

They are checked on a copy of the package in which each cimport is a plain import.
"""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("importlinter")

ROOT = Path(__file__).parents[1]
LINT = "from importlinter.cli import lint_imports_command; lint_imports_command(['--no-cache'])"
CIMPORT = re.compile(r"^\s*(?:from \S+ cimport (?:\([^)]*\)|.*)|cimport .*)", re.MULTILINE)

FAULTS = {
    "heuristics/chs.py": "from cython.cimports.mabsolve.engines.nogoods import Nogoods",
    "propagation/bits.pxd": "from mabsolve.heuristics.machinery.ranking cimport (\n    draw_below,\n)",
    "engines/nogoods.pxd": "cimport mabsolve.engines.backtracking.tree",
    "policies/ucb.py": "import mabsolve.training.phases",
    "search/parallel/facts.py": "from cython.cimports.mabsolve.engines.local.graph import Graph",
    "search/solver.py": "from mabsolve.engines import Learning",
    "experiments/analysis/standings.py": "import mabsolve.experiments.analysis.comparison",
    "stray.py": "",
}
COMPLAINTS = [
    "mabsolve.heuristics.chs -> mabsolve.engines.nogoods",
    "mabsolve.propagation.bits -> mabsolve.heuristics.machinery.ranking",
    "mabsolve.engines.nogoods -> mabsolve.engines.backtracking.tree",
    "mabsolve.policies.ucb -> mabsolve.training.phases",
    "mabsolve.search.parallel.facts -> mabsolve.engines.local.graph",
    "mabsolve.search.solver -> mabsolve.engines (",
    "The analysis of campaigns has no cycle BROKEN",
    "- mabsolve.stray",
]


def as_python(source, suffix):
    """Return a module with its cimports as imports. Of a header, only those are kept."""
    if suffix == ".py":
        return source.replace("cython.cimports.", "")
    imports = "\n".join(line.strip().replace("cimport", "import") for line in CIMPORT.findall(source))
    return ast.unparse(ast.parse(imports))


def lint(folder, additions):
    """Check the package, with some lines added to some files. Return the exit code and the report."""
    package = ROOT / "mabsolve"
    files = [*package.rglob("*.py"), *package.rglob("*.pxd")]
    sources = {path.relative_to(package).as_posix(): path.read_text(encoding="utf-8") for path in files}
    for name in {**sources, **additions}:
        path, source = folder / "mabsolve" / name, f"{sources.get(name, '')}\n{additions.get(name, '')}"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.with_suffix(".py").open("a", encoding="utf-8") as module:
            print(as_python(source, path.suffix), file=module)
    shutil.copy(ROOT / ".importlinter", folder)
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", LINT], cwd=folder, capture_output=True, encoding="utf-8"
    )
    return done.returncode, " ".join((done.stdout + done.stderr).split())


def test_cimports_keep_to_the_layers(tmp_path):
    code, report = lint(tmp_path, {})
    assert code == 0, report


def test_each_contract_can_be_broken(tmp_path):
    code, report = lint(tmp_path, FAULTS)
    assert code == 1 and "Contracts: 0 kept" in report, report
    assert [complaint for complaint in COMPLAINTS if complaint not in report] == []
