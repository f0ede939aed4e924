"""What `mabsolve solve` prints."""

from typing import Any

from mabsolve import __version__
from mabsolve.formats import instantiation
from mabsolve.model import Problem
from mabsolve.records.result import Cost, Result, Status

_NOTHING = Result(Status.UNKNOWN, None, None, (), (), (), 0, False, 0.0)
_UNSUPPORTED = "UNSUPPORTED"


class CompetitionOutput:
    """The `c`, `o`, `s`, `v` and `d` lines of the XCSP3 competition."""

    def __init__(self, strategy: str, seed: int, enumerating: bool) -> None:
        self.strategy, self.seed, self.enumerating = strategy, seed, enumerating

    def comment(self, text: str) -> None:
        print("c", text, flush=True)

    def unread(self) -> None:
        self.comment("stopped while reading")
        self.end(_NOTHING, None)

    def unsupported(self) -> None:
        print("s", _UNSUPPORTED, flush=True)

    def begin(self, problem: Problem) -> None:
        self.problem = problem
        self.comment(f"mabsolve {__version__}, strategy {self.strategy}, seed {self.seed}")
        self.comment(f"{len(problem.variables)} variables, {len(problem.constraints)} constraints")

    def solution(self, values: list[int], cost: Cost | None) -> None:
        if cost is not None:
            print("o", *(cost if isinstance(cost, tuple) else [cost]), flush=True)
        if self.enumerating:
            print("v", instantiation(self.problem, values), flush=True)

    def end(self, result: Result, values: list[int] | None) -> None:
        if result.runs:
            for line in str(result.summary()).splitlines():
                self.comment(line)
        effort = f"{result.decisions} decisions, {result.conflicts} conflicts"
        self.comment(f"{len(result.runs)} runs, {effort}, {result.seconds:.2f} s")
        if result.bound is not None and not result.complete:
            self.comment(f"proven bound {result.bound}")
        lines = [f"s {result.status}"]
        if self.enumerating:
            lines += [] if result.complete else ["d INCOMPLETE EXPLORATION"]
            lines.append(f"d FOUND SOLUTIONS {result.solutions}")
        elif values is not None:
            lines.append(f"v {instantiation(self.problem, values)}")
        print(*lines, sep="\n", flush=True)


class JsonOutput(CompetitionOutput):
    """One object, at the end."""

    def __init__(self, strategy: str, seed: int, enumerating: bool) -> None:
        super().__init__(strategy, seed, enumerating)
        self.found: list[dict[str, int | str]] = []

    def comment(self, text: str) -> None:
        pass

    def solution(self, values: list[int], cost: Cost | None) -> None:
        if self.enumerating:
            self.found.append(self.problem.named(values))

    def unsupported(self) -> None:
        self._print(_UNSUPPORTED, _NOTHING)

    def end(self, result: Result, values: list[int] | None) -> None:
        self._print(result.status, result)

    def _print(self, status: str, result: Result) -> None:
        import json

        record: dict[str, Any] = {
            "status": status,
            "solution": result.solution,
            "objective": result.objective,
            "bound": result.bound,
            "gap": result.gap,
            "complete": result.complete,
            "solutions": result.solutions,
            "strategy": self.strategy,
            "seed": self.seed,
            "seconds": result.seconds,
            "decisions": result.decisions,
            "conflicts": result.conflicts,
            "arms": [arm._asdict() for arm in result.arm_summary()],
            "runs": [run._asdict() for run in result.runs],
        }
        print(json.dumps(record | {"all_solutions": self.found} if self.enumerating else record), flush=True)
