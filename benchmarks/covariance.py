"""Covariance evolution against sampled runs. Run: python benchmarks/covariance.py"""

import resource
from functools import partial

import numpy as np
from measure import header, report, seconds
from scipy import optimize, special

import teplinalg as tl

REGULAR = tl.Ensemble.regular(3, 6)
CASES = {
    "(3,6)": (REGULAR, 0.39),
    "(4,8)": (tl.Ensemble.regular(4, 8), 0.35),
    "(3,4)": (tl.Ensemble.regular(3, 4), 0.6),
    "x/6 + 5x³/6, x⁵": (tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1}), 0.44),
    "0.3x + 0.3x² + 0.4x⁷, 0.4x⁴ + 0.6x⁸": (
        tl.Ensemble({2: 0.3, 3: 0.3, 8: 0.4}, {5: 0.4, 9: 0.6}),
        0.39,
    ),
}
N, RUNS = 20_000, 5000
"""The variance of 5000 runs has a standard error of 2%."""


def sampled(ensemble: tl.Ensemble, epsilon: float, method: str, times: np.ndarray) -> np.ndarray:
    """E times the variance of r1 and of r2, at these times."""
    rng, values = np.random.default_rng(1), []
    for _ in range(RUNS):
        (run,) = tl.sample_trajectories(ensemble, epsilon, N, method, runs=1, rng=rng)
        values.append([np.interp(times, run.tau, curve) for curve in (run.r1, run.r2)])
    return np.var(values, axis=0, ddof=1) * N * ensemble.mean_variable_degree


def cost() -> None:
    """It runs first, so that the time and the memory include sympy's derivation."""
    ours = seconds(partial(tl.evolve_covariance, REGULAR, 0.415))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    tl.sample_trajectories(REGULAR, 0.415, 100, runs=1)
    theirs = seconds(partial(sampled, REGULAR, 0.415, "tep", np.array([0.06])))
    report("`evolve_covariance`, TEP, (3,6), ε = 0.415", ours, " s", 30, f"{memory:.0f} MiB")
    report(f"{RUNS} runs at n = {N}, over that", theirs / ours, " x", None, f"{theirs:.0f} s")


def accuracy(name: str, ensemble: tl.Ensemble, epsilon: float, method: str) -> None:
    spread = tl.evolve_covariance(ensemble, epsilon, method)
    times = spread.tau[-1] * np.array([0, 0.15, 0.3, 0.45, 0.6, 0.75])
    predicted = [spread.variance(times, quantity) for quantity in ("r1", "r2")]
    gaps = sampled(ensemble, epsilon, method, times) / predicted - 1
    detail = f"mean gap {gaps.mean():+.1%}, cut-off {spread.cut_off}"
    report(f"{name}, ε = {epsilon}, {method}: largest gap", 100 * abs(gaps).max(), "%", 9, detail)


def dip(spread: tl.Spread) -> float:
    """When r1 is lowest, short of its fall at the end."""
    path = spread.path
    return path.tau[np.where(path.e > 0.08, path.r1, 1).argmin()]


def at_the_dip(epsilon: float) -> None:
    """What the paper assumes to be the same for both decoders."""
    found = {}
    for method in "bp", "tep":
        spread = tl.evolve_covariance(REGULAR, epsilon, method)
        found[method] = np.array([spread.variance(dip(spread), "r1"), spread.alpha()])
    for name, bp, tep in zip(("variance of r1", "alpha"), *found.values(), strict=True):
        detail = f"{tep:.4f} and {bp:.4f}"
        report(f"(3,6), ε = {epsilon}, {name} at its dip: TEP over BP", tep / bp, "", None, detail)


def without_calibration(method: str, n: int) -> None:
    """Two laws that need no trials: the normal tail at the dip itself, and that from alpha.

    Both are moved by `limit_shift`.
    """
    law, rates = tl.scaling_law(REGULAR, method), np.array([1e-3, 0.01, 0.1])
    curve = tl.waterfall(REGULAR, n, method, 100_000, law.min_residual(n), rng=1, workers=-1)
    points = [optimize.brentq(lambda x, p=p: curve.word_error_rate(x) - p, 0, 1) for p in rates]
    moved = np.array(points) - law.limit_shift * n ** (-2 / 3)
    spreads = [tl.evolve_covariance(REGULAR, epsilon, "bp") for epsilon in moved]
    depths = [s.mean(dip(s), "r1") / np.sqrt(s.variance(dip(s), "r1") / (3 * n)) for s in spreads]
    predictions = {
        "at the dip": special.ndtr(-np.array(depths)),
        "from alpha": special.ndtr(np.sqrt(n) * (moved - law.threshold) / law.alpha),
        "calibrated": law.word_error_rate(n, points),
    }
    for name, predicted in predictions.items():
        ratios = predicted / rates
        worst, detail = ratios[abs(np.log(ratios)).argmax()], f"{ratios.round(2)} at {rates}"
        report(f"(3,6), {method}, n = {n}: law {name} over simulation", worst, "", None, detail)


if __name__ == "__main__":
    header()
    cost()
    for name, case in CASES.items():
        for method in "bp", "tep":
            accuracy(name, *case, method)
    for epsilon in 0.41, 0.415, 0.42, 0.424:
        at_the_dip(epsilon)
    for method in "bp", "tep":
        for n in 1024, 4096:
            without_calibration(method, n)
