"""How far down the refined scaling law holds. Run: python benchmarks/law_range.py

The truth is the rate of large failures by splitting, averaged over codes of the ensemble.
"""

import warnings

import numpy as np
from scipy import optimize, stats

import teplinalg as tl
from teplinalg.analysis.floor.splitting import Populations

ENSEMBLES = {
    "(3,6)": tl.Ensemble.regular(3, 6),
    "(4,8)": tl.Ensemble.regular(4, 8),
    "irregular": tl.Ensemble.from_polynomials("x/6 + 5x^3/6", "x^5"),
}
RATES, CODES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10], 8


def failing_shares(ensemble: tl.Ensemble, n: int, method: str, floor: int) -> np.ndarray:
    rng, weights = np.random.default_rng(1), np.arange(n + 1)
    samples = tl.waterfall(ensemble, n, method, 4000, floor, rng, workers=-1).samples
    shares = (samples[:, None] < weights).mean(axis=0)
    top = int(np.searchsorted(shares, 0.1))
    shares[:top] = 0
    for _ in range(CODES):
        populations = Populations(ensemble.sample(n, rng), method, floor, samples.std(), rng, 1)
        populations.start(top, 1, 192, 1920)
        levels = {top: populations.masses[0]}
        while populations.masses[0] > 1e-16 and populations.weight > floor:
            populations.descend()
            populations.mix()
            levels[populations.weight] = max(populations.masses[0], 1e-300)
        logs = np.log(list(levels.values()))[::-1]
        shares[:top] += np.exp(np.interp(weights[:top], sorted(levels), logs, -np.inf)) / CODES
    return shares


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)
    print("The law over the truth, where the truth is\n")
    print("| Ensemble | Decoder | n |" + "".join(f" {rate:.0e} |" for rate in RATES))
    print("| --- " * (3 + len(RATES)) + "|")
    for name, ensemble in ENSEMBLES.items():
        for method in "bp", "tep":
            law = tl.scaling_law(ensemble, method, workers=-1)
            for n in 256, 512, 1024:
                shares = failing_shares(ensemble, n, method, law.min_residual(n))

                def excess(x: float, rate: float, f: np.ndarray = shares) -> float:
                    return stats.binom.pmf(np.arange(len(f)), len(f) - 1, x) @ f - rate

                points = [optimize.brentq(excess, 0, 1, (rate,)) for rate in RATES]
                ratios = "".join(f" {r:.2g} |" for r in law.word_error_rate(n, points) / RATES)
                print(f"| {name} | {method.upper()} | {n} |{ratios}", flush=True)
