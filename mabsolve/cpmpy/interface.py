"""The solver object that CPMpy drives."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from operator import is_
from textwrap import shorten
from time import monotonic
from typing import Any, Self

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist, is_boolexpr
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import mabsolve
from mabsolve._support.validation import require_integer, require_number
from mabsolve.bandit.resolution import DEFAULT
from mabsolve.cpmpy.meanings import GLOBALS, OPERATIONS
from mabsolve.cpmpy.translation import Guards, Translation, as_constraint
from mabsolve.cpmpy.variables import Variables
from mabsolve.diagnosis.incremental import IncrementalSolver, Questions
from mabsolve.model import InputError, Op, Problem, Term, UnsupportedError
from mabsolve.model.arguments import members
from mabsolve.model.terms import as_integer
from mabsolve.records.result import Result, Solution, Status
from mabsolve.search.hints import whole_number
from mabsolve.search.options import require_callbacks
from mabsolve.search.parallel import require_workers

NAME = "mabsolve"

_EXITS = {
    Status.SATISFIABLE: ExitStatus.FEASIBLE,
    Status.OPTIMUM: ExitStatus.OPTIMAL,
    Status.UNSATISFIABLE: ExitStatus.UNSATISFIABLE,
    Status.UNKNOWN: ExitStatus.UNKNOWN,
}
_TUNED_STRATEGIES = (
    DEFAULT,
    "lcg",
    "lcg-chs",
    "mab-vsids-chb",
    "mac-portfolio",
    "mab-chs",
    "lc-mab-chs",
    "mab-vh",
    "mab-eml",
)


class _Status(SolverStatus):  # type: ignore[misc]
    """The status is all that a `Model` keeps of its solver, so it carries the `Result`."""

    result: Result | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A saved model must load where mabsolve is not installed."""
        return SolverStatus, (NAME,), {name: value for name, value in vars(self).items() if name != "result"}


class _Assumed(list[object]):
    """The assumptions of one solve in our terms, each of which remembers CPMpy's."""

    def __init__(self) -> None:
        self._given: dict[int, Any] = {}

    def add(self, condition: object, given: Any) -> None:
        self.append(condition)
        self._given[id(condition)] = given

    def given(self, conditions: Iterable[object]) -> list[Any]:
        return [self._given[id(condition)] for condition in conditions]


