"""MkDocs hooks that add the README, the API reference, and the files outside docs/ that pages link to."""

import dataclasses
import inspect
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[1]
PUBLIC_MODULES = [
    "mabsolve",
    "mabsolve.model.modelling",
    "mabsolve.model",
    "mabsolve.formats",
    "mabsolve.bandit",
    "mabsolve.heuristics",
    "mabsolve.policies",
    "mabsolve.training",
    "mabsolve.search",
    "mabsolve.experiments",
    "mabsolve.cpmpy",
    "mabsolve.pycsp3",
]
RETURNED = {
    "mabsolve": [
        "mabsolve.solving.Solutions",
        "mabsolve.diagnosis.explanation.Explanation",
        "mabsolve.diagnosis.explanation.Culprit",
        "mabsolve.records.result.Solution",
        "mabsolve.records.result.Improvement",
        "mabsolve.records.result.ArmSummary",
    ]
}
"""Classes that a module hands to its callers, but does not export."""
LINK_OUT_OF_DOCS = re.compile(r"\]\(\.\./([^)]+)\)")


def public_names(module):
    """Yield each name, its object, and the path of its definition."""
    paths = [f"{module}.{name}" for name in sorted(import_module(module).__all__, key=str.lower)]
    for path in paths + RETURNED.get(module, []):
        home, _, name = path.rpartition(".")
        value = getattr(import_module(home), name)
        is_definition = getattr(value, "__qualname__", None) == name
        yield name, value, f"{value.__module__}.{name}" if is_definition else path


def parameters(value):
    """Return those of a function or a constructor, with the defaults that a dataclass makes at each call."""
    if not inspect.isroutine(value) and not inspect.isclass(value):
        return None
    if inspect.isclass(value) and issubclass(value, Enum | BaseException):
        return None
    try:
        found = dict(inspect.signature(value).parameters)
    except ValueError:  # A compiled class has no signature.
        return None
    for field in dataclasses.fields(value) if dataclasses.is_dataclass(value) else ():
        if field.default_factory is not dataclasses.MISSING and field.name in found:
            found[field.name] = found[field.name].replace(default=field.default_factory())
    return [parameter.replace(annotation=parameter.empty) for parameter in found.values()]


def call_of(name, value):
    if (found := parameters(value)) is None:
        return ""
    call = f"{name}{inspect.Signature(found)}"
    if len(call) > 80:
        listed = [str(parameter) for parameter in found]
        keywords = [parameter.kind == parameter.KEYWORD_ONLY for parameter in found]
        if "*, " in call:
            listed.insert(keywords.index(True), "*")
        call = f"{name}(\n" + "".join(f"    {text},\n" for text in listed) + ")"
    return f"```python\n{call}\n```"


def api_page(module):
    parts = [f"# `{module}`", inspect.getdoc(import_module(module))]
    for name, value, path in public_names(module):
        parts += [f"## `{name}`", call_of(name, value), f"::: {path}"]
    return "\n\n".join(parts)


def home_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return re.sub(r"\]\((?!docs/|#)", "](../", readme).replace("](docs/", "](")


def on_config(config):
    config.nav.insert(-1, {"API reference": [{module: f"api/{module}.md"} for module in PUBLIC_MODULES]})


def on_files(files, config):
    from mkdocs.structure.files import File

    files.append(File.generated(config, "index.md", content=home_page()))
    pages = "\n".join(page.content_string for page in files.documentation_pages())
    for path in sorted(set(LINK_OUT_OF_DOCS.findall(pages))):
        if (ROOT / path).is_file():
            files.append(File.generated(config, f"files/{path}", abs_src_path=str(ROOT / path)))
    for module in PUBLIC_MODULES:
        files.append(File.generated(config, f"api/{module}.md", content=api_page(module)))


def on_page_markdown(markdown, **_):
    return LINK_OUT_OF_DOCS.sub(r"](files/\1)", markdown)
