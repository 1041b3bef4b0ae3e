import numpy as np
import pytest
from drawing import labels, new_axes

import teplinalg as tl
from teplinalg import plots

STATE = tl.State.start(tl.hamming_code(3), [1, 0, -1, 1, -1, 1, -1])


def test_the_tanner_graph_marks_the_check_of_the_step():
    ax = new_axes()
    assert plots.tanner_graph(STATE, tl.Merge(2, 6, 1), ax) is ax
    assert len(ax.lines) == 7
    bold = [line.get_xdata() for line in ax.lines if line.get_linewidth() > 2]
    assert np.allclose(bold, [[1.5 / 3, 2.5 / 7], [1.5 / 3, 6.5 / 7]])
    assert {"check 2\ndegree 3", " 1 ", "= 0"} <= set(labels(ax))


def test_the_tanner_graph_of_a_matrix_without_a_step():
    assert "no step" in labels(plots.tanner_graph(tl.hamming_code(3), ax=new_axes()))


def test_the_operator_picture_has_a_square_for_each_one():
    step = tl.Merge(4, 6)
    ax = plots.operator(STATE, step, new_axes())
    assert sum(patch.get_fill() for patch in ax.patches) == 7 + 3
    assert step._repr_latex_() in labels(ax)


@pytest.mark.parametrize(("canonical", "dashed", "depth"), [(True, 1, 1), (False, 2, 3)])
def test_the_forest_shows_the_parities(canonical, dashed, depth):
    state = tl.reduce(tl.repetition_code(4), [-1] * 4, syndrome=[1, 1, 0])
    ax = plots.forest(state, canonical, new_axes())
    assert [line.get_linestyle() for line in ax.lines].count("--") == dashed
    assert min(text.get_position()[1] for text in ax.texts) == -depth
    assert len(labels(ax)) == 5


def test_a_wide_forest_shrinks_its_labels():
    code = tl.tanner_code()
    state = tl.reduce(code, tl.erase(np.zeros(155), 0.6, rng=2))
    assert len(labels(plots.forest(state, ax=new_axes(6)))) > 30


def test_the_orders_meet_in_one_end():
    graph = tl.order_graph([[1, 1, 0], [0, 1, 1], [0, 0, 1]], [-1] * 3)
    texts = labels(plots.orders(graph, new_axes(6, 5)))
    assert (texts.count("end"), sum("mathbf" in text for text in texts)) == (1, 12)
    assert "end" in labels(plots.orders(tl.order_graph([[1]], [0]), new_axes()))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plots.tanner_graph(tl.tanner_code()),
        lambda: plots.operator(tl.tanner_code(), tl.Zero(0)),
        lambda: plots.forest(tl.reduce(tl.repetition_code(99), [-1] * 99)),
        lambda: plots.orders(tl.OrderGraph((STATE,) * 201, (), (), 1)),
    ],
)
def test_what_would_be_unreadable_is_refused(draw):
    with pytest.raises(ValueError, match="this figure can show"):
        draw()


def test_states_show_as_html_of_bounded_size():
    html = STATE.take(tl.Merge(4, 6))._repr_html_()
    assert "B<sub>4,6</sub>" in html
    assert "<td>check 2</td><td>1</td><td>&middot;</td><td>1</td>" in html
    code = tl.Ensemble.regular(3, 6).sample(5000, rng=1)
    assert len(tl.reduce(code, tl.erase(np.zeros(5000), 0.5, rng=2))._repr_html_()) < 3000


@pytest.mark.parametrize("method", ["bp", "tep"])
def test_a_wave_runs_from_what_was_received_to_what_the_decoder_leaves(method):
    code = tl.Protograph.coupled(3, 6, 10).lift(40, rng=1)
    received = tl.erase(code.random_codewords(1, rng=1)[0], 0.56, rng=2)
    left = tl.decode(code, received, method).word < 0
    ax = tl.plots.wave(code, received, method, 10, new_axes())
    picture = ax.images[0].get_array()
    assert 0 < left.sum() < (received < 0).sum()
    assert picture[0].tolist() == (received < 0).reshape(10, -1).mean(axis=1).tolist()
    assert picture[-1].tolist() == left.reshape(10, -1).mean(axis=1).tolist()
    assert str(left.sum()) in ax.get_title()
