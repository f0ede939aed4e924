import os
import shutil
import subprocess
from pathlib import Path

import pytest

import mabsolve
from mabsolve.cli import main


@pytest.fixture
def missing():
    """End a test that lacks a compiler. CI must not pass without one."""
    return pytest.fail if os.environ.get("MABSOLVE_REQUIRE_MINIZINC") else pytest.skip


@pytest.fixture
def minizinc(tmp_path, monkeypatch, capsys, missing):
    """Run MiniZinc on a model, as a user who has registered mabsolve, and return what it prints."""
    if not shutil.which("minizinc"):
        missing("minizinc is not installed")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(mabsolve.__file__).parents[1]), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    assert main(["minizinc"]) == 0
    capsys.readouterr()

    def run(model, *flags):
        Path("model.mzn").write_text(model)
        done = subprocess.run(["minizinc", *flags, "model.mzn"], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
