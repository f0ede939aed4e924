"""What all the arms with a relaxation share: building it, and strengthening it at the root."""

from typing import TYPE_CHECKING, Any

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.engines.relaxation.allowance import Allowance
from mabsolve.engines.relaxation.shaving import shave_objective
from mabsolve.engines.workspace import Workspace
from mabsolve.relaxation.deduction import Deduction
from mabsolve.relaxation.relaxation import Relaxation

if TYPE_CHECKING:
    from mabsolve.lowering.linearisation.programme import Programme

ANY_PIVOTS = 1 << 60
STEP_WORK = 10_000_000
"""Of one solve or one round of cuts, between two looks at the budget."""
MOST_STALLS, PIVOTS_FOR_EACH = 10, 100
"""The fruitless steps in a row, and the pivots for each row and column, after which a solve is given up."""
PROBING_WORK, SHAVING_WORK = 10_000_000, 40_000_000
"""For the Booleans, and for the objective."""
STALL, STALLED_ROUNDS = 0.012, 3
"""Cutting ends once so many rounds together add less than this share to what all rounds have gained."""
CUTTING_WORK, CUTTING_RATIO = 100_000_000, 2.0
"""Cutting pauses once it has taken this work, and so many times the work of the search."""
LEAST_GAIN = 1e-3
"""A smaller rise of the relaxation's bound counts as none."""
GUIDING_SHARE = 0.05
"""Once it has earned this share of the work, its solutions are worth following."""
IDLE_ROUNDS = 3
"""After which a slack cut is dropped."""


