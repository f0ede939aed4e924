"""A job of another solver. Its time is that of its whole process, without our unpacking and checking."""

import re
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from mabsolve.experiments.jobs.builtin import is_final
from mabsolve.experiments.jobs.job import Job
from mabsolve.experiments.jobs.supervisor import Ending, Supervisor
from mabsolve.experiments.jobs.transcript import FlatZincTranscript, Transcript
from mabsolve.experiments.storage.details import pack
from mabsolve.experiments.storage.records import Answer, Goal, Limits, Outcome
from mabsolve.formats import read
from mabsolve.formats.flatzinc import is_flatzinc
from mabsolve.formats.flatzinc.problem import FlatProblem
from mabsolve.formats.solutions import judge
from mabsolve.formats.source import load_text
from mabsolve.model import InputError, UnsupportedError
from mabsolve.records.result import Result, Status

_CHECK_SECONDS, _CHECK_MEGABYTES = 300.0, 4096
_OBJECTIVE = re.compile(r"<!--.*?(?:-->|\Z)|<(minimize|maximize)\b", re.DOTALL)
_FLAT_OBJECTIVE = re.compile(r'%.*|"(?:[^"\\\n]|\\.)*"|\b(minimize|maximize)\b')


def run_external(job: Job, file: Path, supervisor: Supervisor) -> Answer:
    # Our own steps get generous limits, so that they never fail an answer that the solver gave in time.
    generous = Limits(
        max(job.limits.seconds, _CHECK_SECONDS),
        job.limits.megabytes and max(job.limits.megabytes, _CHECK_MEGABYTES),
    )
    unpacked, ending = supervisor.call(partial(_unpack, file), generous)
    if unpacked is None:
        return Answer(Outcome.LOST, message=f"unpacking failed: {ending.describe()}")
    if isinstance(unpacked, Answer):
        return unpacked
    plain, goal = unpacked

    transcript = FlatZincTranscript() if plain.suffix == ".fzn" else Transcript()
    ending = supervisor.run(_command(job, plain), job.limits, job.grace, transcript.feed)
    transcript.finish(ending.seconds, killed=ending.exit_code < 0)
    answer = _claim(transcript, ending, goal, job.limits)
    if (solution := transcript.solution()) and answer.status is not Status.UNSATISFIABLE:
        verified, checking = supervisor.call(partial(_verify, answer, solution, file), generous)
        answer = verified or replace(answer, checked=False, message=f"not checked: {checking.describe()}")
    if goal is Goal.SATISFY or not transcript.improvements:
        return answer
    improvements = tuple(transcript.improvements)
    complete = answer.outcome is Outcome.SOLVED
    result = Result(
        answer.status,
        None,
        answer.objective,
        (),
        (),
        improvements,
        len(improvements),
        complete,
        answer.seconds,
    )
    return replace(answer, details=pack(result))


def _unpack(file: Path) -> tuple[Path, Goal] | Answer:
    try:
        text = "".join(load_text(file))
    except InputError as error:
        outcome = Outcome.UNSUPPORTED if isinstance(error, UnsupportedError) else Outcome.BAD_INPUT
        return Answer(outcome, message=str(error))
    # A fixed name in a folder of its own: some solvers go by the suffix, or stumble on spaces.
    suffix = ".xml" if re.match(r"\s*<", text) else ".fzn" if is_flatzinc(text.lstrip()) else ".cnf"
    plain = Path(tempfile.mkdtemp(dir=file.parent), "instance" + suffix)
    # The declaration may name the encoding that the text had before.
    plain.write_bytes(re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode())
    objective = _FLAT_OBJECTIVE if suffix == ".fzn" else _OBJECTIVE
    return plain, Goal(next(filter(None, objective.findall(text)), Goal.SATISFY))


def _command(job: Job, plain: Path) -> list[str]:
    assert isinstance(job.strategy, tuple)
    values = {"file": str(plain), "seed": str(job.seed), "limit": str(job.limits.seconds).removesuffix(".0")}
    return [re.sub(r"\{(file|seed|limit)\}", lambda found: values[found[1]], word) for word in job.strategy]


def _claim(transcript: Transcript, ending: Ending, goal: Goal, limits: Limits) -> Answer:
    """Return what the solver says, as yet unchecked."""
    status = transcript.status or Status.UNKNOWN
    if status is Status.OPTIMUM and goal is Goal.SATISFY:
        status = Status.SATISFIABLE
    objective = None
    if transcript.improvements and goal is not Goal.SATISFY and status is not Status.UNSATISFIABLE:
        objective = transcript.improvements[-1].objective
    claims_solution = objective is not None or status in (Status.SATISFIABLE, Status.OPTIMUM)
    message = "it printed no solution" if claims_solution and not transcript.solution() else ""
    if ending.out_of_memory:
        outcome = Outcome.MEMORY_OUT
    elif ending.timed_out or ending.seconds > limits.seconds:
        outcome = Outcome.TIMEOUT
    elif transcript.unsupported:
        outcome, message = Outcome.UNSUPPORTED, ending.last_words
    elif transcript.status is None:
        outcome, message = Outcome.CRASH, f"no s line, {ending.describe()}"
    elif is_final(status, goal):
        outcome = Outcome.SOLVED
    elif ending.exit_code:
        outcome, message = Outcome.CRASH, ending.describe()
    else:
        outcome = Outcome.GAVE_UP
    checked = False if claims_solution else None
    return Answer(
        outcome, status, goal, objective, checked, ending.seconds, ending.peak_megabytes, message=message
    )


def _verify(claim: Answer, solution: str, file: Path) -> Answer:
    try:
        problem = read(file)
    except InputError as error:
        return replace(claim, checked=False, message=f"not checked: {error}")
    unchecked = replace(claim, checked=False)
    wrong = replace(unchecked, outcome=Outcome.WRONG)
    try:
        verdict = judge(problem, solution, "solution")
    except InputError as error:
        # What a FlatZinc solver prints need not determine the solution.
        return replace(unchecked if isinstance(problem, FlatProblem) else wrong, message=str(error))
    if verdict.objection:
        return replace(unchecked if problem.has_invented_bounds else wrong, message=verdict.objection)
    status = Status.SATISFIABLE if claim.status is Status.UNKNOWN else claim.status
    accepted = replace(claim, status=status, checked=True)
    if problem.objective is None or verdict.cost is None:
        return accepted
    costs = tuple(map(int, verdict.cost.split()))
    if problem.objective.kind == "lex":
        return replace(accepted, objective=costs)
    if claim.objective in (None, costs[0]):
        return replace(accepted, objective=costs[0])
    # A solver that was stopped may have announced a bound and had no time to print its solution.
    message = f"its last bound is {claim.objective}, but its solution costs {costs[0]}"
    if status is Status.OPTIMUM:
        return replace(wrong, message=message)
    return replace(accepted, objective=costs[0], message=message)
