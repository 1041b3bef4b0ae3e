"""The time of the analysis, and the error of the ODE. Run: python benchmarks/evolution.py"""

from functools import partial

import numpy as np
from measure import header, medians, report
from scipy import stats

import teplinalg as tl
from teplinalg.analysis.evolution import simulated_trajectories
from teplinalg.analysis.evolution.integration import MAX_DEGREE

REGULAR = tl.Ensemble.regular(3, 6)
IRREGULAR = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})
CASES = [("(3,6)", REGULAR, 0.415), ("(3,6)", REGULAR, 0.43)]
CASES += [("irregular", IRREGULAR, 0.47), ("irregular", IRREGULAR, 0.483)]
ALPHA = {REGULAR: 0.560355, IRREGULAR: 0.579120}
N, RUNS = 2**17, 200
EDGES = np.arange(0.02, 0.4, 0.02)


def curves(paths: list[tl.Trajectory]) -> np.ndarray:
    return np.array([[path.at(EDGES, name) for name in ("r1", "r2")] for path in paths])


def accuracy(name: str, ensemble: tl.Ensemble, epsilon: float) -> None:
    """The largest gap in r1 or r2, in standard errors of the mean of the runs that get there."""
    runs = curves(tl.sample_trajectories(ensemble, epsilon, N, runs=RUNS, rng=1))
    alive = np.isfinite(runs).sum(axis=0)
    mean, error = np.nanmean(runs, axis=0), np.nanstd(runs, axis=0) / np.sqrt(alive)
    gaps = abs(curves([tl.evolve(ensemble, epsilon, N)])[0] - mean) / error
    report(f"{name}, ε = {epsilon}, while all runs go on", gaps[alive == RUNS].max(), " s.e.", None)
    if alive.min() < RUNS:
        decoded = f"{alive.min()} of {RUNS} runs decode"
        report("... after some are stuck", np.nanmax(gaps[alive < RUNS]), " s.e.", None, decoded)
        spread = ALPHA[ensemble] / N**0.5 * stats.norm.ppf((np.arange(60) + 0.5) / 60)
        mixture = curves([tl.evolve(ensemble, epsilon + shift, N) for shift in spread])
        gaps = abs(np.nanmean(mixture, axis=0) - mean) / error
        decoded = f"{np.isfinite(mixture[:, 0, 0]).mean():.0%} of the ODEs decode"
        report(
            "... against ODEs with ε spread by alpha/√n",
            gaps[alive < RUNS].max(),
            " s.e.",
            None,
            decoded,
        )


def survivor(
    ensemble: tl.Ensemble, epsilon: float, e: float, rng: np.random.Generator
) -> tl.Residual:
    """The degrees of a run that gets down to e edges, and that `evolve` can start from."""
    edges, record = N * ensemble.mean_variable_degree, np.empty((51, 4))
    while True:
        H = ensemble.sample(N, rng).H
        graph = simulated_trajectories._prepare(H.indptr, H.indices, rng.random(N) < epsilon)
        while graph.counts[0] > e * edges and simulated_trajectories._run(
            graph, 1, 1, rng.random(50), record
        ):
            pass
        left, columns = graph.counts[0], graph.column_degrees
        if left <= e * edges and columns.max() <= MAX_DEGREE:
            sides = (
                {d: d * count / left for d, count in enumerate(np.bincount(side)) if d * count}
                for side in (columns, graph.check_degrees)
            )
            return tl.Residual(tl.Ensemble(*sides), left / edges, np.count_nonzero(columns) / N)


def restarted(name: str, ensemble: tl.Ensemble, epsilon: float, e: float) -> None:
    """The ODE's own error past the critical point, where few runs drop out any more.

    It starts from the same degrees as the runs. Each length gets the same sampling error.
    """
    rng, later = np.random.default_rng(1), e - 0.01 > EDGES
    starts = [survivor(ensemble, epsilon, e, rng) for _ in range(8)]
    for scale in 1, 4, 16:
        n, count = scale * N, 192 // scale
        sample = partial(tl.sample_trajectories, ensemble, epsilon, n, runs=count, rng=rng)
        runs = np.array([curves(sample(start=start)) for start in starts])[..., later]
        alive = np.isfinite(runs).sum(axis=1)
        mean = np.nanmean(runs, axis=1).sum(axis=0)
        error = np.sqrt((np.nanvar(runs, axis=1, ddof=1) / alive).sum(axis=0))
        paths = curves([tl.evolve(ensemble, epsilon, n, start=start) for start in starts])
        gaps = abs(paths[..., later].sum(axis=0) - mean)
        detail = f"{(gaps / mean).max():.1%}; {alive[:, 0, 0].mean() / count:.1%} of runs decode"
        report(
            f"{name}, restarted at e = {e}, n = {n}", (gaps / error).max(), " s.e.", None, detail
        )


if __name__ == "__main__":
    header()
    for name, ensemble, epsilon in CASES:
        (time,) = medians(partial(tl.evolve, ensemble, epsilon, N), rounds=5)
        report(f"`evolve`, {name}, ε = {epsilon}, n = 2^17", time, " s", 1)
    for threshold in tl.bp_threshold, tl.map_threshold:
        (time,) = medians(partial(threshold, IRREGULAR), rounds=51)
        report(f"`{threshold.__name__}`, irregular", 1e3 * time, " ms", 10)
    for case in CASES:
        accuracy(*case)
    restarted(*CASES[1], 0.10)
    restarted(*CASES[3], 0.16)
