"""Random codes in every layout: the right matrix, or a refusal that names the way to it."""

import contextlib
import hashlib
import re
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import settings
from layouts import LAYOUTS, MARKED, SHIFT_LAYOUTS, lists, padded, text
from readings import read_and_confirm

import teplinalg as tl
from teplinalg.formats.request import FormatError, Request
from teplinalg.formats.words import read_words

SEEDS = range(settings().max_examples // 5)
CONFIRMED_BY_A_HEADER = {
    "short alist",
    "size line",
    "size line with the ones",
    "sizes on two lines",
    "sizes and weights",
    "coordinates under their count",
}


@cache
def random_code(seed):
    """Wide, with no empty row or column: regular, or with columns of weight 1 to 4."""
    rng = np.random.default_rng(seed)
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
    """What the file reads as. If it is refused, what each way out that the message names gives."""
    try:
        return [read_and_confirm(path, **hints)[0]], False
    except tl.FormatError as error:
        found = []
        for name, value in re.findall(r"(format|variable)='(\w+)'", str(error)):
            with contextlib.suppress(tl.FormatError):
                found.append(read_and_confirm(path, **hints, **{name: value})[0])
        return found, str(error)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_code_never_comes_back_as_another(saved, layout):
    for seed in SEEDS:
        H, rng = random_code(seed), np.random.default_rng(seed)
        path = saved(LAYOUTS[layout](H, rng))
        found, refusal = ([tl.read_matrix(path)], False) if layout in MARKED else readings(path)
        assert any(np.array_equal(matrix.toarray(), H) for matrix in found), (seed, refusal)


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
    matrix, warning = read_and_confirm(path)
    assert np.array_equal(matrix.toarray(), H)
    assert (warning is None) == (layout in CONFIRMED_BY_A_HEADER)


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


def address_lines(name):
    """The table of a standard code, taken from its matrix."""
    code = tl.standard_code(name)
    return lists(code.H[:, : code.k : 360].T.toarray(), first=0)


@pytest.mark.parametrize("format", [None, "dvb"])
@pytest.mark.parametrize("name", ["dvbs2-short-8/9", "dvbs2-short-1/4", "dvbs2-normal-9/10"])
def test_a_dvb_table_that_has_lost_lines_is_never_another_matrix(saved, name, format):
    lines = address_lines(name)
    whole = read_and_confirm(saved(text(lines)), format=format)[0]
    assert (whole != tl.standard_code(name).H).nnz == 0
    for part in lines[:-1], lines[1:], lines[: len(lines) // 2], lines[:5], [*lines[:-1], [7]]:
        with pytest.raises(tl.FormatError, match="cut short" if format else None):
            tl.read_matrix(saved(text(part)), format)


def test_a_dvb_table_of_no_standard_is_cut_short_if_it_fits_fewer_checks(saved):
    lines = [[(x + 5) % 1800 for x in row] for row in address_lines("dvbs2-short-8/9")]
    assert tl.read_matrix(saved(text(lines)), "dvb").shape == (1800, 16200)
    with pytest.raises(tl.FormatError, match="39 leave 2,160 checks, and the addresses fit fewer"):
        tl.read_matrix(saved(text(lines[:-1])), "dvb")
    with pytest.warns(UserWarning, match="last line are uneven"):
        tl.read_matrix(saved(text([*lines[:-1], lines[-1][:2]])), "dvb")


def by_a_spreadsheet(separator, content):
    """A cell for each word, and rows of one length. Source code and JSON are not opened so."""
    if re.search("[,;\t{]|= *\\[|\\[\\[|# name:", content):
        return content.encode()
    return text(padded([line.split() for line in content.splitlines()], ""), separator)


RESAVED = {
    "as it is": lambda content: content.encode(),
    "by Notepad": lambda content: content.replace("\n", "\r\n").encode("utf-8-sig"),
    "as Unicode text": lambda content: content.replace("\n", "\r\n").encode("utf-16"),
    **{f"as cells with {mark!r}": partial(by_a_spreadsheet, mark) for mark in ",;\t"},
}


@pytest.mark.filterwarnings("ignore:.*read_code keeps them")
@pytest.mark.parametrize("style", RESAVED)
def test_the_files_that_people_have(sample, style, saved):
    shape, content = (int(sample["rows"]), int(sample["columns"])), sample["path"].read_bytes()
    path = saved(content if b"\0" in content else RESAVED[style](content.decode()))
    if sample["reader"] == "words":
        may_refuse = [FormatError] * (sample["outcome"] != "read")
        with open(path, "rb") as file, contextlib.suppress(*may_refuse):
            words = np.concatenate([batch for batch, _ in read_words(file, shape[1], Request())])
            assert (words.shape, hashlib.sha256(words).hexdigest()) == (shape, sample["sha256"])
        return
    try:
        matrix = read_and_confirm(path, **sample["hints"])[0]
    except FormatError as error:
        assert sample["outcome"] != "read"
        assert re.search("say which|say variable=", str(error))  # noqa: PT017
        return
    digest = hashlib.sha256(np.ravel_multi_index(matrix.nonzero(), matrix.shape).astype("<i8"))
    assert (matrix.shape, digest.hexdigest()) == (shape, sample["sha256"])
    assert sample["outcome"] != "refuse"
