"""The look that all plots share. It is set on each Axes, never in matplotlib's global settings."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

# Paul Tol's "muted" scheme: nine colours that stay distinct with the common kinds of colour blindness.
PALETTE = ("#332288", "#CC6677", "#117733", "#882255", "#88CCEE", "#AA4499", "#44AA99", "#999933", "#DDCC77")
DASHES = ("solid", "dashed", "dashdot", "dotted")
SHADE = "#E6E6E6"
"""For backgrounds, such as the training phase."""
INK = "#444444"
"""For annotations and reference lines."""
FIGURE_SIZE = (7.5, 3.8)


def colour(series: int) -> str:
    """Return the colour of the arm or strategy with this index."""
    return PALETTE[series % len(PALETTE)]


def line_style(series: int) -> dict[str, Any]:
    """Return keywords for `Axes.plot`. Neighbours differ in dashes too, and the first 36 are all distinct."""
    return {"color": colour(series), "linestyle": DASHES[series % len(DASHES)], "linewidth": 1.7}


def literal(text: str) -> str:
    """Escape a user's text, which matplotlib would otherwise read as a formula between dollar signs."""
    return text.replace("$", r"\$")


def prepare(ax: Axes | None, *, xlabel: str = "", ylabel: str = "", title: str = "") -> Axes:
    """Return `ax`, or the Axes of a new pyplot figure, labelled and styled."""
    if ax is None:
        # Imported late: drawing on a caller's own Figure needs no backend.
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=FIGURE_SIZE, layout="constrained")
    ax.set_xlabel(xlabel)
    ax.set_ylabel(ylabel)
    ax.set_title(title, loc="left", fontsize="medium")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#000000", alpha=0.08, linewidth=0.7)
    ax.set_axisbelow(True)
    return ax


def legend(ax: Axes, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Put a legend to the right of the plot, where it hides nothing. Names are shown as they are."""
    ax.legend(
        handles,
        [literal(name) for name in names],
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        frameon=False,
        fontsize="small",
        handlelength=2.6,
        ncols=1 + (len(names) - 1) // 16 if names else 1,
    )


def note(ax: Axes, text: str) -> Axes:
    """Say, in the middle of an empty plot, why there is nothing to draw."""
    ax.text(0.5, 0.5, literal(text), transform=ax.transAxes, ha="center", va="center", color=INK)
    ax.set_xticks([])
    ax.set_yticks([])
    return ax
