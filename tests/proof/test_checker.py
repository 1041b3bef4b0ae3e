import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from broken_rules import BROKEN, EitherDirection
from cases import problems
from hypothesis import Phase, find, given, settings
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg import strategies
from teplinalg.algebra import state as engine

SEARCH = settings(phases=[Phase.generate], max_examples=2000)


@pytest.fixture
def remembered_products(monkeypatch):
    """The same few small matrices are multiplied again and again, so each product is made once."""
    products, multiply = {}, engine.matmul_mod2

    def product(*factors):
        key = tuple((M.shape, M.indptr.tobytes(), M.indices.tobytes()) for M in factors)
        if key not in products:
            products[key] = multiply(*factors)
        return products[key]

    monkeypatch.setattr(engine, "matmul_mod2", product)
    monkeypatch.setattr(tl.Expression, "matrix", functools.cache(tl.Expression.matrix))


@pytest.mark.usefixtures("remembered_products")
@pytest.mark.parametrize("n", [3, 4])
def test_all_orders_agree_on_every_small_matrix(n):
    """Up to the order of the rows. A received bit leaves an empty column and changes the syndrome,
    so all bits erased, with every syndrome that some word has, covers every erasure pattern."""
    vectors = np.array(list(itertools.product((0, 1), repeat=n)))
    matrices = branching = 0
    for rows in itertools.combinations_with_replacement(vectors, 3):
        matrices, code = matrices + 1, tl.Code(rows)
        for syndrome in np.unique(vectors @ np.transpose(rows) % 2, axis=0):
            report = tl.check_order_independence(code, [-1] * n, "all", syndrome=syndrome)
            assert report.holds, report.counterexample
            branching += report.orders > 1
    assert matrices == math.comb(2**n + 2, 3)
    assert branching > 1.25 * matrices


@given(problems(6, 8))
def test_all_orders_end_where_the_compiled_decoder_does(problem):
    H, _, y, syndrome = problem
    graph = tl.order_graph(H, y, syndrome=syndrome)
    assert [graph.states[end] for end in graph.ends] == [tl.reduce(H, y, syndrome=syndrome)]


def test_sampled_orders_agree_on_published_codes(published):
    code = tl.Code(tl.read_matrix(published["path"], **published["hints"]))
    y = tl.erase(code.random_codewords(1, rng=1)[0], 0.9 * (1 - code.rate), rng=2)
    assert tl.check_order_independence(code, y, orders=3, rng=3) == tl.OrderReport(
        True, 3, False, None
    )


def test_orders_and_states_are_counted():
    graph = tl.order_graph(tl.repetition_code(7), [-1] * 7)
    assert (graph.orders, len(graph.states)) == (math.factorial(6), 2**6)
    assert tl.order_graph([[1, 1], [1, 1]], [-1, -1]).orders == 1
    assert tl.order_graph([[1, 1]], [0, 0]).orders == 1


@pytest.mark.parametrize("orders", ["all", 30])
def test_degree_three_has_a_real_counterexample(orders):
    H, y = [[1, 1, 1, 0, 0, 1], [1, 0, 0, 1, 1, 0]], [-1] * 5 + [1]
    report = tl.check_order_independence(H, y, orders, rng=1, max_degree=3)
    assert not report
    found, start = report.counterexample, tl.State.start(H, y)
    one, other = start.replay(found.first), start.replay(found.second)
    assert one.available(3) == other.available(3) == ()
    assert (one, other) == (found.first_end, found.second_end)
    places = np.argwhere(dense(one.transform) != dense(other.transform))
    assert found.differences["transform"] == list(map(tuple, places.tolist()))
    assert found.differences["offset"] == [0]


@pytest.mark.parametrize("orders", ["all", 20])
@pytest.mark.parametrize("rule", BROKEN)
def test_a_broken_rule_is_caught(rule, orders):
    def check(problem, rule):
        return tl.check_order_independence(problem.H, problem.received, orders, 1, rule=rule)

    cases = strategies.problems(strategies.parity_matrices(5, 5)) | strategies.tep_only_problems(4)
    problem = find(cases, lambda problem: not check(problem, rule), settings=SEARCH)
    assert check(problem, rule).counterexample.differences
    assert check(problem, tl.State.take).holds


def test_a_sound_rule_may_return_its_states_in_any_form():
    def untidy(state, step):
        after = state.take(step)
        residual = sparse.csr_array(state.residual @ step.matrix(4), dtype=float)
        residual.data %= 2
        return replace(after, residual=residual, offset=after.offset.astype(int).tolist())

    assert tl.check_order_independence(tl.repetition_code(4), [-1] * 4, "all", rule=untidy).holds


def test_contradictory_bits_leave_only_the_matrices_alike():
    found = tl.check_order_independence([[1, 1, 0], [1, 0, 1]], [-1, 0, 1], "all").counterexample
    assert found.differences == {"offset": [0], "syndrome": [0, 1]}
    assert "both runs end at a violated check" in str(found)


@pytest.mark.parametrize("n", [8, 5000])
def test_a_search_past_the_limit_is_refused(n):
    with pytest.raises(ValueError, match="over 100 distinct states; sample some"):
        tl.check_order_independence(tl.repetition_code(n), [-1] * n, "all", max_states=100)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"orders": "every"}, ValueError, "a number or 'all'"),
        ({"orders": 1}, ValueError, "at least 2"),
        ({"rule": lambda state, step: state}, ValueError, "it must end"),
        ({"rule": lambda state, step: state, "orders": "all"}, ValueError, "never end"),
        ({"rule": lambda state, step: None}, TypeError, "must return a State"),
        ({"rule": lambda s, step: replace(s, offset=s.offset + 2)}, ValueError, r"over GF\(2\)"),
        ({"rule": EitherDirection}, TypeError, "an instance"),
        ({"rule": tl.Rule(), "max_degree": 3}, ValueError, "to the Rule itself"),
    ],
)
def test_misuse_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        tl.check_order_independence([[1, 1]], [-1, -1], **arguments)


@pytest.mark.parametrize("orders", ["all", 30])
def test_a_counterexample_replays(orders):
    H, rule = [[1, 1], [0, 1]], BROKEN[0]
    found = tl.check_order_independence(H, "??", orders, 1, syndrome="01", rule=rule).counterexample
    assert found.replay(rule) == (found.first_end, found.second_end)


@pytest.mark.parametrize(("orders", "unit"), [("all", "states"), (5, "orders")])
def test_progress_is_shown_only_on_request(orders, unit, capsys):
    tl.check_order_independence([[1, 1]], "??", orders)
    assert capsys.readouterr() == ("", "")
    tl.check_order_independence([[1, 1]], "??", orders, progress=True)
    assert unit in capsys.readouterr().err
