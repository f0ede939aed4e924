"""A search for a strategy's settings, by Optuna, which is judged on families that it never saw."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain, zip_longest
from random import Random
from typing import Any, Literal, get_args

from mabsolve._support.validation import require_integer, require_number
from mabsolve.bandit import Bandit, resolve
from mabsolve.experiments.analysis.breakdown import family_of
from mabsolve.experiments.analysis.comparison import Comparison
from mabsolve.experiments.analysis.scores import PICKS
from mabsolve.experiments.campaigns.campaign import Campaign
from mabsolve.experiments.campaigns.competitors import collect_competitors
from mabsolve.experiments.campaigns.instances import Instances, collect_instances
from mabsolve.experiments.laboratory.recording import Recording, as_strategy
from mabsolve.records.tables import Ranking, Table

Objective = Literal["geometric_mean", "par2", "primal_dual_integral"]
"""The scores that do not depend on a strategy's rivals, and so compare between trials."""
Evaluate = Callable[[dict[str, Bandit], list[str]], Comparison]

TUNED, BASELINE = "tuned", "baseline"
STAGES = {1: 0.25, 2: 0.5, 4: 1.0}
"""By the step that Optuna is told: the share of the instances. About half of the trials pass each stage."""


@dataclass(frozen=True, repr=False)
class Tuning:
    """What `tune` found. It prints the settings, and how they did on the families that were kept out."""

    strategy: Bandit
    """The best one on the families that were tuned on."""
    settings: dict[str, Any]
    """What its trial suggested."""
    measure: str
    """The score that was minimised."""
    trials: Table[dict[str, Any]]
    """The settings of each trial, and its score on as many instances as it was given."""
    held_out: Comparison
    """The strategies "baseline" and "tuned" on the families that were kept out. Quote this, not `trials`."""
    held_out_families: tuple[str, ...]
    """The names of those families."""
    study: Any
    """Optuna's own record, for its plots."""

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{name}={value:.3g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.settings.items()
        )
        ratio = self.held_out.select(strategies=[BASELINE, TUNED]).ratios(self.measure, against=BASELINE)  # type: ignore[arg-type]
        return (
            f"Best of {len(self.trials)} trials: {settings}\n"
            f"Its {self.measure} on the families kept out ({', '.join(self.held_out_families)}):\n{ratio}"
        )


def tune(
    build: Callable[[Any], object],
    instances: Recording | Instances,
    *,
    trials: int = 50,
    measure: Objective = "geometric_mean",
    baseline: object = None,
    held_out: float | Iterable[str] = 1 / 3,
    family: Callable[[str], str] = family_of,
    seed: int = 0,
    **options: Any,
) -> Tuning:
    """Search for the settings under which a strategy does best. It needs the extra `tuning`.

    A trial that is in the worse half on a quarter of the instances is dropped, and again on half of them:
    successive halving (Jamieson and Talwalkar, 2016), with Optuna's TPE sampler.

    Args:
        build: Gets an Optuna `Trial`, asks it for settings, and returns a strategy. Or it returns a policy,
            which takes the place of the baseline's.
        instances: A `Recording`, to tune by replay. Anything that `compare` takes, to tune live.
        trials: How many settings to try.
        measure: What to minimise: "geometric_mean", "par2" or "primal_dual_integral".
        baseline: What the result is set against. By default the recorded strategy, or else "auto".
        held_out: The share of the families to keep out of the tuning, or their names.
        family: Maps an instance's name to its family: by default, the name up to its first -, _ or space.
        seed: That of the sampler, and of the split into families.
        options: To tune live: the limits, `seeds`, `jobs`, `store`, `scheduler` and `progress` of `compare`.
    """
    optuna = _optuna()
    if not callable(build):
        raise TypeError(f"build must be a function of a trial, not {build!r}")
    if measure not in get_args(Objective):
        raise ValueError(f"measure must be one of {', '.join(get_args(Objective))}, not {measure!r}")
    require_integer("trials", trials)
    require_integer("seed", seed, 0, 2**32 - 1)
    names, evaluate = (
        _by_replay(instances, options) if isinstance(instances, Recording) else _live(instances, options)
    )
    base = instances.strategy if isinstance(instances, Recording) else resolve()
    base = base if baseline is None else as_strategy(baseline, base)
    training, testing = _split(names, family, held_out, Random(seed))
    built: dict[int, Bandit] = {}
    rows: list[dict[str, Any]] = []

    def objective(trial: Any) -> float:
        if (given := build(trial)) is None:
            raise TypeError("build returned nothing: it must return a strategy or a policy")
        strategy = built[trial.number] = as_strategy(given, base)
        rows.append({**trial.params, "trial": trial.number})
        for step, share in STAGES.items():
            part = training[: max(1, round(share * len(training)))]
            score: float = evaluate({f"trial {trial.number}": strategy}, part).scores()[0][measure]
            rows[-1] |= {"instances": len(part), measure: score}
            trial.report(score, step)
            if share < 1 and trial.should_prune():
                raise optuna.TrialPruned
        return score

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        pruner = optuna.pruners.SuccessiveHalvingPruner(min_resource=1, reduction_factor=2)
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed), pruner=pruner)
        study.optimize(objective, n_trials=trials)
    finally:
        optuna.logging.set_verbosity(verbosity)
    best = built[study.best_trial.number]
    return Tuning(
        strategy=best,
        settings=study.best_params,
        measure=measure,
        trials=Table(rows, _ranking=Ranking({measure: PICKS[measure]}, within="instances")),
        held_out=evaluate({BASELINE: base, TUNED: best}, testing),
        held_out_families=tuple(sorted(set(map(family, testing)))),
        study=study,
    )


