import numpy as np
import pytest
from drawing import new_axes

import teplinalg as tl

CODE = tl.tanner_code()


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