class Interface(SolverInterface):  # type: ignore[misc]
    """What `SolverLookup.get("mabsolve", model)` returns. docs/cpmpy.md describes it."""

    supported_global_constraints = supported_reified_global_constraints = frozenset({*GLOBALS, *OPERATIONS})

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return mabsolve.__version__

    @classmethod
    def tunable_params(cls) -> dict[str, list[str]]:
        """CPMpy's tuner keeps all values in one array, where a number beside a name would become text."""
        return {"strategy": list(_TUNED_STRATEGIES)}

    @classmethod
    def default_params(cls) -> dict[str, str]:
        return {"strategy": DEFAULT}

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f'mabsolve has no subsolvers: write solver="mabsolve", strategy="{subsolver}"')
        self._problem = Problem()
        self._variables = Variables(self._problem)
        self._goal: Term = 0
        self._goal_guards: Guards = {}
        """Kept out of the problem, since they go when the objective is replaced."""
        self._hint: dict[str, int] = {}
        self._find_core: Callable[[], list[Any]] | None = None
        self._kept: tuple[Questions, list[object], list[object]] | None = None
        """With the parts of the problem, and the settings, that it was made for."""
        super().__init__(NAME, cpm_model)
        self.cpm_status = _Status(NAME)

    @property
    def native_model(self) -> Problem:
        return self._problem

    def solver_var(self, cpm_var: Any) -> Term:
        return self._variables.term(cpm_var) if isinstance(cpm_var, _NumVarImpl) else as_integer(cpm_var)

    def add(self, cpm_expr: Any) -> Self:
        """Add constraints. An error adds none."""
        with self._translating(cpm_expr) as translation:
            for constraint in toplevel_list(cpm_expr):
                with _blaming("constraint", constraint):
                    translation.require(constraint)
        get_variables(cpm_expr, collect=self.user_vars)
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        if isinstance(expr, FloatSum):
            raise NotSupportedError("objective: mabsolve takes only integers, so scale the FloatSum to them")
        guards: Guards = {}
        with self._translating(expr) as translation, _blaming("objective", expr):
            goal = translation.term(expr, guards, required=True)
        (self._problem.minimize if minimize else self._problem.maximize)(goal)
        self._goal, self._goal_guards = goal, guards
        get_variables(expr, collect=self.user_vars)

    def has_objective(self) -> bool:
        return self._problem.objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Give the values that later solves start from, in place of any earlier hint."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise InputError(f"solution_hint: expected {len(variables)} values, got {len(values)}")
        hint = {}
        for variable, value in zip(variables, values, strict=True):
            with _blaming("solution_hint for", variable):
                if isinstance(variable, NegBoolView):
                    hint[(~variable).name] = 1 - whole_number(value)
                elif isinstance(variable, _NumVarImpl):
                    hint[variable.name] = whole_number(value)
                else:
                    raise TypeError("it is no variable")
        self._hint = hint

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Any = None,
        display: Any = None,
        *,
        strategy: object = None,
        hint: object = None,
        on_solution: Callable[[Solution], object] | None = None,
        **options: Any,
    ) -> bool:
        """Tell whether a solution was found. The options are those of `mabsolve.solve`."""

        def report(solution: Solution) -> None:
            self._show(solution.values, solution.objective)
            self.print_display(display)
            if on_solution is not None:
                on_solution(solution)

        require_callbacks(on_solution=on_solution)
        assumed = self._begin(time_limit, assumptions)
        if hint is None:
            hint = {name: value for name, value in self._hint.items() if name in self._problem.declared}
        elif isinstance(hint, Mapping):
            hint = {getattr(key, "name", key): value for key, value in hint.items()}
        options |= {"hint": hint, "time_limit": time_limit}
        options["on_solution"] = None if display is None and on_solution is None else report
        if assumptions is None:
            result, find_core = mabsolve.solve(self._stated(), strategy, **options), None
        else:
            settings: dict[str, Any] = {
                name: options.pop(name) for name in ("seed", "policy_state") if name in options
            }
            result, find_core = self._questions(strategy, settings).ask(list(assumed), **options)
        self._show(result.solution, result.objective)
        self._end(result, _EXITS[result.status], result.seconds)
        if result.status == Status.UNSATISFIABLE:
            self._find_core = lambda: assumed.given(() if find_core is None else find_core())
        return result.solution is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        *,
        assumptions: Any = None,
        strategy: object = None,
        conflict_limit: int | None = None,
        work_limit: float | None = None,
        seed: int = 0,
        workers: int = 1,
    ) -> int:
        """Count the solutions, or the optimal ones, that differ in the user's variables.

        `workers` search for the optimum. One enumerates, since several would repeat each other.
        """
        require_workers(workers)
        if solution_limit is not None:
            require_integer("solution_limit", solution_limit)
        assumed = self._begin(time_limit, assumptions)
        began, problem, optimum, count = monotonic(), self._stated(), None, 0
        problem.add(list(assumed))
        options: dict[str, Any] = {"time_limit": time_limit, "conflict_limit": conflict_limit, "seed": seed}
        options["work_limit"] = work_limit
        left = dict(options)
        if self.has_objective():
            result = mabsolve.solve(problem, strategy, workers=workers, **options)
            if result.status != Status.OPTIMUM:
                self._end(
                    result, _EXITS[result.status] if result.complete else ExitStatus.UNKNOWN, result.seconds
                )
                self._keep_refutation(result, assumed, strategy, options)
                return 0
            optimum, problem.objective = result.objective, None
            problem.add(Op("eq", (self._goal, as_integer(optimum))))
            used = {
                "time_limit": result.seconds,
                "conflict_limit": result.conflicts,
                "work_limit": result.work,
            }
            for limit, spent in used.items():
                left[limit] = None if left[limit] is None else max(left[limit] - spent, 0)
        found = mabsolve.solutions(problem, strategy, **left)
        for solution in self._distinct(found, problem):
            count += 1
            self._show(solution, optimum)
            self.print_display(display)
            if count == solution_limit:
                break
        result = found.result
        self._end(
            result,
            ExitStatus.OPTIMAL if count and result.complete else _EXITS[result.status],
            monotonic() - began,
        )
        self._keep_refutation(result, assumed, strategy, options)
        return count

    def get_core(self) -> list[Any]:
        """Return assumptions of the last solve that cannot all hold."""
        if self._find_core is None:
            status = self.cpm_status.exitstatus.name
            raise ValueError(f"get_core: the status is {status}, and only UNSATISFIABLE has a core")
        return list(self._find_core())

    @contextmanager
    def _translating(self, expressions: Any) -> Iterator[Translation]:
        with self._variables.all_or_none():
            translation = Translation(self._variables)
            try:
                for variable in get_variables(expressions):
                    self._variables.term(variable)
                yield translation
            except RecursionError:
                raise UnsupportedError(
                    "an expression is nested too deep: give a part its own variable"
                ) from None
            self._problem.add(translation.statements)

    def _begin(self, time_limit: float | None, assumptions: Any) -> "_Assumed":
        """Forget the last solve, and translate the assumptions."""
        if time_limit is not None and time_limit != math.inf:
            require_number("time_limit", time_limit, above=True)
        given = (
            [] if assumptions is None else flatlist(list(members("assumptions", assumptions, ordered=False)))
        )
        assumed = _Assumed()
        with self._translating(given) as translation:
            for assumption in given:
                with _blaming("assumption", assumption):
                    if not is_boolexpr(assumption):
                        raise TypeError("it is not Boolean")
                    assumed.add(as_constraint(translation.term(assumption, {}, required=False)), assumption)
        # CPMpy's tools add to `user_vars` directly. The order of a set would differ between processes.
        self.solver_vars(sorted(self.user_vars, key=str))
        self.cpm_status, self._find_core = _Status(NAME), None
        self._show(None, None)
        return assumed

    def _stated(self) -> Problem:
        problem = self._problem.copy()
        problem.add(list(self._goal_guards))
        return problem

    def _questions(self, strategy: object, settings: dict[str, Any]) -> Questions:
        """Return what the last solve under assumptions kept, unless anything has changed since."""
        problem = self._problem
        parts = [*problem.variables, *problem.constraints, problem.objective]
        chosen = [strategy, settings]
        if self._kept is None or not (
            len(parts) == len(self._kept[1])
            and all(map(is_, parts, self._kept[1]))
            and chosen == self._kept[2]
        ):
            self._kept = Questions(self._stated(), strategy, **settings), parts, chosen
        return self._kept[0]

    def _end(self, result: Result, status: Any, seconds: float) -> None:
        self.cpm_status.result, self.cpm_status.exitstatus = result, status
        self.cpm_status.solve_time = self.cpm_status.runtime = seconds

    def _keep_refutation(
        self, result: Result, assumed: "_Assumed", strategy: object, options: dict[str, Any]
    ) -> None:
        """After an enumeration, a core takes another solve, and many callers never ask for it."""
        limits, problem = dict(options), self._stated()
        seed = limits.pop("seed")

        @cache
        def find_core() -> list[Any]:
            core = IncrementalSolver(problem, strategy, seed=seed).solve(list(assumed), **limits).core
            return assumed.given(assumed if core is None else core)

        self._find_core = find_core if result.status == Status.UNSATISFIABLE else None

    def _show(self, solution: dict[Any, int | str] | None, objective: object) -> None:
        self._variables.show(solution)
        self.objective_value_ = objective

    def _distinct(
        self, solutions: Iterator[dict[Any, int | str]], problem: Problem
    ) -> Iterator[dict[Any, int | str]]:
        """The user's variables need not determine those that a decomposition adds."""
        names = [variable.name for variable in self.user_vars]
        if len(names) == len(problem.variables):
            yield from solutions
            return
        seen = set()
        for solution in solutions:
            if (values := tuple(map(solution.get, names))) not in seen:
                seen.add(values)
                yield solution


@contextmanager
def _blaming(role: str, expression: object) -> Iterator[None]:
    try:
        yield
    except (InputError, TypeError) as error:
        raise type(error)(f"{role} {shorten(str(expression), 100)}: {error}") from None
