"""Guesses, degree three and a user's rule. Run: python benchmarks/rules.py [FIGURE]

With a file name, it also draws the error rate of each rule against its cost.
"""

import sys
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from measure import header, medians, report, seconds

import teplinalg as tl

CODE, EPSILON = tl.standard_code("wifi-648-1/2"), 0.46
RECEIVED = tl.erase(CODE.random_codewords(20_000, rng=1), EPSILON, rng=2)
FAMILIES = {
    "BP with guesses": ["bp", "bp+2", "bp+4", "bp+8", "bp+16"],
    "TEP with guesses": ["tep", "tep+1", "tep+2", "tep+4", "tep+8"],
    "higher degrees": ["degree3", "degree4", "degree6"],
    "ML": ["ml"],
}
TARGETS = {"bp+8": 2, "tep+4": 2, "degree3": 5}


class Triples(tl.Rule):
    starts_after = "tep"

    def available(self, state: tl.State) -> Sequence[tl.Operator]:
        return state.available(3)


def own_rule() -> None:
    words = RECEIVED[:1000]
    plain = medians(lambda: [tl.reduce(CODE, y) for y in words], rounds=3)[0]
    own = seconds(partial(tl.simulate, CODE, EPSILON, Triples(), len(words), rng=1))
    detail = f"{own:.1f} s against {plain:.2f} s"
    report("A subclass after TEP, time over `reduce`", own / plain, "x", 50, detail)


def draw(path: str, rates: dict[str, float], costs: dict[str, dict[str, float]]) -> None:
    figure = Figure((8.4, 3.8), layout="constrained")
    for ax, (title, cost) in zip(figure.subplots(1, 2, sharey=True), costs.items(), strict=True):
        ax.set(xlabel=title, yscale="log", ylim=(0.04, 0.9), xmargin=0.16)
        ax.set_yticks(ticks := [0.05, 0.1, 0.2, 0.4, 0.8], map(str, ticks))
        ax.minorticks_off()
        for (label, names), style in zip(FAMILIES.items(), ["o:", "s-", "^--", "*"], strict=True):
            points = [(cost[name], rates[name]) for name in names]
            if max(points)[0]:  # the rules without guesses have no cost in the first panel
                ax.plot(*np.transpose(points), style, label=label)
                shift, side = ((-4, -10), "right") if style == "s-" else ((4, 4), "left")
                for name, point in zip(names, points, strict=True):
                    ax.annotate(name, point, shift, textcoords="offset points", ha=side, size=8)
    figure.axes[0].set_ylabel("word error rate")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    names = [name for family in FAMILIES.values() for name in family]
    spent = medians(*(partial(tl.decode, CODE, RECEIVED, name) for name in names), rounds=7)
    times, rates, guesses = dict(zip(names, np.divide(spent, spent[-1]), strict=True)), {}, {}
    header()
    for name in names:
        found = tl.decode(CODE, RECEIVED, name)
        rates[name], guesses[name] = 1 - found.success.mean(), found.guesses.mean()
        detail = f"loses {rates[name]:.3f} of the words, with {guesses[name]:.2f} guesses each"
        report(f"`{name}`, time over ML", times[name], "x", TARGETS.get(name), detail)
    own_rule()
    for path in sys.argv[1:]:
        draw(path, rates, {"guesses a word": guesses, "time over that of ML": times})
