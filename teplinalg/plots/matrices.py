"""A matrix before and after an operator."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ..algebra.operators import Operator
from ..algebra.state import State
from ..gf2.matrix import MatrixLike, as_matrix
from ..gf2.words import Array
from ._style import ACCENT, FAINT, INK, axes, diagram, require_small, step_label


def operator(H: State | MatrixLike, step: Operator, ax: Axes | None = None) -> Axes:
    """Draw a matrix beside its product with a step.

    The removed column has a dashed frame, and the columns that it is added to have solid ones.

    Parameters
    ----------
    H : matrix or State
        Up to 32 x 32. For a state, its residual and syndrome are drawn.
    step : Operator
        The step.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that it drew on.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> tl.plots.operator(tl.hamming_code(3), tl.Merge(4, 6), ax) is ax
    True
    """
    if not isinstance(step, Operator):
        raise TypeError(f"step must be a Zero, a Merge or a Substitute, got {step!r}")
    before, syndrome = (H.residual, H.syndrome) if isinstance(H, State) else (as_matrix(H), None)
    m, n = before.shape
    require_small(max(m, n), 32, "rows and columns")
    after = step.apply(before), None if syndrome is None else step.apply_syndrome(before, syndrome)
    width = n + 1.5 * (syndrome is not None)
    ax = axes(ax, 0.32 * (2 * width + 4), 0.32 * (m + 2.5))
    for left, (matrix, parities) in (0.0, (before, syndrome)), (width + 3, after):
        _grid(ax, left, matrix.toarray(), parities)
        for column in step.terms[0], *step.terms[1]:
            style = "--" if column == step.terms[0] else "-"
            corner = left + column + 0.06, -0.1
            ax.add_patch(Rectangle(corner, 0.88, m + 0.2, fill=False, ec=ACCENT, lw=1.8, ls=style))
    ax.annotate("", (width + 2.6, m / 2), (width + 0.4, m / 2), arrowprops={"arrowstyle": "->"})
    ax.text(width + 1.5, m / 2 - 0.25, step_label(step), ha="center", va="bottom", fontsize=12)
    ax.set_aspect("equal")
    return diagram(ax, step.relation, xlim=(-0.3, 2 * width + 3.3), ylim=(m + 0.4, -1.1))


def _grid(ax: Axes, left: float, entries: Array, parities: Array | None) -> None:
    m, n = entries.shape
    ax.hlines(np.arange(m + 1), left, left + n, color=FAINT, lw=0.5, zorder=0)
    ax.vlines(left + np.arange(n + 1), 0, m, color=FAINT, lw=0.5, zorder=0)
    for row, column in np.argwhere(entries):
        ax.add_patch(Rectangle((left + column + 0.25, row + 0.25), 0.5, 0.5, color=INK))
    for column in range(n):
        ax.text(left + column + 0.5, -0.55, str(column), ha="center", va="center", fontsize=8)
    if parities is not None:
        ax.text(left + n + 0.9, -0.55, "parity", ha="center", va="center", fontsize=8)
        for row, parity in enumerate(parities):
            ax.text(left + n + 0.9, row + 0.5, str(parity), ha="center", va="center")
