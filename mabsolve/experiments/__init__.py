"""Plots, regret, simulated bandits, instance generators, campaigns, and the replay and tuning of policies.

Each plot draws on the matplotlib axes `ax`, or on a new figure, and returns the axes. A history is a
`Result`, a `Measurement`, a `Simulation` or the path of a trace.

Names are imported on first use, so that a campaign's worker loads neither matplotlib nor SciPy.
"""

from importlib import import_module
from typing import Any

_EXPORTS = {
    "analysis.comparison": ("Comparison",),
    "analysis.export": ("export_csv",),
    "analysis.loading": ("load_comparison",),
    "analysis.pair_plots": ("plot_advantage", "plot_ratios", "plot_scatter"),
    "analysis.plots": ("plot_cactus", "plot_overlap"),
    "analysis.report": ("write_report",),
    "analysis.sweep": ("plot_sweep",),
    "campaigns.campaign": ("ContradictionWarning", "compare"),
    "generators": (
        "frequency_assignment",
        "graph_colouring",
        "langford",
        "model_rb",
        "quasigroup_completion",
    ),
    "laboratory.plots": ("plot_reward_against_cost",),
    "laboratory.recording": ("Recording", "record"),
    "laboratory.tuning": ("Tuning", "tune"),
    "measurement": ("Measurement", "measure"),
    "regret": ("estimated_regret", "measured_regret"),
    "simulation": ("DriftingArms", "Simulation", "StationaryArms", "simulate"),
    "solve_plots.arms": ("plot_choices", "plot_pulls", "plot_rewards"),
    "solve_plots.objective": ("plot_objective",),
    "solve_plots.regret": ("plot_regret",),
    "solve_plots.shares": ("plot_shares",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
