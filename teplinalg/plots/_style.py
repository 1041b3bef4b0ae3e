"""What all figures share."""

from typing import Any

from matplotlib.axes import Axes

from ..algebra.operators import Operator

INK, FAINT, ACCENT = "0.1", "0.6", "#b2182b"


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # picks a backend, which a caller with an Axes may not want

        return pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes, got {type(ax).__name__}")
    return ax


def diagram(ax: Axes, title: str, **limits: Any) -> Axes:
    ax.set_title(title, fontsize=10)
    ax.set(**limits)
    ax.set_axis_off()
    return ax


def require_small(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"this figure can show {limit} {what}, got {count:,}")


def plain(text: Any) -> str:
    """A user's text, which matplotlib is not to read as mathematics."""
    return str(text).replace("$", r"\$")


def step_label(step: Any) -> str:
    return step._repr_latex_() if isinstance(step, Operator) else plain(step)


def font_size(ax: Axes, count: int) -> float:
    """The size at which `count` nodes fit side by side."""
    return min(10, 72 * ax.bbox.width / ax.figure.dpi / (3.4 * count))


def node(
    ax: Axes, x: float, y: float, text: str, shape: str = "circle", size: float = 10, **box: Any
) -> None:
    style = {"boxstyle": f"{shape},pad=0.3", "fc": "white", "ec": INK} | box
    ax.text(x, y, text, ha="center", va="center", bbox=style, zorder=3, fontsize=size)
