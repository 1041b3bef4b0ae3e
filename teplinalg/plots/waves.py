"""The decoding wave: where in a word, and when, bits are recovered."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._runtime.arguments import as_integer
from ..algebra.methods import as_monotone
from ..codes.code import as_code
from ..decoding.recording import recovery_steps
from ..gf2.matrix import MatrixLike, graph_of
from ..gf2.words import as_one_word
from ._style import axes

_MOMENTS = 300


def wave(
    code: MatrixLike, y: ArrayLike, method: str = "tep", positions: int = 50, ax: Axes | None = None
) -> Axes:
    """The share of erased bits along a word, step by step.

    In a spatially coupled code, decoding starts at both ends and travels inwards.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : word
        What was received, with -1 or ? for an erasure.
    method : {"bp", "tep"}
        The decoder.
    positions : int
        The number of equal parts into which the columns are grouped. For a coupled code, give the
        length of its chain.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes
        Time runs upwards, to one step for each erased bit. A decoder that is stuck leaves a dark
        band that reaches the top.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> code = tl.Protograph.coupled(3, 6, length=12).lift(100, rng=1)
    >>> y = tl.erase([0] * code.n, 0.45, rng=1)
    >>> tl.plots.wave(code, y, "bp", positions=12, ax=Figure().add_subplot()).get_title()
    'BP recovers every bit'
    """
    code = as_code(code)
    method, word = as_monotone(method, ("bp", "tep")), as_one_word(y, code.n)
    positions = min(as_integer(positions, "positions", 1, 10_000), code.n)
    steps = recovery_steps(graph_of(code), word, method)
    total, places = max(int(np.count_nonzero(steps)), 1), np.arange(code.n) * positions // code.n
    # A bit is counted in the last row of the picture in which it is still erased, then summed down.
    ends = np.ceil(np.minimum(steps, total + 1) * _MOMENTS / total).clip(0, _MOMENTS + 1)
    counts = np.zeros((_MOMENTS + 2, positions))
    np.add.at(counts, (ends.astype(np.int64), places), 1)
    erased = counts[:0:-1].cumsum(axis=0)[::-1] / np.bincount(places)

    ax = axes(ax, 4.6, 3.6)
    image = ax.imshow(
        erased,
        "Greys",
        vmin=0,
        vmax=max(erased.max(), 1e-9),
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(0, positions, 0, total),
    )
    ax.figure.colorbar(image, ax=ax, label="share of bits still erased")
    left = np.count_nonzero(np.isinf(steps))
    outcome = f"stops with {left:,} bits erased" if left else "recovers every bit"
    ax.set(xlabel="position in the word", ylabel="decoding steps")
    ax.set_title(f"{method.upper()} {outcome}", fontsize="medium")
    return ax
