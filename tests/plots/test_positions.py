"""Where the diagrams put each line, frame and label."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import teplinalg as tl
from teplinalg import plots
from teplinalg.analysis.evolution.spread import band
from teplinalg.analysis.evolution.trajectory import Trajectory
from teplinalg.plots import _style, graphs

RED, BLACK, GREY = _style.ACCENT, to_hex(_style.INK), to_hex("0.8")
H = [[1, 1, 1, 0], [0, 1, 1, 1], [0, 0, 0, 1], [0, 1, 1, 0], [0, 0, 0, 1]]
STATE = tl.State.start(H, "???1", [0, 1, 1, 1, 0])


@pytest.fixture(autouse=True)
def figures_without_a_window(monkeypatch):
    def subplots(**options):
        return (figure := Figure(**options)), figure.add_subplot()

    monkeypatch.setattr(pyplot, "subplots", subplots)


def places(ax):
    return sorted((text.get_text(), *np.round(text.get_position(), 9)) for text in ax.texts)


def outlines(ax):
    boxes = (text.get_bbox_patch() for text in ax.texts)
    return [(to_hex(box.get_edgecolor()), box.get_linewidth()) for box in boxes if box]


def segments(ax):
    return [line.get_xydata().round(9).tolist() for line in ax.lines]


def frame(ax):
    """The limits and the size in inches of a diagram, which has no axes."""
    assert not ax.axison
    return pytest.approx([*ax.get_xlim(), *ax.get_ylim(), *ax.figure.get_size_inches()])


def test_the_tanner_graph_spreads_its_nodes_evenly():
    ax = plots.tanner_graph(STATE, tl.Merge(1, 2, 1))
    variables, checks = [0.125, 0.375, 0.625, 0.875], [0.1, 0.3, 0.5, 0.7, 0.9]
    edges = (0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (3, 1), (3, 2)
    assert segments(ax) == [[[checks[row], 0], [variables[column], 1]] for row, column in edges]
    assert [line.get_color() == RED for line in ax.lines] == [row == 3 for row, _ in edges]
    expected = [(f"$x_{{{v}}}$", x, 1) for v, x in enumerate(variables)] + [("= 1", 0.875, 1.2)]
    for row, (x, parity, degree) in enumerate(zip(checks, "00011", "32020", strict=True)):
        expected += [(f" {parity} ", x, 0), (f"check {row}\ndegree {degree}", x, -0.16)]
    assert places(ax) == sorted(expected)
    live, gone = (BLACK, 1), (GREY, 1)
    assert outlines(ax) == [live, (RED, 2), live, gone, live, live, gone, (RED, 2.5), live]
    assert ax.texts[-1].get_fontsize() == 0.8 * _style.font_size(ax, 5)
    assert ax.get_title() == r"next: $\mathbf{B}_{1,2}$, x1 = x2 + 1"
    assert frame(ax) == [0, 1, -0.45, 1.35, 5 * 0.85, 2.8]


def test_by_default_the_tanner_graph_shows_a_peeling_step_before_a_merge():
    assert plots.tanner_graph([[1, 1], [0, 1]]).get_title().endswith("x1 = 0")
    ax = plots.tanner_graph([[1, 1] + [0] * 8])
    assert ax.get_title().endswith("x0 = x1")
    assert ax.figure.get_figwidth() == pytest.approx(10 * 0.62)


def test_labels_shrink_to_share_the_width():
    ax = Figure((6.8, 1)).add_axes((0, 0, 1, 1))
    assert [_style.font_size(ax, count) for count in (2, 36)] == pytest.approx([10, 4])


def test_a_parent_lies_above_the_middle_of_its_children():
    steps = tl.Merge(0, 1, 1), tl.Merge(1, 3), tl.Merge(2, 3, 1)
    steps += tl.Merge(4, 7), tl.Merge(5, 7), tl.Merge(6, 7)
    state = tl.State.start([[0] * 9], [-1] * 9)
    for step in steps:
        state = state.force(step)
    ax = plots.forest(state, canonical=False)
    nodes = [0, -2], [0, -1], [1, -1], [0.5, 0], [2, -1], [3, -1], [4, -1], [3, 0]
    assert places(ax) == [(f"$x_{{{v}}}$", *place) for v, place in enumerate(nodes)]
    assert segments(ax) == [[nodes[step.o], nodes[step.r]] for step in steps]
    assert [line.get_linestyle() for line in ax.lines] == ["--", "-", "--", "-", "-", "-"]
    assert [width for _, width in outlines(ax)] == [1, 1, 1, 2, 1, 1, 1, 2]
    assert ax.get_title() == "solid: equal, dashed: opposite"
    assert frame(ax) == [-0.6, 4.6, -2.4, 0.4, 5 * 0.65, 2 * 0.75 + 1.2]
    assert plots.forest(STATE).get_title() == "no relation"


def test_two_independent_steps_make_a_diamond():
    ax = plots.orders(tl.order_graph([[1, 0, 0, 0], [0, 1, 1, 1]], "???1", syndrome=[1, 0]))
    top, left, right, bottom = [0, 0], [-0.5, -1], [0.5, -1], [0, -2]
    assert segments(ax) == [[top, left], [top, right], [left, bottom], [right, bottom]]
    A, B = r"$\mathbf{A}_{0}$", r"$\mathbf{B}_{1,2}$"
    assert places(ax) == sorted(
        [
            *[(A, -0.25, -0.5), (B, 0.25, -0.5), (B, -0.25, -1.5), (A, 0.25, -1.5)],
            (r"$x_{0},\ x_{1},\ x_{2}$", *top),
            (r"$1,\ x_{1},\ x_{2}$", *left),
            (r"$x_{0},\ x_{2}{+}1,\ x_{2}$", *right),
            (r"$1,\ x_{2}{+}1,\ x_{2}$", *bottom),
            *[("start", 0, 0.2), ("end", 0, -2.2)],
        ]
    )
    assert outlines(ax)[4:] == [(BLACK, 1)] * 3 + [(RED, 2)]
    assert ax.get_title() == "orders: 2, states: 4, ends: 1"
    assert frame(ax) == [-1, 1, -2.5, 0.5, 2 * 2.2, 2 * 1.3 + 1.2]
    assert graphs._values(STATE.force(tl.Zero(0)), np.array([0, 3])) == r"$0,\ 1$"


def test_names_step_aside_where_lines_cross():
    ax = plots.orders(tl.order_graph(np.eye(3), "???"))
    names = np.array([place for text, *place in places(ax) if "mathbf" in text])
    gaps = np.linalg.norm(names[:, None] - names, axis=2)[np.triu_indices(12, 1)]
    assert gaps.min() > 0.2
    assert not any(np.allclose(name, (x, -1.5)) for name in names for x in (-0.5, 0.5))


def test_many_states_are_dots_in_layers():
    ax = plots.orders(tl.order_graph(np.eye(4), "????"))
    *lines, dots, ends = segments(ax)
    layers = enumerate([1, 4, 6, 4, 1])
    expected = [[x - (size - 1) / 2, -depth] for depth, size in layers for x in range(size)]
    assert (len(lines), sorted(dots), ends) == (32, sorted(expected), [[0, -4]])
    assert [text.get_text() for text in ax.texts] == ["start", "end"]
    assert frame(ax) == [-3, 3, -4.5, 0.5, 3.6, 4 * 0.8 + 1.2]


def test_a_state_lies_below_its_longest_path_and_near_its_sources():
    edges = (0, "", 1), (0, "", 2), (2, "", 3), (1, "", 4), (0, "", 4)
    found = graphs._layers(tl.OrderGraph((STATE,) * 5, edges, (3, 4), 3))
    assert found.tolist() == [[0, 0], [-0.5, -1], [0.5, -1], [0.5, -2], [-0.5, -2]]


def test_the_operator_picture_has_both_matrices_and_their_parities():
    state = tl.State.start([[1, 1, 0], [1, 0, 1]], "???", [1, 0])
    ax, right = plots.operator(state, tl.Merge(0, 1, 1)), 7.5
    squares = [patch.get_center().tolist() for patch in ax.patches if patch.get_fill()]
    assert squares == [[0.5, 0.5], [1.5, 0.5], [0.5, 1.5], [2.5, 1.5], [9, 1.5], [10, 1.5]]
    frames = [patch for patch in ax.patches if not patch.get_fill()]
    assert [patch.get_linestyle() for patch in frames] == ["--", "-", "--", "-"]
    centres = np.array([patch.get_center() for patch in frames])
    assert centres == pytest.approx(np.array([[0.5, 1], [1.5, 1], [8, 1], [9, 1]]))
    expected = [("", 4.9, 1), (r"$\mathbf{B}_{0,1}$", 6, 0.75)]
    for left, parities, (rows, columns) in zip(
        (0, right), ("10", "01"), (ax.collections[:2], ax.collections[2:]), strict=True
    ):
        expected += [(str(column), left + column + 0.5, -0.55) for column in range(3)]
        expected += zip(("parity", *parities), [left + 3.9] * 3, (-0.55, 0.5, 1.5), strict=True)
        assert np.array_equal(rows.get_segments(), [[[left, y], [left + 3, y]] for y in range(3)])
        assert np.array_equal(columns.get_segments(), [[[x, 0], [x, 2]] for x in left + np.r_[:4]])
    assert places(ax) == sorted(expected)
    assert [text.xy for text in ax.texts if not text.get_text()] == [(7.1, 1)]
    assert (ax.get_title(), ax.get_aspect()) == ("x0 = x1 + 1", 1)
    assert frame(ax) == [-0.3, 12.3, 2.4, -1.1, 13 * 0.32, 4.5 * 0.32]


def test_runs_lie_under_the_ode():
    path, *runs = (Trajectory(*np.random.default_rng(k).random((5, 4)), "stuck") for k in range(3))
    ax = plots.trajectories(path, iter(runs))
    expected = [[each.e, getattr(each, name)] for name in ("r1", "r2") for each in (*runs, path)]
    assert np.array_equal([line.get_data() for line in ax.lines[:6]], expected)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "$r_1$, ODE",
        "$r_2$, ODE",
        "2 runs",
    ]
    assert (ax.get_xlim()[0], ax.get_ylim()[0], ax.get_ylabel()) == (0, 0, "$r_1$, $r_2$")
    assert len(plots.trajectories(path, quantities="tau").lines) == 1
    with pytest.raises(ValueError, match="a quantity"):
        plots.trajectories(path, quantities="e")


def test_a_band_is_two_deviations_wide_on_each_side():
    spread = tl.evolve_covariance(tl.Ensemble.regular(3, 6), 0.45, "bp")
    ax = plots.trajectories(spread, n=1000)
    for name, shape in zip(("r1", "r2"), ax.collections, strict=True):
        e, mean, deviation = band(spread, name, 1000)
        corners = shape.get_paths()[0].vertices
        heights = corners[corners[:, 0] == e[9], 1]
        assert sorted(heights) == pytest.approx(mean[9] + deviation[9] * np.array([-2, 2]))
    assert ax.get_legend().texts[0].get_text().endswith("at n = 1,000")
    for path, options in (spread, {}), (spread.path, {"n": 1000}):
        with pytest.raises(ValueError, match="both a Spread"):
            plots.trajectories(path, **options)


def test_a_wave_along_a_chain_takes_one_bit_a_step():
    ax = plots.wave(tl.repetition_code(4), "0???", "bp", 2)
    (image,) = ax.images
    assert image.get_array().tolist() == (
        [[0.5, 1]] * 100 + [[0, 1]] * 100 + [[0, 0.5]] * 100 + [[0, 0]]
    )
    assert (list(image.get_extent()), image.get_clim()) == ([0, 2, 0, 3], (0, 1))
    assert (ax.get_title(), ax.get_ylabel()) == ("BP recovers every bit", "decoding steps")
    assert image.colorbar.ax.get_ylabel() == "share of bits still erased"


@pytest.mark.parametrize(
    ("draw", "error", "message"),
    [
        (lambda: plots.tanner_graph(H, ax="left"), TypeError, "a matplotlib Axes"),
        (lambda: plots.tanner_graph(STATE, tl.Zero(0)), tl.InvalidStep, "no check"),
        (lambda: plots.forest(H), TypeError, "must be a State"),
        (lambda: plots.orders(STATE), TypeError, "from order_graph"),
        (lambda: plots.operator(H, tl.Entry(0, 1)), TypeError, "step must be"),
        (lambda: plots.forest(tl.reduce(tl.repetition_code(61), [-1] * 61)), ValueError, "got 61"),
    ],
)
def test_misuse_is_named(draw, error, message):
    with pytest.raises(error, match=message):
        draw()
