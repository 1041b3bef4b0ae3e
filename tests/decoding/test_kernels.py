"""Every compiled path against the literal engine, on the same problems."""

import functools

import numpy as np
import pytest

import teplinalg as tl
from teplinalg.algebra.rules import MAX_DEGREES
from teplinalg.decoding import recording
from teplinalg.decoding.kernels import dispatch, revealing
from teplinalg.decoding.kernels.dispatch import decode_words
from teplinalg.decoding.kernels.sliced import short_merging, sweeps
from teplinalg.gf2.graph import as_stack
from teplinalg.gf2.matrix import graph_of
from teplinalg.gf2.tally import degrees_of

METHODS = pytest.mark.parametrize("method", list(MAX_DEGREES))


@functools.cache
def problems():
    """Codes with dependent, empty and long rows, each with random codewords as they arrive."""
    rng, found = np.random.default_rng(1), []
    for n, longest in (20, 6), (36, 30), (40, 36):
        H = tl.Ensemble({2: 0.3, 3: 0.7}, {4: 0.4, 5: 0.6}).sample(n, rng).H.toarray()
        H = np.vstack([H, H[0] ^ H[1], 0 * H[0], rng.permutation(n) < longest])
        code = tl.Code(np.insert(H, 3, 0, axis=1))
        shares = np.linspace(0.35, 0.75, 16)[:, None]
        y = np.where(rng.random((16, code.n)) < shares, -1, code.random_codewords(16, rng))
        y[::2, 3] = 0
        found.append((code, y.astype(np.int8)))
    return found


@functools.cache
def literal(index, method):
    code, y = problems()[index]
    return np.array(
        [tl.reduce(code, word, "random", 1, rule=tl.Rule(MAX_DEGREES[method])).word for word in y]
    )


def one_by_one(code, y, method):
    return [decode_words(graph_of(code), word[None], method).words[0] for word in y]


def sliced(code, y, method):
    return decode_words(graph_of(code), y.repeat(4, axis=0), method).words[::4]


