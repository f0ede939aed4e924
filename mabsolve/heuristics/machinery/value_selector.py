"""The running state of a value ordering."""

import copy
import copyreg
from typing import Any, Self

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.propagation.kernel import (
    i64,
)

from mabsolve.heuristics.machinery.records import describe


class ValueSelector:
    """Chooses the value to try first: by default the smallest. Subclass it, and override `choose`.

    Attributes:
        context: The view of the search, from `setup` on.
    """

    def start(self, context: Context) -> Self:
        """Return a copy that is ready for one solve, so that this object never changes."""
        return copy.deepcopy(self).bind(context)

    def bind(self, context: Context) -> Self:
        """Attach this very object to a solve, call `setup`, and return it. `start` does so with a copy."""
        self.context = context
        self.store = context.store
        self.setup()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), getattr(self, "__dict__", None)  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        return describe(self)

    def setup(self) -> None:
        """Override this to make the state of one solve. It is called once `self.context` is set."""

    def choose(self, x: cython.int) -> i64:
        """Return the value to try for the variable x. It must be in the current domain."""
        if self.context is None:
            raise ValueError(f"{type(self).__name__} has not been started")
        return self.store.checked(x).min

    def on_node(self) -> None:
        """Called after each decision that was propagated without a failure."""

    def splits(self, x: cython.int) -> cython.bint:
        """Whether to decide only the half of the domain with the chosen value. For compiled classes."""
        return False
