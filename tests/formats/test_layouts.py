"""Random codes in every layout: the right matrix, or a refusal that names the way to it."""

import contextlib
import hashlib
import re

import numpy as np
import pytest
from hypothesis import settings
from layouts import LAYOUTS, MARKED, SHIFT_LAYOUTS, text

import teplinalg as tl
from teplinalg.formats.request import Request
from teplinalg.formats.words import read_words

SEEDS = range(settings().max_examples // 5)


def random_code(rng):
    """Wide, with no empty row or column: regular, or with columns of weight 1 to 4."""
    m = int(rng.integers(4, 18))
    n = m + int(rng.integers(2, 2 * m))
    regular = rng.random() < 0.3
    while True:
        H = np.zeros((m, 2 * m if regular else n), int)
        weights = np.full(len(H.T), rng.integers(2, 4)) if regular else rng.integers(1, 5, n)
        for column, weight in enumerate(weights):
            H[np.argsort(rng.random(m) + regular * H.sum(axis=1))[:weight], column] = 1
        if H.sum(axis=1).min() > 1:
            return H


def readings(path, **hints):
    """What the file reads as. If it is refused, what each format that the message names gives."""
    try:
        return [tl.read_matrix(path, **hints)], False
    except tl.FormatError as error:
        found = []
        for format in re.findall(r"format='(\w+)'", str(error)):
            with contextlib.suppress(tl.FormatError):
                found.append(tl.read_matrix(path, format, **hints))
        return found, str(error)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_code_never_comes_back_as_another(saved, layout):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        H = random_code(rng)
        found, refusal = readings(saved(LAYOUTS[layout](H, rng)))
        assert any(np.array_equal(matrix.toarray(), H) for matrix in found), (seed, refusal)
        assert not (refusal and layout in MARKED), (seed, refusal)


@pytest.mark.parametrize(
    "layout",
    [
        name
        for name in LAYOUTS
        if not re.search("columns|signs|swapped|shuffled|numbered", name) and name not in MARKED
    ]
    + ["rows, shuffled"],
)
def test_a_code_of_real_size_needs_no_hint(saved, layout):
    H = tl.Ensemble({2: 0.3, 3: 0.7}, {5: 0.5, 6: 0.5}).sample(120, rng=1).H.toarray().astype(int)
    path = saved(LAYOUTS[layout](H, np.random.default_rng(1)))
    assert np.array_equal(tl.read_matrix(path).toarray(), H)


@pytest.mark.parametrize("layout", SHIFT_LAYOUTS)
def test_a_table_of_shifts_never_comes_back_as_another_code(saved, layout):
    read = 0
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        rows, Z = int(rng.integers(2, 6)), int(rng.choice([2, 3, 4, 5, 7, 13, 31, 96]))
        table = rng.integers(0, rng.choice([2, Z, Z, Z]), (rows, rows + int(rng.integers(2, 8))))
        empty = rng.random(table.shape) < rng.choice([0, 0.3])
        table[empty & ~empty.all(axis=0) & (empty.mean(axis=1, keepdims=True) < 0.6)] = -1
        path, H = saved(SHIFT_LAYOUTS[layout](table, Z)), tl.quasi_cyclic_code(table, Z).H.toarray()
        needs_lifting = "empty" in layout or layout == "bare"
        # Without Z, 0 and 1 alone are a matrix, and nothing can tell that they mean more.
        for hints in [{"lifting": Z}] + [{}] * bool(table.max() > 1 or not needs_lifting):
            found, refusal = readings(path, **hints)
            if not (refusal and needs_lifting and not hints and "lifting=" in refusal):
                assert any(np.array_equal(one.toarray(), H) for one in found), (
                    seed,
                    hints,
                    refusal,
                )
            read += bool(hints) and not refusal
    assert read > 0.6 * len(SEEDS)


@pytest.mark.parametrize(("n", "groups"), [(16_200, 9), (16_200, 40), (64_800, 90)])
@pytest.mark.parametrize("balanced", [True, False])
def test_a_dvb_address_table(saved, n, groups, balanced):
    rng, k = np.random.default_rng(groups), 360 * groups
    m, widths = n - k, [12] * (groups // 3) + [3] * (groups - groups // 3)
    q, count = m // 360, sum(widths)
    residues = rng.permutation(np.minimum(np.arange(count), count if balanced else q) % q)
    addresses = residues + q * (np.arange(count) * 77 % 360)
    table = np.split(addresses, np.cumsum(widths)[:-1])
    ones = {
        ((x + w * m // 360) % m, 360 * g + w)
        for g, row in enumerate(table)
        for x in row.tolist()
        for w in range(360)
    }
    ones |= {(i, k + i) for i in range(m)} | {(i, k + i - 1) for i in range(1, m)}
    found, refusal = readings(saved(text(table, "\t")))
    assert bool(refusal) != balanced
    assert (found[0].shape, set(zip(*found[0].nonzero(), strict=True))) == ((m, n), ones)


def test_the_files_that_people_have(sample):
    shape = int(sample["rows"]), int(sample["columns"])
    if sample["reader"] == "words":
        with open(sample["path"], "rb") as file:
            words = np.concatenate([batch for batch, _ in read_words(file, shape[1], Request())])
        assert (words.shape, hashlib.sha256(words).hexdigest()) == (shape, sample["sha256"])
        return
    found, refusal = readings(sample["path"], **sample["hints"])
    assert not (refusal and sample["outcome"] == "read")
    positions = (np.ravel_multi_index(one.nonzero(), one.shape).astype("<i8") for one in found)
    digests = [hashlib.sha256(ones).hexdigest() for ones in positions]
    assert (shape, sample["sha256"]) in zip((one.shape for one in found), digests, strict=True)
