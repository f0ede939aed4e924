"""How much of a solve's work the relaxation may take before its arms sleep."""

FIRST_WORK = {True: 150_000_000, False: 30_000_000}
"""What it may take besides its share until it is judged, with an objective and without."""
PREPARING_SHARE = {True: 0.1, False: 0.02}
"""Of the solve's work, until it is judged."""
TRIAL_WORK = 20_000_000
"""Of search with it, before it is judged."""
LEAST_CONFLICTS = 20
"""Before its share of them means anything."""


class Allowance:
    """It may take the share u² of the work, where u is the greater of two measures of its use.

    One is the share of its runs' conflicts that it found. The other is the share of the gap that its runs
    have closed since its first optimum. That optimum comes only once, so it earns no more than
    PREPARING_SHARE. A bound is a cost to minimise: a maximisation's is negated.
    """

    def __init__(self, optimising: bool) -> None:
        self.optimising = optimising
        self.work = self.search_work = self.conflicts = 0
        self.first_bound = self.rise = self.first_rise = 0
        """The proven bound before it first rose, its rise in these runs, and that up to the first optimum."""

    def note_bound(self, before: int, after: int) -> None:
        if not self.rise:
            self.first_bound = before
        self.rise += after - before

    def note_first_optimum(self) -> None:
        self.first_rise = self.rise

    def note_search(self, work: int, conflicts: int) -> None:
        self.search_work += work
        self.conflicts += conflicts

    def earned_share(self, cutoff: int, failures: int) -> float:
        """`cutoff` is the greatest cost still wanted, and `failures` are the conflicts that it found."""
        gap = cutoff + 1 - self.first_bound
        closed = (self.rise - self.first_rise) / max(gap - self.first_rise, 1)
        use = max(closed, failures / max(self.conflicts, LEAST_CONFLICTS))
        return max(use * use, PREPARING_SHARE[self.optimising] * self.rise / max(gap, 1))

    def admits(self, total_work: int, share: float) -> bool:
        if self.search_work >= TRIAL_WORK:
            return self.work <= share * total_work
        return (
            self.work
            <= FIRST_WORK[self.optimising] + max(share, PREPARING_SHARE[self.optimising]) * total_work
        )