class RelaxedRoot:
    """Its methods need the store at a propagated root, and return False if nothing is left to search."""

    def __init__(self, workspace: Workspace) -> None:
        # Imported here and below, so that a solve that ends before the first such run never pays for it.
        from mabsolve.lowering.linearisation.programme import programme_of

        self.context, self.observers = workspace.context, workspace.observers
        self.network, self.store = self.context.network, self.context.store
        assert workspace.blueprint is not None
        self.building = programme_of(workspace.blueprint, self.store)
        self.resources, self.is_probed = workspace.blueprint.builder.resources, False
        self.relaxation: Any = None
        self.subtours: list[Any] = []
        self.allowance = Allowance(self.context.objective >= 0)
        self.is_ready = False
        """Whether search may go on: the relaxation is solved and cut, or there is none."""
        self.bounds: list[float] = []
        """Of the relaxation, before each round of cuts."""
        self.cutting_work = self.n_told = self.began = self.noted_bound = self.stalls = self.solved_pivots = 0

    @property
    def applies(self) -> bool:
        if self.relaxation is None and self.is_ready:
            return False
        return self.allowance.admits(self.store.work, self._earned_share())

    def _earned_share(self) -> float:
        failures = 0 if self.relaxation is None else self.relaxation.failures
        return self.allowance.earned_share(self.cost_bounds()[1], failures)

    def cost_bounds(self) -> tuple[int, int]:
        """Return the bounds of the objective, negated in a maximisation."""
        if self.context.objective < 0:
            return 0, 0
        low, high = self.store.bounds(self.context.objective)
        return (low, high) if self.context.minimize else (-high, -low)

    def begin_run(self) -> None:
        self.began, self.noted_bound = self.store.work, self.cost_bounds()[0]

    def note_bound(self) -> None:
        before, self.noted_bound = self.noted_bound, self.cost_bounds()[0]
        self.allowance.note_bound(before, self.noted_bound)

    def end_run(self) -> None:
        self.note_bound()
        self.allowance.work += self.store.work - self.began
        if self.relaxation is not None and self._earned_share() >= GUIDING_SHARE:
            self.relaxation.is_guide = True

    def prepare(self, most_work: int, cuts: bool) -> bool:
        """Go on towards `is_ready`. After that, cut again if it pays and has not had its share of work."""
        end, cuts = self.store.work + most_work, cuts and self.context.objective >= 0
        if cuts and self.bounds and self._cuts_pay():
            self.is_ready = False
        while not self.is_ready and self.store.work < end:
            if not self.is_probed:
                if not self._probe():
                    return False
            elif self.relaxation is None:
                self._build(end)
            elif not self._strengthen(cuts):
                return False
        return True

    def _probe(self) -> bool:
        from mabsolve.relaxation.probing import Probing

        self.is_probed = True
        consistent = Probing(self.network).probe(PROBING_WORK)
        if consistent and self.context.objective >= 0:
            consistent = shave_objective(self.context, self.resources, SHAVING_WORK)
        self.noted_bound = self.cost_bounds()[0]  # This rise says nothing of the relaxation's use.
        return consistent

    def _build(self, end: int) -> None:
        try:
            with no_garbage_collection():
                while self.store.work < end:
                    self.store.spend(next(self.building))
        except StopIteration as finished:
            self._load(finished.value)

    def _load(self, programme: "Programme | None") -> None:
        from mabsolve.relaxation.cuts import Separator
        from mabsolve.relaxation.subtours import Subtours

        if programme is None or not programme.rows:
            self.is_ready = True
            return
        context = self.context
        deduction = next(each for each in reversed(self.network.propagators) if isinstance(each, Deduction))
        self.relaxation = Relaxation(self.network, deduction, programme, context.objective, context.minimize)
        context.relaxation = self.relaxation
        self.columns = programme.columns if any(each.wants_reasons for each in self.observers) else []
        self.separator = Separator(self.relaxation)
        self.subtours = [Subtours(self.relaxation, circuit) for circuit in programme.circuits]
        self._tell_rows()

    def _strengthen(self, cuts: bool) -> bool:
        """Solve, and add one round of cuts."""
        relaxation, began = self.relaxation, self.store.work
        if not relaxation.propagate(ANY_PIVOTS, STEP_WORK):
            return False
        if relaxation.is_solved:
            self.stalls, self.solved_pivots = 0, relaxation.simplex.pivots
        else:
            self._note_unsolved(self.store.work - began)
        if relaxation.is_solved and not self.add_subtours():
            if not self.bounds:
                self.note_bound()
                self.allowance.note_first_optimum()
            self.bounds.append(relaxation.bound)
            relaxation.pool.retire(IDLE_ROUNDS, True)
            if not (cuts and self._cuts_pay()):
                self._end_cutting()
            elif not self.separator.separate(STEP_WORK):
                self.bounds += [relaxation.bound] * STALLED_ROUNDS
                self._end_cutting()
            self._tell_rows()
        self.cutting_work += (self.store.work - began) * bool(self.bounds)
        return True

    def _note_unsolved(self, work: int) -> None:
        """Rounding errors can stop the simplex or make it cycle. Search then begins without an optimum."""
        simplex = self.relaxation.simplex
        cycles = simplex.pivots - self.solved_pivots > PIVOTS_FOR_EACH * (simplex.n_rows + simplex.n_columns)
        self.stalls += cycles or work < STEP_WORK
        self.is_ready = self.stalls > MOST_STALLS

    def _cuts_pay(self) -> bool:
        bounds = self.bounds
        if self.cutting_work > CUTTING_WORK + CUTTING_RATIO * self.allowance.search_work:
            return False
        if len(bounds) <= STALLED_ROUNDS:
            return True
        return bool(bounds[-1] - bounds[-1 - STALLED_ROUNDS] > STALL * (bounds[-1] - bounds[0]) + LEAST_GAIN)

    def _end_cutting(self) -> None:
        """Cuts make each pivot dearer, so those that are slack go, and all of them if they gained nothing."""
        self.is_ready = True
        self.relaxation.pool.retire(1, True)
        if self.bounds[-1] < self.bounds[0] + LEAST_GAIN and not self.subtours:
            self.relaxation.pool.drop_cuts()

    def add_subtours(self) -> int:
        """Cut the latest solution off, at any depth. Return the number of cuts."""
        added = sum([subtours.separate() for subtours in self.subtours])
        self._tell_rows()
        return added

    def _tell_rows(self) -> None:
        rows = self.relaxation.pool.rows
        for observer in self.observers:
            for index in range(self.n_told, rows.count) if observer.wants_reasons else ():
                terms, low, high = rows.listed(index)
                observer.on_row([(coeff, self.columns[j]) for j, coeff in terms.items()], low, high)
        self.n_told = rows.count
