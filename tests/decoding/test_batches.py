"""The bit-sliced path against the one-word path."""

import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import teplinalg as tl
from teplinalg import strategies
from teplinalg.codes.ensemble import node_degrees
from teplinalg.codes.sampling import Sampler
from teplinalg.decoding.kernels.dispatch import decode_words
from teplinalg.decoding.kernels.sliced import short_merging
from teplinalg.gf2.graph import layer
from teplinalg.gf2.matrix import graph_of

METHODS = pytest.mark.parametrize("method", ["bp", "tep", "ml"])


def assert_as_one_by_one(code, y, method, syndrome=None, **options):
    batch = tl.decode(code, y, method, syndrome, **options)
    each = np.broadcast_to(0 if syndrome is None else syndrome, (len(y), code.m))
    singles = [tl.decode(code, word, method, s) for word, s in zip(y, each, strict=True)]
    for field in "word", "success", "consistent":
        assert np.array_equal(getattr(batch, field), [getattr(one, field) for one in singles])


@METHODS
@pytest.mark.parametrize(
    ("frames", "n", "workers"),
    [
        (47, 64, 1),
        (48, 63, 1),
        (65, 130, 2),
        (511, 128, 1),
        (512, 20, 3),
        (513, 200, 1),
        (1700, 66, -1),
    ],
)
@pytest.mark.parametrize("syndromes", ["zero", "one", "each"])
def test_any_batch_is_bit_identical(method, frames, n, workers, syndromes):
    rng = np.random.default_rng(frames)
    code = tl.Ensemble.regular(3, 6).sample(n, rng)
    shift = rng.integers(0, 2, {"zero": n, "one": n, "each": (frames, n)}[syndromes])
    shift *= syndromes != "zero"
    x = code.random_codewords(frames, rng) ^ shift ^ (rng.random((frames, n)) < 0.2 / n)
    y = np.where(rng.random((frames, n)) < rng.random((frames, 1)) ** 0.5 * 0.6, -1, x)
    assert_as_one_by_one(code, y.astype(np.int8), method, (code.H @ shift.T % 2).T, workers=workers)


@METHODS
@pytest.mark.parametrize(
    "sizes", [[3, 0, 47, 48, 700, 1, 130, 0], [60], [0, 0], [3, 1, 40]], ids=str
)
def test_each_word_of_a_stack_gets_its_own_graph(method, sizes):
    rng = np.random.default_rng(1)
    stack = Sampler(*node_degrees(tl.Ensemble({2: 0.2, 4: 0.8}, {6: 1}), 70), False).draw_stack(
        len(sizes), rng
    )
    codes = [tl.Code(layer(stack, index)) for index in range(len(sizes))]
    owners = np.repeat(np.arange(len(sizes)), sizes)
    patterns = -(rng.random((len(owners), 70)) < 0.47).astype(np.int8)
    singles = [tl.decode(codes[k], y, method) for k, y in zip(owners, patterns, strict=True)]
    words, complete, *_ = decode_words(stack, patterns, method, owners=owners)
    assert words.tolist() == [one.word.tolist() for one in singles]
    assert complete.tolist() == [one.success for one in singles]
    assert set(complete) == ({False, True} if len(owners) else set())


@METHODS
@given(H=strategies.parity_matrices())
def test_so_it_is_on_any_matrix_and_any_symbols(method, H):
    code = tl.Code(H)
    assert_as_one_by_one(code, np.random.default_rng(1).integers(-1, 2, (50, code.n)), method)


def test_a_chain_longer_than_the_sweeps_is_finished():
    y = np.full((50, 3000), -1, np.int8)
    y[:, -1] = 1
    assert (tl.decode(tl.repetition_code(3000), y, "bp").word == 1).all()


@pytest.mark.parametrize("position", [3, 69])
@pytest.mark.parametrize("frames", [5, 1100])
def test_a_bad_symbol_is_named_and_the_input_is_left_alone(position, frames):
    y = np.full((frames, 70), -1, np.int8)
    y[:, 0], y[-1, position] = 0, -2
    y.flags.writeable = False
    with pytest.raises(ValueError, match=f"got -2 at position {position} of frame {frames - 1}"):
        tl.decode(tl.repetition_code(70), y, workers=2)


def test_the_planes_are_handled_by_vector_instructions(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))  # a cached kernel cannot be inspected
    source = (
        "import teplinalg as tl; tl.decode([[1, 1]], [[0, 0]] * 64, 'bp');"
        "print(*tl.decoding.kernels.sliced.sweeps.peel_blocks.inspect_asm().values())"
    )
    assembly = subprocess.check_output([sys.executable, "-c", source], text=True)
    assert re.search(r"(xor|ternlog)\w*\s.*\(.*%[xyz]mm|eor\S*\s+v\d", assembly)


@pytest.mark.parametrize(
    ("m", "n", "weight"), [(64, 80, 3), (128, 150, 4), (20, 64, 32), (20, 64, 33), (70, 60, 2)]
)
def test_stuck_words_are_merged_as_they_are_alone(m, n, weight):
    rng = np.random.default_rng(weight)
    weights = np.where(rng.random(m) < 0.6, weight, rng.integers(0, weight, m))
    code = tl.Code(rng.permuted(np.arange(n) < weights[:, None], axis=1))
    x = rng.integers(0, 2, (1200, n), np.int8)
    syndromes = (code.H @ x.T.astype(int) % 2).T ^ (rng.random((len(x), m)) < 0.1 / m)
    y = np.where(rng.random(x.shape) < rng.random((len(x), 1)) * 1.5 * m / n, -1, x)
    assert_as_one_by_one(code, y, "tep", syndromes)
    assert (tl.decode(code, y, "bp", syndromes).word == -1).any(axis=1).sum() > 300


@pytest.mark.parametrize("order", ["rising", "falling", "shuffled"])
def test_a_chain_of_merges_as_long_as_the_short_kernel_takes(order):
    n, rng = 16_382, np.random.default_rng(1)
    rows = {"rising": np.arange(n - 1), "falling": np.arange(n - 1)[::-1]}.get(order)
    chain = tl.repetition_code(n).H[rng.permutation(n - 1) if rows is None else rows]
    code = tl.Code(sparse.vstack([chain, np.isin(np.arange(n), [0, n // 2, n - 1])[None]]))
    x = rng.integers(0, 2, (48, n))
    assert short_merging.suits(graph_of(code))
    result = tl.decode(code, np.full_like(x, -1), "tep", (code.H @ x.T % 2).T)
    assert np.array_equal(result.word, x)
