"""Each top-level arm of a strategy, recorded as a campaign, and the comparisons that are replayed on that."""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from mabsolve._support.garbage import no_garbage_collection
from mabsolve._support.validation import warn_caller, whole_work
from mabsolve.bandit import Bandit, resolve
from mabsolve.bandit.settings import choice_names
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.contradictions import badness
from mabsolve.experiments.analysis.numbers import plural
from mabsolve.experiments.analysis.scored import BEST_ARM
from mabsolve.experiments.analysis.scores import PICKS
from mabsolve.experiments.analysis.units import UNITS
from mabsolve.experiments.campaigns.campaign import Campaign, Task
from mabsolve.experiments.campaigns.competitors import collect_competitors, default_name, named_strategies
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.experiments.campaigns.instances import Instances, collect_instances
from mabsolve.experiments.laboratory.casting import arms_of_choices, cast_of
from mabsolve.experiments.laboratory.favouring import Favouring
from mabsolve.experiments.laboratory.jobs import ReplayedJobs, by_the_arm_alone
from mabsolve.experiments.laboratory.tapes import Tapes, tape_of
from mabsolve.experiments.storage.records import JobRecord
from mabsolve.experiments.storage.store import Results
from mabsolve.model import InputError
from mabsolve.policies import EqualWork, Policy
from mabsolve.records.tables import Ranking, Table


class Recording:
    """What each top-level arm of a strategy did alone, on some instances and seeds. `record` returns one.

    Attributes:
        strategy: The `Bandit` whose arms were recorded.
        arms: The names of its top-level arms. A group is one arm.
        comparison: The arms alone, as the strategies "NAME alone" of a campaign.
        instances: The names of the instances that can be replayed.
    """

    def __init__(self, strategy: Bandit, _tapes: list[Tapes], _results: Results) -> None:
        self.strategy, self.arms = strategy, tuple(_arm_names(strategy))
        self._tapes, self._results = _tapes, _results
        self._alone = [
            by_the_arm_alone(*pair) for own in _tapes for pair in zip(own.jobs, own.cold, strict=True)
        ]
        self.comparison = Comparison(self._alone, self._alone, _results, _unit=UNITS["work"])
        self.instances = self.comparison.instances

    def replay(self, strategies: object) -> Comparison:
        """Play strategies on the recorded runs, and return the comparison that a campaign would.

        `strategies` is one, a list, or a dict that names them. Each is a `Bandit` or a name, made of the
        recorded arms in any order and grouping; or a policy, which replaces that of the recorded strategy.
        The comparison also has the "best arm" in hindsight, on each instance and seed.
        """
        played, jobs = ReplayedJobs(self._results), list(self._alone)
        members: dict[str, tuple[str, ...]] = {}
        for given, strategy in named_strategies(strategies):
            name = default_name(strategy, Fingerprint(strategy).hash) if given is None else given
            if name in (BEST_ARM, *self.comparison.strategies, *members):
                raise ValueError(f"replay: the name {name!r} is taken")
            try:
                cast = cast_of(as_strategy(strategy, self.strategy), self.strategy)
            except ValueError as error:
                raise ValueError(f"replay: {name}: {error}") from None
            # A replay makes no cycles, and each collection would walk all the tapes.
            with no_garbage_collection():
                jobs += [played.play(name, cast, tapes) for tapes in self._tapes]
            members[name] = (name,)
        members[BEST_ARM] = self.comparison.strategies
        return Comparison(jobs, jobs, played, _members=members, _unit=UNITS["work"])

    def select(
        self, *, kind: Literal["csp", "cop"] | None = None, instances: Iterable[str] | None = None
    ) -> "Recording":
        """Return the part on instances of one `kind`, "csp" or "cop", or on the named `instances`."""
        kept = set(self.comparison.select(kind=kind, instances=instances).instances)
        return Recording(
            self.strategy, [own for own in self._tapes if own.jobs[0].instance in kept], self._results
        )

    def reward_against_cost(self, reward: Any = None) -> Table[dict[str, Any]]:
        """Return each arm's mean reward beside what it needs alone. A good reward is high where that is low.

        The rewards are those of a replay that gives the arms equal work, under the strategy's own reward or
        the given `reward`. Each solve counts alike. The work alone is a geometric mean, as in `comparison`.
        """
        strategy = replace(self.strategy, policy=EqualWork(), training=None, policy_state=None)
        replayed = self.replay(
            {"equal work": strategy if reward is None else replace(strategy, reward=reward)}
        )
        means: defaultdict[int, list[float]] = defaultdict(list)
        for job in replayed.jobs:
            if job.strategy == "equal work" and (result := replayed.result(job)):
                for arm, row in enumerate(result.summary()):
                    means[arm] += [row["mean_reward"]] * bool(row["pulls"])
        alone = self.comparison.scores()
        integrals = ["primal_dual_integral"] * bool(scored_of(self.comparison).cops)
        rows = [
            {
                "arm": name,
                "mean_reward": float(np.mean(means[arm])) if means[arm] else None,
                "work_alone": alone[arm]["geometric_mean"],
                **{score: alone[arm][score] for score in ("solved", *integrals)},
            }
            for arm, name in enumerate(self.arms)
        ]
        return Table(rows, _ranking=Ranking({**PICKS, "mean_reward": max, "work_alone": min}))

    def __repr__(self) -> str:
        seeds = len({job.seed for job in self._alone})
        sizes = plural(len(self.arms), "arm"), plural(len(self.instances), "instance"), plural(seeds, "seed")
        limit = UNITS["work"].amount(self.comparison.work_limit or 0)
        return f"<Recording of {' × '.join(sizes)}, at most {limit} each>"


