"""Every public name has a docstring, which the API reference shows."""

import inspect
import re
import runpy
from functools import cache
from pathlib import Path

import pytest

griffe = pytest.importorskip("griffe")

ROOT = Path(__file__).parents[2]
HOOKS = runpy.run_path(str(ROOT / "docs" / "hooks.py"))


@cache
def source():
    return griffe.load("mabsolve", search_paths=[ROOT], allow_inspection=False)


def docstring(definition):
    return definition.docstring.value if definition.docstring else ""


def gaps(name, value, path):
    """Yield what lacks a docstring, and each option that none describes."""
    definition = source()[path.removeprefix("mabsolve.")]
    if not docstring(definition):
        yield name
        return
    classes = [definition, *definition.mro()] if inspect.isclass(value) else []
    described = {key for each in classes for key, member in each.members.items() if docstring(member)}
    for key, member in definition.members.items() if classes else ():
        is_code = member.is_function or "property" in member.labels
        if is_code and not key.startswith("_") and key not in described:
            yield f"{name}.{key}"
    text = " ".join(map(docstring, classes or [definition]))
    for option in HOOKS["parameters"](value) or ():
        # The module of the plots describes `ax` for them all.
        if option.default is option.empty or option.name in (*described, "ax") or option.name.startswith("_"):
            continue
        if not re.search(rf"\b{option.name}\b", text):
            yield f"{name}({option.name}=)"


@pytest.mark.parametrize("module", HOOKS["PUBLIC_MODULES"])
def test_every_public_name_method_and_option_is_described(module):
    assert inspect.getdoc(HOOKS["import_module"](module))
    missing = [gap for entry in HOOKS["public_names"](module) for gap in gaps(*entry)]
    assert not missing, f"Not described in {module}: {', '.join(missing)}"


def test_every_top_folder_that_exports_names_is_in_the_reference():
    files = [*(ROOT / "mabsolve").glob("*/__init__.py"), *(ROOT / "mabsolve").glob("[a-z]*.py")]
    exporting = {
        "mabsolve." + (file.parent.name if file.stem == "__init__" else file.stem)
        for file in files
        if re.search(r"^__all__", file.read_text(encoding="utf-8"), re.MULTILINE)
    }
    # `mabsolve.search` exports all that `mabsolve.engines` does.
    assert exporting - set(HOOKS["PUBLIC_MODULES"]) == {"mabsolve.engines"}