def on_a_stack(copies, code, y, method):
    """The code twice, with half of the words on each."""
    stack = as_stack(graph_of(code))
    stack = stack._replace(
        row_variables=stack.row_variables.repeat(2, 0),
        column_checks=stack.column_checks.repeat(2, 0),
    )
    owners = np.arange(2).repeat(len(y) * copies // 2)
    return decode_words(stack, y.repeat(copies, axis=0), method, owners=owners).words[::copies]


def revealed(code, y, method):
    """BP and TEP get the bits one at a time. Only the pattern is followed."""
    for word in y:
        run = revealing.Revealing(graph_of(code), np.ones(code.n, bool), method)
        for bit in np.flatnonzero(word >= 0):
            run.reveal(bit)
        yield run.left


def as_packets(code, y, method):
    for word in y:
        found = tl.decode_packets(
            code, np.maximum(word, 0).astype(np.uint8)[:, None], word < 0, method
        )
        yield np.where(found.recovered, found.packets[:, 0].astype(int), -1)


def by_formulas(code, y, method):
    for word in y:
        found = tl.recovery(code, word < 0, method)
        yield np.where(found.recovered, found.matrix @ np.maximum(word, 0) % 2, -1)


PATHS = {
    "one by one": one_by_one,
    "sliced": sliced,
    "stack, one by one": functools.partial(on_a_stack, 1),
    "stack, sliced": functools.partial(on_a_stack, 6),
    "recorded": lambda code, y, method: [tl.reduce(code, word, method).word for word in y],
    "in place": lambda code, y, method: [
        tl.reduce(code, word, "random", 2, method=method).word for word in y
    ],
    "packets": as_packets,
    "formulas": by_formulas,
}


@METHODS
@pytest.mark.parametrize("path", PATHS)
def test_each_path_gives_the_word_of_the_literal_engine(path, method):
    for index, (code, y) in enumerate(problems()):
        assert np.array_equal(list(PATHS[path](code, y, method)), literal(index, method))


def test_the_problems_tell_the_methods_and_the_two_batch_kernels_of_tep_apart():
    left = [sum((literal(index, method) < 0).sum() for index in range(3)) for method in MAX_DEGREES]
    assert left[0] > left[1] > left[2] > 0
    assert [short_merging.suits(graph_of(code)) for code, _ in problems()] == [True, True, False]
    assert not short_merging.suits(graph_of(tl.repetition_code(2**14 + 1)))


@METHODS
def test_so_do_the_kernels_that_reveal_bits(method):
    for index, (code, y) in enumerate(problems()):
        left = (literal(index, method) < 0).sum(axis=1)
        if method != "ml":
            assert list(revealed(code, y, method)) == left.tolist()
        orders, erased = np.argsort(y >= 0, axis=1, kind="stable"), (y < 0).sum(axis=1)
        for floor in 1, 2, 12:
            survived = revealing.survivals(graph_of(code), orders, orders[0, :0], method, floor)
            assert (survived >= erased).tolist() == (left < floor).tolist()


@METHODS
@pytest.mark.parametrize("floor", [1, 3, 40])
def test_a_survival_is_the_last_number_of_erasures_that_leaves_too_few(method, floor):
    code, rng = tl.Ensemble.regular(5, 10).sample(300, rng=1), np.random.default_rng(floor)
    orders, punctured = rng.permuted(np.tile(np.arange(5, 300), (4, 1)), axis=1), np.arange(5)
    for order, count in zip(
        orders, revealing.survivals(graph_of(code), orders, punctured, method, floor), strict=True
    ):
        y = [
            -np.isin(np.arange(300), [*punctured, *order[:k]]).astype(int)
            for k in (count, count + 1)
        ]
        assert ((tl.decode(code, y, method).word < 0).sum(axis=1) < floor).tolist() == [True, False]


@METHODS
@pytest.mark.parametrize(
    ("frames", "graphs", "blocks"), [(47, 1, 0), (48, 1, 1), (95, 2, 0), (96, 2, 1)]
)
def test_a_batch_is_sliced_from_48_words_a_graph(method, frames, graphs, blocks, monkeypatch):
    code, y = problems()[0]
    calls = []
    for module, name in (sweeps, "peel_batch"), (short_merging, "merge_batch"):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=real: calls.append(f.__name__) or f(*a))
    words = np.resize(y, (frames, code.n))
    on_a_stack(2, code, words[: frames // 2], method) if graphs == 2 else tl.decode(
        code, words, method
    )
    assert calls == (["peel_batch"] + ["merge_batch"] * (method == "tep" and graphs == 1)) * blocks


def test_sweeps_peel_all_but_a_few_words_to_the_end_and_say_which():
    code = tl.Ensemble.regular(3, 6).sample(200, rng=1)
    y = tl.erase(code.random_codewords(600, rng=2), 0.4, rng=3)
    flags = np.zeros((2, 600), bool)
    batch = dispatch.Batch(
        np.empty_like(y), np.zeros((1, 100), np.int8), np.zeros(1, np.int64), *flags
    )
    settled = sweeps.peel_batch(as_stack(graph_of(code)), y, batch)
    final = np.array(one_by_one(code, y, "bp"))
    assert np.array_equal(batch.words[settled], final[settled])
    assert (~settled).sum() <= 2 * sweeps.STRAGGLERS
    assert batch.complete.tolist() == (batch.words >= 0).all(axis=1).tolist()
    assert batch.consistent.all()


@pytest.mark.parametrize(
    ("frames", "workers", "sizes"),
    [(9, 2, [5, 4]), (1500, 1, [1024, 476]), (1500, 2, [512, 512, 476])],
)
def test_a_batch_is_shared_out_in_whole_blocks(frames, workers, sizes, monkeypatch):
    seen, real = [], dispatch.Batch.part
    monkeypatch.setattr(
        dispatch.Batch,
        "part",
        lambda self, share: seen.append(len(self.words[share])) or real(self, share),
    )
    assert tl.decode([[1, 1]], [[1, -1]] * frames, workers=workers).success.all()
    assert sorted(seen, reverse=True) == sizes


def test_a_trace_gives_the_checks_in_their_order_and_what_is_left_of_each():
    H = np.array([[0, 1, 1, 1, 0], [1, 1, 0, 0, 0], [1, 0, 0, 0, 0], [0, 0, 1, 1, 1]])
    y = np.full((1, 5), -1, np.int8)
    bp, tep = (
        decode_words(graph_of(H), y, method, in_order=True).trace for method in ("bp", "tep")
    )
    assert (bp.checks.tolist(), degrees_of(bp.tallies).tolist()) == ([2, 1], [2, 0, 0, 3])
    assert (tep.checks.tolist(), degrees_of(tep.tallies).tolist()) == ([2, 1, 0, 3], [2, 0, 0, 0])
    assert not len(decode_words(graph_of(H), y, "ml").trace.checks)


@pytest.mark.parametrize("method", ["bp", "tep"])
def test_a_bit_is_recovered_at_the_first_step_after_which_the_state_knows_it(method):
    for code, y in problems():
        for word in y[::3]:
            state, expected = tl.State.start(code, word), np.where(word < 0, np.inf, 0)
            for number, step in enumerate(
                tl.reduce(code, word, method).steps[len(state.steps) :], 1
            ):
                state = state.take(step)
                expected[np.isinf(expected) & (state.word >= 0)] = number
            assert (
                recording.recovery_steps(graph_of(code), word, method).tolist() == expected.tolist()
            )