def _optuna() -> Any:
    try:
        with warnings.catch_warnings():
            # In a notebook its progress bar asks for widgets, and no bar is shown here.
            warnings.filterwarnings("ignore", "IProgress not found")
            import optuna
    except ImportError:
        raise ImportError("tune needs Optuna: install mabsolve with the extra `tuning`") from None
    return optuna


def _by_replay(recording: Recording, options: dict[str, Any]) -> tuple[list[str], Evaluate]:
    if options:
        raise TypeError(f"tune: a recording has its own limits and seeds, so leave out {next(iter(options))}")
    return list(recording.instances), lambda strategies, part: recording.select(instances=part).replay(
        strategies
    )


def _live(instances: Instances, options: dict[str, Any]) -> tuple[list[str], Evaluate]:
    """The campaign has one store, so a later stage runs only the instances that it adds."""
    campaign, problems = Campaign(**{"progress": False, **options}), collect_instances(instances)
    unit: Any = "work" if campaign.work_limit else "conflicts" if campaign.conflict_limit else "seconds"

    def evaluate(strategies: dict[str, Bandit], part: list[str]) -> Comparison:
        chosen = [problem for problem in problems if problem.name in part]
        return campaign.compare(chosen, collect_competitors(strategies)).scored_in(unit)

    return sorted({problem.name for problem in problems}), evaluate


def _split(
    names: list[str], family: Callable[[str], str], held_out: float | Iterable[str], rng: Random
) -> tuple[list[str], list[str]]:
    """Return the instances to tune on, with families in turn so that each stage has many, and the rest."""
    members = defaultdict(list)
    for name in rng.sample(names, len(names)):
        members[family(name)].append(name)
    if len(members) < 2:
        raise ValueError(
            f"tune: all the instances are of the family {next(iter(members))!r}, so none can be kept out."
            " Name them otherwise, or give family="
        )
    if isinstance(held_out, Iterable):
        out = {held_out} if isinstance(held_out, str) else set(held_out)
        if unknown := sorted(out - set(members)):
            raise ValueError(
                f"held_out: no family is named {unknown[0]!r}; they are {', '.join(sorted(members))}"
            )
        if len(out) in (0, len(members)):
            raise ValueError("held_out must name some of the families, and not all")
    else:
        require_number("held_out", held_out, 0, 1, above=True)
        out = set(rng.sample(sorted(members), min(max(round(held_out * len(members)), 1), len(members) - 1)))
    turns = zip_longest(*(own for name, own in members.items() if name not in out))
    training = [name for name in chain(*turns) if name is not None]
    return training, [name for name in names if family(name) in out]
