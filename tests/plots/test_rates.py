from dataclasses import replace

import numpy as np
import pytest
from drawing import new_axes

import teplinalg as tl

CODE, HAMMING = tl.tanner_code(), tl.hamming_code(3)
KINDS = "burst", "awgn"


def test_points_bands_and_upper_bounds_are_where_the_results_say():
    rates = tl.simulate(CODE, [0.5, 0.1, 0.45], "bp", 500, rng=1, label="_$a^$")
    curve = tl.waterfall(CODE, trials=200, rng=1)
    ax = tl.plots.waterfall([rates, curve], [0.4, 0.5], ax=new_axes())
    ax.figure.canvas.draw()
    bound, points, line = ax.lines
    assert bound.get_xydata().tolist() == [[0.1, rates[1].interval[1]]]
    assert points.get_ydata().tolist() == [rates[2].word_error_rate, rates[0].word_error_rate]
    assert line.get_ydata().tolist() == curve.word_error_rate([0.4, 0.5]).tolist()
    assert np.isin(curve.interval([0.4, 0.5]), ax.collections[-1].get_paths()[0].vertices).all()
    assert [text.get_text() for text in ax.get_legend().texts] == [
        r"_\$a^\$, BP",
        "TEP",
        "no error: upper bound",
    ]


@pytest.mark.parametrize("results", [[], 0.5])
def test_anything_else_is_refused(results):
    with pytest.raises((ValueError, TypeError), match="expected results"):
        tl.plots.waterfall(results, ax=new_axes())


def test_predictions_join_the_points_and_keep_their_range():
    law = tl.scaling_law(CODE, "bp", "paper")
    ax = tl.plots.waterfall(tl.simulate(CODE, 0.5, frames=99, rng=1), ax=new_axes(), joined=False)
    limits = ax.get_ylim()
    tl.plots.predictions(law, 155, [0.1, 0.5], ax=ax)
    assert ax.lines[-1].get_ydata().tolist() == law.word_error_rate(155, [0.1, 0.5]).tolist()
    assert (ax.get_ylim(), len(ax.get_legend().texts)) == (limits, 2)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def has_band(collection, x, low, high):
    corners = {*zip(x, low, strict=True), *zip(x, high, strict=True)}
    return set(map(tuple, collection.get_paths()[0].vertices)) == corners


@pytest.mark.parametrize("joined", [True, False])
def test_points_have_bars_and_only_joined_ones_a_line_and_a_band(joined):
    rates = tl.simulate(HAMMING, [0.3, 0.5], "bp", 200, rng=1)
    ax = tl.plots.waterfall(rates, ax=new_axes(), joined=joined)
    bars, *bands = ax.collections
    low, high = np.transpose([rate.interval for rate in rates])
    expected = [[[x, a], [x, b]] for x, a, b in zip([0.3, 0.5], low, high, strict=True)]
    assert np.array_equal(bars.get_segments(), expected)
    assert [has_band(band, [0.3, 0.5], low, high) for band in bands] == [True] * joined
    assert ax.lines[-1].get_linestyle() == ("--" if joined else "None")
    assert (ax.get_yscale(), ax.get_ylim(), legend(ax)) == ("log", (low[0] / 2, 1.3), ["BP"])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("erasure probability", "word error rate")
    assert ax.xaxis.get_gridlines()[0].get_visible()


def test_a_curve_is_drawn_around_its_fall_and_named_by_its_key_and_length():
    curve, point = tl.waterfall(CODE, trials=200, rng=1), tl.simulate(HAMMING, 0.5, "ml", 50, rng=1)
    ax = tl.plots.waterfall({"long": curve, "short": [point]}, ax=new_axes(), joined=False)
    assert legend(ax) == ["long, TEP, n = 155", "short, ML, n = 7"]
    x = ax.lines[0].get_xdata()
    assert ax.lines[0].get_linestyle() == "--"
    assert has_band(ax.collections[0], x, *np.maximum(curve.interval(x), 1e-300))
    assert ax.get_ylim()[0] == max(curve.interval(x)[0].min(), 0.01 / 200) / 2
    # The rate is a distribution function, whose mean and deviation set the range.
    grid = np.linspace(0, 1, 1001)
    middles, chances = grid[1:] - 0.0005, np.diff(curve.word_error_rate(grid))
    mean = chances @ middles
    deviation = np.sqrt(chances @ (middles - mean) ** 2)
    assert (x[[0, -1]] - mean) / deviation == pytest.approx([-4.2, 2.5], rel=0.04)
    assert (2.5 * x[0] + 4.2 * x[-1]) / 6.7 == pytest.approx(mean, abs=0.004)


def test_one_axis_takes_bursts_beside_erasures_but_no_other_channel():
    (rate,) = tl.simulate(HAMMING, 0.5, "bp", 50, rng=1)
    burst, noisy = (replace(rate, setting=replace(rate.setting, channel=c)) for c in KINDS)
    ax = tl.plots.waterfall({"a": rate, "b": burst}, ax=new_axes())
    assert ax.get_xlabel() == "erasure probability"
    with pytest.raises(ValueError, match="one kind of channel"):
        tl.plots.waterfall({"a": rate, "b": noisy})


def test_error_curves_span_their_fall_and_share_a_leading_term():
    curves = [tl.error_curve(HAMMING, method=method, rng=1) for method in ("tep", "ml")]
    ax = tl.plots.error_curves(curves, 1e-3, new_axes())
    *lines, leading = ax.lines
    x = leading.get_xdata()
    assert leading.get_ydata() == pytest.approx(7 * x**3)
    for curve, line, band in zip(curves, lines, ax.collections, strict=True):
        assert np.array_equal(line.get_ydata(), curve.word_error_rate(x))
        assert has_band(band, x, *curve.interval(x))
    assert [line.get_linestyle() for line in lines] == ["-", "-."]
    rates = [curve.word_error_rate([x[0], x[0] + 0.005, x[-1] - 0.005, x[-1]]) for curve in curves]
    assert rates[0][0] < 1e-3 <= rates[0][1]
    assert rates[1][2] < 0.99 <= rates[1][3]
    assert (ax.get_xlim(), ax.get_ylim()) == ((x[0], x[-1]), (1e-3, 2))
    assert legend(ax) == ["TEP", "ML", "7 ε$^{3}$, the leading term"]


def test_a_refined_law_has_a_gap_below_its_lowest_rate():
    law = tl.scaling_law(tl.Ensemble.regular(3, 6), "bp", trials=100)
    paper = tl.scaling_law(law.ensemble, model="paper", gamma=3)
    ax = tl.plots.predictions([law, paper], 256, [0.4, 0.01], ax=new_axes())
    expected = [[0.01, np.nan], [0.4, law.word_error_rate(256, 0.4)]]
    assert np.array_equal(ax.lines[0].get_xydata(), expected, equal_nan=True)
    assert [line.get_linestyle() for line in ax.lines] == ["--", "-."]
    assert legend(ax) == ["BP, refined law", "TEP, law of the paper"]
    assert (ax.get_yscale(), ax.get_ylim()) == ("log", (1e-12, 1.3))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: tl.plots.error_curves([]),
        lambda: tl.plots.error_curves([0.5]),
        lambda: tl.plots.predictions(0.5, 100, [0.4]),
    ],
)
def test_other_figures_say_which_results_they_take(draw):
    with pytest.raises(TypeError, match="expected results of"):
        draw()
