"""The figure of the README. Run: python benchmarks/figure.py"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import teplinalg as tl

ENSEMBLE, N = tl.Ensemble.regular(3, 6), 1024
RANGES = {"bp": (0.35, 0.46), "tep": (0.37, 0.47), "ml": (0.43, 0.51)}

if __name__ == "__main__":
    shared = {"n": N, "min_residual": 51, "rng": 1, "workers": -1}
    points = [
        tl.simulate(
            ENSEMBLE, np.arange(low, high + 1e-9, 0.01), method, 10**6, errors=1000, **shared
        )
        for method, (low, high) in RANGES.items()
    ]
    x, ax = np.linspace(0.34, 0.52, 200), Figure((7, 4.2), layout="constrained").add_subplot()
    ml = tl.waterfall(ENSEMBLE, method="ml", trials=100_000, **shared)
    tl.plots.waterfall([points, {"one pass": ml}], x[x > 0.41], ax, joined=False)
    tl.plots.predictions(
        [tl.scaling_law(ENSEMBLE, method) for method in ("bp", "tep")], N, x, ax=ax
    )
    ax.set(
        xlim=(0.34, 0.52),
        ylim=(2e-5, 1.3),
        title="(3,6) codes of 1024 bits, without the error floor",
    )
    ax.figure.savefig(Path(__file__).parents[1] / "docs" / "waterfall.png", dpi=110)
