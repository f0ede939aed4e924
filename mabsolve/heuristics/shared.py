"""One running state for several arms."""

from typing import Any

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_part
from mabsolve.heuristics.machinery.selector import Context
from mabsolve.heuristics.machinery.settings import Heuristic


@immutable_with_own_repr
class Shared(Heuristic):
    """Arms with an equal `Shared(part)` use one running state of that variable or value ordering.

    So arms that differ in something else, such as their value ordering, pool what they learn.
    """

    part: Any

    def __post_init__(self) -> None:
        require_part("Shared: part", self.part, "start", "CHS()")

    def start(self, context: Context) -> Any:
        """Return the running state of `part` in this solve, which the first arm to ask for it starts."""
        started = context.shared.setdefault(Shared, [])
        for part, running in started:
            if part == self.part:
                return running
        running = self.part.start(context)
        started.append((self.part, running))
        return running
