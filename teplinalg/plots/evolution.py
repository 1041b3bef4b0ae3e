"""Graph evolution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes

from .._runtime.arguments import as_choice, as_integer
from ..analysis.evolution.spread import Spread, band
from ..analysis.evolution.trajectory import QUANTITIES, Trajectory
from ._style import INK, axes

_NAMES = {"tau": r"$\tau$", "r1": "$r_1$", "r2": "$r_2$", "l_avg": r"$l_\mathrm{avg}$"}


def trajectories(
    path: Trajectory | Spread,
    runs: Iterable[Trajectory] = (),
    quantities: Sequence[str] = ("r1", "r2"),
    ax: Axes | None = None,
    *,
    n: int | None = None,
) -> Axes:
    """Draw the predicted course of decoding in bold, over thin simulated runs.

    Decoding goes from right to left.

    Parameters
    ----------
    path : Trajectory or Spread
        What `evolve` or `evolve_covariance` gave.
    runs : sequence of Trajectory, optional
        What `sample_trajectories` gave.
    quantities : sequence of str, default ("r1", "r2")
        Any of "tau", "r1", "r2" and "l_avg".
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    n : int, optional
        With a `Spread`, the length for which to draw a band of two standard deviations. At each
        point, about 95% of the runs lie inside it.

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
    if (n is not None) != isinstance(path, Spread):
        raise ValueError("a band needs both a Spread, from evolve_covariance, and a length n")
    bands = []
    if isinstance(path, Spread):
        bands, path = [band(path, name, as_integer(n, "n", 1)) for name in names], path.path
    ax, runs = axes(ax, 5.5, 3.6), list(runs)
    for index, (e, mean, deviation) in enumerate(bands):
        label = None if index else f"±2σ at n = {n:,}"  # noqa: RUF001
        ax.fill_between(
            e, mean - 2 * deviation, mean + 2 * deviation, color="0.87", lw=0, zorder=0, label=label
        )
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