def as_strategy(given: object, recorded: Bandit) -> Bandit:
    """A policy takes the place of the strategy's own."""
    if isinstance(given, Policy) or hasattr(given, "choose"):
        return replace(recorded, policy=given, policy_state=None)
    return resolve(given)


def record(
    instances: Instances,
    strategy: object = None,
    *,
    work_limit: float,
    seeds: int | Iterable[int] = 1,
    store: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Recording:
    """Run each top-level arm of a strategy alone on every instance with every seed, to replay policies on.

    While an arm sleeps, the others play. On an optimisation each arm runs a second time, from the best
    solution that any found. With a `store`, the same call again runs only what is missing, or just loads.

    Args:
        instances: As for `compare`.
        strategy: A name or a `Bandit`. The default is "auto".
        work_limit: Work for each arm, and so for each replayed solve.
        seeds: How many, from 0, or the seeds themselves.
        store: The SQLite file of the campaign.
        options: Any of `time_limit`, `memory_limit`, `jobs`, `scheduler`, `retry_failed` and `progress`, as
            for `compare`.
    """
    bandit = resolve(strategy)
    work = whole_work("work_limit", work_limit, 1)
    campaign = Campaign(work_limit=work, conflict_limit=None, seeds=seeds, store=store, **options)
    problems, names = collect_instances(instances), _arm_names(bandit)
    alone = [
        replace(bandit, policy=Favouring(arm), training=None, policy_state=None) for arm in range(len(names))
    ]
    cold, warm = (
        collect_competitors({f"{name} {suffix}": one for name, one in zip(names, alone, strict=True)})
        for suffix in ("alone", "from the best solution")
    )
    recorded, tapes, tasks = campaign.compare(problems, cold), {}, []
    arms = arms_of_choices(bandit)
    contests = [(problem, seed) for seed in campaign.seeds for problem in problems]
    for (problem, seed), jobs in zip(contests, _batches(recorded.jobs, len(names)), strict=True):
        results = [
            result for job in jobs if scored_of(recorded).credited(job) and (result := recorded.result(job))
        ]
        if len(results) < len(jobs):
            continue
        best = min((job for job in jobs if job.objective is not None), key=badness, default=None)
        cold_tapes = list(map(tape_of, results, arms))
        tapes[problem, seed] = Tapes(jobs, cold_tapes, [None] * len(jobs), best and best.objective)
        if best is not None:
            tasks += [Task(problem, one, seed, results[jobs.index(best)].solution) for one in warm]
    if tasks:
        again = campaign.run(tasks)
        for number, (task, job) in enumerate(zip(tasks, again.jobs, strict=True)):
            if scored_of(again).credited(job) and (result := again.result(job)):
                arm = number % len(names)
                tapes[task.instance, task.seed].warm[arm] = tape_of(result, arms[arm])
    _report_failures(recorded, len(contests) - len(tapes), len(contests))
    return Recording(bandit, list(tapes.values()), campaign.store)


def _arm_names(strategy: Bandit) -> list[str]:
    names = choice_names(strategy)
    return [name if names.count(name) == 1 else f"{arm}: {name}" for arm, name in enumerate(names)]


def _batches(jobs: tuple[JobRecord, ...], size: int) -> list[list[JobRecord]]:
    return [list(jobs[start : start + size]) for start in range(0, len(jobs), size)]


def _report_failures(recorded: Comparison, left_out: int, contests: int) -> None:
    if not left_out:
        return
    job = next(job for job in recorded.jobs if job.work is None or not scored_of(recorded).credited(job))
    cause = (
        f"first {job.strategy} on {job.instance}: {job.outcome} {job.message.partition(chr(10))[0]}".strip()
    )
    if left_out == contests:
        raise InputError(f"record: no instance has a result of every arm; {cause}")
    warn_caller(
        f"record: {left_out} of {contests} solves cannot be replayed, as an arm has no result; {cause}"
    )
