"""Arms, or their shares, that were given as a dict by name."""

from collections.abc import Mapping
from typing import Any, Self


def require_name(name: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"an arm's name must be a string, not {name!r}")
    if not name.strip() or not name.isprintable():
        raise ValueError(f"an arm's name must be one line of text, not {name!r}")


class Named(tuple[Any, ...]):
    """The values of the dict, which keep their keys when they are copied into other settings."""

    names: tuple[str, ...]

    @classmethod
    def of(cls, by_name: Mapping[str, Any]) -> Self:
        for name in by_name:
            require_name(name)
        named = cls(by_name.values())
        named.names = tuple(by_name)
        return named

    def __repr__(self) -> str:
        return repr(dict(zip(self.names, self, strict=True)))


NamedArms = Named
"""Its name in the pickles of version 0.2."""
