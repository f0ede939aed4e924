"""A solve in which the policies and rewards are real, and the runs come from tapes."""

import math
from collections.abc import Callable

from mabsolve.bandit.players import Player, Turn
from mabsolve.bandit.policy_state import load_states, saved_state
from mabsolve.bandit.schedule import Plan
from mabsolve.experiments.laboratory.casting import Cast
from mabsolve.experiments.laboratory.model import Progress, RecordedArm
from mabsolve.experiments.laboratory.tapes import Tapes
from mabsolve.policies import Situation
from mabsolve.records.result import Improvement, Result, Run, Status
from mabsolve.search.features import with_progress

_AS_RECORDED = Plan("search", None, 0, "work", False, False)


class _RecordedGroup(Player):
    """Its own policy chose when it was recorded, so each of its runs already has an arm and a reward."""

    def __init__(self, group: Player) -> None:
        vars(self).update(vars(group))
        self.turn = Turn(self.arms.start, _AS_RECORDED, range(0))
        self.latest: Run

    def wake(self, arms: list[bool]) -> None:
        pass

    def next(self, situation: Callable[[Plan], Situation]) -> Turn:
        return self.turn

    def rewarded(self, run: Run) -> Run:
        within = (self.latest.outer_rewards or ())[1:]
        return run._replace(reward=self.latest.reward, outer_rewards=within)

    def update(self, run: Run) -> None:
        pass

    def improved(self) -> None:
        pass


class Replay:
    def __init__(self, cast: Cast, tapes: Tapes, seed: int) -> None:
        self.cast, self.tapes = cast, tapes
        self.player = Player(cast.strategy, f"{seed}/policy")
        load_states(self.player)
        self.groups: dict[int, _RecordedGroup] = {}
        self._stand_in(self.player)
        self.arms = {arms.start: RecordedArm(tapes, tape) for arms, tape in cast.tapes.items()}
        """Each by the first of its arms, as are `groups`."""
        self.progress = Progress(tapes.goal)
        self.stalled_work, self.elapsed = 0, 0.0
        self.runs: list[Run] = []
        self.improvements: list[Improvement] = []

    def solve(self, work_limit: int) -> Result:
        progress, player = self.progress, self.player
        first = self.tapes.cold[0]
        progress.take_bound(first.first_bound)
        if not first.takes and first.ending is not None:  # It was closed before the first run.
            progress.take_ending(first)
        awake = None
        while progress.ending is None and progress.work < work_limit:
            if awake != (awake := [arm.is_awake(progress) for arm in self.arms.values()]):
                # As in a solve, all play if all sleep. But an arm that was never awake has nothing to play.
                usable = awake if any(awake) else [bool(arm.head.takes) for arm in self.arms.values()]
                if not any(usable):
                    break
                player.wake([on for arms, on in zip(self.cast.tapes, usable, strict=True) for _ in arms])
            turn = player.next(self._situation)
            run = player.rewarded(self._play(turn))
            self.runs.append(run)
            player.update(run)
            if run.objective != run.objective_before:
                player.improved()
        return self._result()

    def _stand_in(self, player: Player) -> None:
        for choice, group in player.groups.items():
            if group.arms in self.cast.tapes:
                player.groups[choice] = self.groups[group.arms.start] = _RecordedGroup(group)
            else:
                self._stand_in(group)

    def _situation(self, plan: Plan) -> Situation:
        progress = self.progress
        known = Situation(plan.cutoff, progress.cost, progress.bound, progress.work, self.stalled_work)
        first = self.tapes.cold[0]
        network = first.features._replace(root_progress=progress.root_progress)
        return known._replace(features=with_progress(network, known, plan.counted), structure=first.structure)

    def _play(self, turn: Turn) -> Run:
        progress, played = self.progress, self.arms[turn.arm]
        before = progress.cost
        run = played.play(progress).run
        self.elapsed += run.seconds
        self.stalled_work += run.work
        if improved := progress.cost != before:
            self.stalled_work = 0
            self.improvements.append(Improvement(self.elapsed, progress.cost))
            for arm in self.arms.values():
                arm.hear(progress, is_own=arm is played)
        progress.settle()
        if turn.arm in self.groups:
            self.groups[turn.arm].latest = run
        return run._replace(
            number=len(self.runs),
            phase=turn.plan.phase if run.phase == "search" else run.phase,
            arm=run.arm + self.cast.shifts[turn.arm],
            reward=math.nan,
            outer_rewards=None,
            elapsed=self.elapsed,
            solutions=int(improved or progress.ending is Status.SATISFIABLE),
            objective_before=before,
            objective=progress.cost,
            bound=progress.bound,
            cut_short=False,
        )

    def _result(self) -> Result:
        progress = self.progress
        return Result(
            status=progress.ending or (Status.UNKNOWN if progress.cost is None else Status.SATISFIABLE),
            solution=None,
            objective=progress.cost,
            runs=tuple(self.runs),
            arms=self.cast.arms,
            improvements=tuple(self.improvements),
            solutions=sum(run.solutions for run in self.runs),
            complete=progress.ending is not None,
            seconds=self.elapsed,
            bound=progress.bound,
            policy_state=saved_state(self.player),
            arm_groups=self.cast.arm_groups,
        )
