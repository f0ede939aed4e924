"""The settings of a heuristic, as opposed to its running state."""

from abc import ABC, abstractmethod
from dataclasses import fields, is_dataclass

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import is_built_in, require_instance, require_overrides_run
from mabsolve.heuristics.machinery.records import describe
from mabsolve.heuristics.machinery.selector import Context, Selector
from mabsolve.heuristics.machinery.value_selector import ValueSelector

_RUNNING_METHODS = (
    "score", "select", "choose", "setup", "on_run_start", "on_run_end", "on_assignment", "on_refutation",
    "on_conflict", "on_node",
)  # fmt: skip


class Heuristic(ABC):
    """The base class of the immutable settings of a variable ordering, such as `DomWdeg()`.

    Its `start` makes the `Selector` that chooses during a solve. To write an ordering, it is usually enough
    to subclass `Selector`: an instance of that is accepted wherever a Heuristic is.
    """

    @abstractmethod
    def start(self, context: Context) -> Selector:
        """Return a new selector, bound to the context, for one solve."""

    def __repr__(self) -> str:
        """Leave out the keyword-only options that have their defaults, since this is an arm's name."""
        if not is_dataclass(self):
            return describe(self)
        shown = [f for f in fields(self) if not f.kw_only or getattr(self, f.name) != f.default]
        shown.sort(key=lambda field: bool(field.kw_only))
        inner = [repr(getattr(self, f.name)) for f in shown[:1] if f.name in ("heuristic", "part")]
        settings = [f"{f.name}={getattr(self, f.name)!r}" for f in shown[len(inner) :]]
        return f"{type(self).__name__}({', '.join(inner + settings)})"


@immutable_with_own_repr
class Optionless(Heuristic):
    """A base for heuristics without settings, since each dataclass adds to the command's start-up time."""


def require_heuristic(name: str, heuristic: object) -> None:
    """Raise unless `heuristic` is a variable ordering."""
    require_instance(name, heuristic)
    if not isinstance(heuristic, Heuristic | Selector):
        raise TypeError(f"{name} must be a Heuristic or a Selector, not {heuristic!r}")


def require_no_idle_override(ordering: object) -> None:
    """Raise if settings define a method such as `score`, which search calls only on a running selector."""
    parts = [ordering]
    for part in parts:
        kind = type(part)
        if not is_built_in(kind) and not _runs_itself(kind):
            require_overrides_run(
                part,
                _RUNNING_METHODS,
                "Subclass Selector, or ValueSelector for values. To build on a built-in ordering, start it in"
                " setup(), as in self.inner = CHS().start(self.context), and pass each event on to it",
            )
        for inner in getattr(part, "__dict__", {}).values():
            is_ordering = hasattr(inner, "start") and any(map(is_built_in, (kind, *type(inner).__mro__)))
            if is_ordering and not any(inner is known for known in parts):
                parts.append(inner)


def _runs_itself(kind: type) -> bool:
    starter = next((base for base in kind.__mro__ if "start" in vars(base)), kind)
    return issubclass(kind, Selector | ValueSelector) and (
        issubclass(starter, Selector | ValueSelector) or not is_built_in(starter)
    )


def require_switches(settings: object, *names: str) -> None:
    """Raise unless each named setting is True or False."""
    for name in names:
        if not isinstance(value := getattr(settings, name), bool):
            raise TypeError(f"{type(settings).__name__}: {name} must be True or False, not {value!r}")


def require_choice(settings: object, name: str, choices: tuple[str, ...]) -> None:
    """Raise unless the named setting is one of the choices."""
    if (value := getattr(settings, name)) not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{type(settings).__name__}: {name} must be one of {listed}, not {value!r}")
