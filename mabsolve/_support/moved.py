"""The paths that modules had in earlier versions. Programs and pickles that name one still work."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_ENGINES = "backtracking", "decomposition", "learning", "local", "neighbourhoods", "restarts"
MOVED = {
    **{f"mabsolve.search.{name}": f"mabsolve.engines.{name}" for name in _ENGINES},
    "mabsolve.bandit.names": "mabsolve._support.named",
    "mabsolve.explanation": "mabsolve.diagnosis.explanation",
    "mabsolve.search.result": "mabsolve.records.result",
    "mabsolve.traces": "mabsolve.records.traces",
}


def _path_today(name: str) -> str | None:
    for old, new in MOVED.items():
        if name == old or name.startswith(f"{old}."):
            return new + name.removeprefix(old)
    return None


def moved_module(package: str, name: str) -> ModuleType:
    """For the `__getattr__` of a package, whose submodule was an attribute once the package was imported."""
    if (path := MOVED.get(f"{package}.{name}")) is None:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(path)


class _Redirection:
    """A finder and a loader, which give today's module itself for an old path."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        path = _path_today(name) if name.startswith("mabsolve.") else None
        return None if path is None else ModuleSpec(name, self, loader_state=path)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do, since `exec_module` replaces it."""

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def redirect_old_paths() -> None:
    # It goes first, or Python would load the submodules of a moved folder a second time, under the old path.
    sys.meta_path.insert(0, _Redirection())
