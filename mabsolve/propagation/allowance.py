"""A limit on the Python that runs within a propagation."""

from mabsolve.propagation.store import Store

WORK_OF_A_STEP = 500


class Allowance:
    """Counts steps, each about one term of a form. They are charged to the store, so its monitor runs."""

    def __init__(self, store: Store, steps: int) -> None:
        self.store, self.left = store, steps

    def covers(self, steps: int) -> bool:
        """Take these steps, and tell whether there were so many left."""
        self.store.spend(WORK_OF_A_STEP * steps)
        self.left -= steps
        return self.left >= 0
