"""Predictions and designs against fresh simulations. Run: python benchmarks/scaling.py"""

from functools import partial

import numpy as np
from measure import seconds
from scipy import optimize

import teplinalg as tl

REGULAR = tl.Ensemble.regular(3, 6)
ENSEMBLES = {
    "(3,6)": REGULAR,
    "x/6 + 5x³/6, x⁵": tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1}),
    # These three played no part in choosing the form of the law.
    "(4,8)": tl.Ensemble.regular(4, 8),
    "x², x³/4 + 3x⁴/4": tl.Ensemble({3: 1}, {4: 0.25, 5: 0.75}),
    "0.1x + 0.5x² + 0.4x⁷, x⁷": tl.Ensemble({2: 0.1, 3: 0.5, 8: 0.4}, {8: 1}),
}
TRIALS = {256: 200_000, 1024: 40_000, 4096: 15_000, 16384: 8000}
RATES = np.array([1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3])


def worst(predicted: np.ndarray) -> str:
    ratios = predicted / RATES
    return f"{ratios[abs(np.log(ratios)).argmax()]:.2f}"


def laws(name: str, ensemble: tl.Ensemble, method: str) -> None:
    refined, paper = (tl.scaling_law(ensemble, method, model) for model in ("refined", "paper"))
    limit = refined.calibration.coefficients.copy()
    limit[:2] = refined.limit_shift, 0  # the variance and the skew stay calibrated
    rows = []
    for n, trials in TRIALS.items():
        curve = tl.waterfall(
            ensemble, n, method, trials, refined.min_residual(n), rng=1, workers=-1
        )
        points = np.array(
            [optimize.brentq(lambda x, p=p, c=curve: c.word_error_rate(x) - p, 0, 1) for p in RATES]
        )
        predictions = refined.word_error_rate(n, points), paper.word_error_rate(n, points)
        rows.append([*map(worst, predictions), worst(refined.calibration.rate(n, points, limit))])
    print(
        f"| {name} | {method.upper()} |",
        *(", ".join(c) + " |" for c in zip(*rows, strict=True)),
        flush=True,
    )


def floors() -> None:
    print("\n| n | Method | Floor over simulation, at 0.2 and 0.3 |\n| --- | --- | --- |")
    for n in 256, 1024:
        for method in "bp", "tep":
            every, large = (
                tl.waterfall(REGULAR, n, method, 300_000, floor, rng=1, workers=-1).word_error_rate(
                    [0.2, 0.3]
                )
                for floor in (1, n // 20 + 1)
            )
            ratios = tl.error_floor(REGULAR, n, [0.2, 0.3], method) / (every - large)
            print(f"| {n} | {method.upper()} | {ratios[0]:.2f}, {ratios[1]:.2f} |", flush=True)


def designed() -> None:
    best = tl.design(1024, 0.41, rate=0.5)
    print(f"\n{best} {best.ensemble}")
    for name, code in ("(3,6)", REGULAR), ("designed", best.ensemble), ("its code", best.sample(1)):
        curve = tl.waterfall(code, 1024, trials=100_000, rng=1, workers=-1)
        low, high = curve.interval(0.41)
        print(f"{name}: {curve.word_error_rate(0.41):.3g} in [{low:.3g}, {high:.3g}]")
    print(f"design takes {seconds(partial(tl.design, 1024, 0.41, rate=0.5)):.1f} s")
    print(f"scaling_law takes {seconds(partial(tl.scaling_law, REGULAR)):.1f} s")


if __name__ == "__main__":
    print(f"The worst ratio of prediction to simulation, at n = {', '.join(map(str, TRIALS))}\n")
    print("| Ensemble | Method | Refined | Paper | Shift from the limit process |")
    print("| --- | --- | --- | --- | --- |")
    for name, ensemble in ENSEMBLES.items():
        for method in "bp", "tep":
            laws(name, ensemble, method)
    floors()
    designed()
