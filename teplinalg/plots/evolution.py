"""Graph evolution."""

from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from .._runtime.arguments import as_choice
from ..analysis.evolution.trajectory import QUANTITIES, Trajectory
from ._style import INK, axes

_NAMES = {"tau": r"$\tau$", "r1": "$r_1$", "r2": "$r_2$", "l_avg": r"$l_\mathrm{avg}$"}


def trajectories(
    path: Trajectory,
    runs: Iterable[Trajectory] = (),
    quantities: Sequence[str] = ("r1", "r2"),
    ax: Axes | None = None,
) -> Axes:
    """Draw the predicted course of decoding in bold, over thin simulated runs.

    Decoding goes from right to left.

    Parameters
    ----------
    path : Trajectory
        What `evolve` gave.
    runs : sequence of Trajectory, optional
        What `sample_trajectories` gave.
    quantities : sequence of str, default ("r1", "r2")
        Any of "tau", "r1", "r2" and "l_avg".
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that it drew on.

    Notes
    -----
    See Figure 6 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> path = tl.evolve(tl.Ensemble.regular(3, 6), 0.4, method="bp")
    >>> len(tl.plots.trajectories(path, ax=ax).lines)
    2
    """
    names = [quantities] if isinstance(quantities, str) else list(quantities)
    for name in names:
        as_choice(name, "a quantity", QUANTITIES)
    ax, runs = axes(ax, 5.5, 3.6), list(runs)
    for name, style in zip(names, ("-", "--", "-.", ":"), strict=False):
        for run in runs:
            ax.plot(run.e, getattr(run, name), color="#7fa6cc", lw=0.5, zorder=1)
        ax.plot(path.e, getattr(path, name), style, color=INK, lw=1.8, label=f"{_NAMES[name]}, ODE")
    if runs:
        ax.plot([], [], color="#7fa6cc", lw=0.8, label=f"{len(runs)} runs")
    ax.set(xlabel="edges left, $e$", ylabel=", ".join(_NAMES[name] for name in names))
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False)
    return ax
