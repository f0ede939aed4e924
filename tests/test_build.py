"""What the build and the declared versions promise."""

import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
C_FILES = sorted((ROOT / "build" / "mabsolve").rglob("*.c"))


@pytest.mark.skipif(not C_FILES, reason="the kernel was not built in this checkout")
def test_no_variable_of_the_kernel_is_a_long_which_has_32_bits_on_windows():
    declared = re.compile(r"^ *(?:CYTHON_UNUSED )?(?:unsigned )?(long|int64_t) __pyx_[vt]_", re.MULTILINE)
    kinds = {kind for file in C_FILES for kind in declared.findall(file.read_text(encoding="utf-8"))}
    assert kinds == {"int64_t"}


@pytest.mark.skipif(not C_FILES, reason="the kernel was not built in this checkout")
def test_a_compiled_subclass_is_not_searched_for_overrides():
    test = re.compile(r"__pyx_v_self\)\), Py_TPFLAGS_(HAVE_\w+)\)")
    flags = {flag for file in C_FILES for flag in test.findall(file.read_text(encoding="utf-8"))}
    assert flags == {"HAVE_VERSION_TAG"}


def test_the_oldest_versions_that_are_tried_are_the_declared_ones():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    pins = re.findall(
        r"^(\w+)==(.*?)(?:\.0)*$", (ROOT / "platforms" / "oldest.txt").read_text(), re.MULTILINE
    )
    assert [f"{name}>={version}" for name, version in pins] == declared
