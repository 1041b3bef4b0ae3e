"""A code that is written and read again is the same code, or writing it gave a warning."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.gf2 import encoder
from teplinalg.strategies import parity_matrices

STORED = Path(__file__).with_name("stored")
SMALL_STANDARDS = ["nr-bg2-z2", "nr-bg1-z3", "ccsds-tc-128", "wimax-576-5/6", "wifi-648-5/6"]


def behaviour(code):
    """All that a result can depend on."""
    arrays = code.H.indptr, code.H.indices, code.punctured, code.shortened, code.message_positions
    words = code.random_codewords(2, rng=1)
    return [array.tolist() for array in (*arrays, words)], code.circulant_size, code.protograph


def tables(Z):
    cells = st.integers(-1, Z - 1) | st.lists(st.integers(0, Z - 1), max_size=3)
    rows = st.integers(1, 4).map(lambda n: st.lists(cells, min_size=n, max_size=n))
    return rows.flatmap(lambda row: st.lists(row, min_size=1, max_size=4))


FAMILIES = st.one_of(
    parity_matrices().map(tl.Code),
    st.sampled_from([2, 3, 4, 11]).flatmap(
        lambda Z: st.builds(tl.quasi_cyclic_code, tables(Z), st.just(Z))
    ),
    st.sampled_from(SMALL_STANDARDS).map(tl.standard_code),
    st.builds(tl.staircase_code, st.integers(2, 9), st.integers(14, 20)),
    st.builds(tl.hamming_code, st.integers(2, 4))
    | st.builds(tl.repetition_code, st.integers(2, 5)),
    st.builds(tl.Ensemble.regular(3, 6).sample, st.just(24), st.integers(0, 9)),
    st.builds(
        tl.Protograph([[1, 2, 1], [2, 1, 0]], [2]).lift,
        st.sampled_from([4, 6]),
        rng=st.integers(0, 9),
    ),
)


@pytest.mark.filterwarnings("ignore:.*(hides a whole codeword|this is the matrix of)")
@given(code=FAMILIES, data=st.data())
def test_a_file_gives_the_same_code_unless_writing_it_warned(tmp_path, monkeypatch, code, data):
    monkeypatch.setattr(encoder, "SMALL_GAP", 0)  # so that small codes can lose their encoder too
    free = np.setdiff1d(range(1, code.n), code.punctured).tolist()
    unsent = data.draw(st.lists(st.sampled_from(free), unique=True, max_size=2)) if free else []
    if code.transmitted > len(unsent):
        code = tl.Code(code, unsent[1:], unsent[:1])
    expected = behaviour(code)
    for suffix in ".npz", ".qc", ".alist", ".mtx", ".csv":
        if (messages := written(path := tmp_path / f"H{suffix}", code)) is None:
            assert suffix == ".qc"
            continue
        back = tl.read_code(path, transpose=False)
        assert (back.H != code.H).nnz == 0
        if behaviour(back) != expected:
            assert (len(messages), suffix != ".npz") == (1, True)
        else:  # a message may come out in the same place by chance
            assert all("has message positions" in message for message in messages)


def written(path, code):
    """The warnings of writing, or None if the code has no table of shifts."""
    with warnings.catch_warnings(record=True, action="always") as seen:
        try:
            tl.write_matrix(path, code)
        except ValueError as error:
            if "needs circulant blocks" in str(error):
                return None
            raise
    return [str(warning.message) for warning in seen]


@pytest.mark.parametrize("suffix", [".npz", ".qc"])
def test_the_largest_code_whose_message_would_move_keeps_it(tmp_path, suffix):
    code = tl.standard_code("ccsds-ar4ja-16384-1/2")
    tl.write_matrix(path := tmp_path / f"H{suffix}", code)
    back = tl.read_code(path)
    assert behaviour(back) == behaviour(code)
    source = np.random.default_rng(1).integers(256, size=(code.k, 4), dtype=np.uint8)
    packets = tl.decode_packets(back, tl.encode_packets(code, source), np.arange(code.n) % 9 == 0)
    assert np.array_equal(packets.packets[back.message_positions], source)


def test_a_format_without_room_for_the_message_positions_says_so(tmp_path, command):
    command("convert", "ccsds-ar4ja-16384-1/2", path := tmp_path / "H.npz", "--puncture", "none")
    code = tl.read_code(path, punctured=())
    assert code.message_positions.tolist() == list(range(16384))
    with pytest.warns(UserWarning, match="has message positions, which a matrix cannot hold"):
        tl.read_matrix(path)
    with pytest.warns(UserWarning, match="message positions of its own, which the format 'mtx'"):
        tl.write_matrix(tmp_path / "H.mtx", code)


@pytest.mark.parametrize("suffix", [".alist", ".mtx", ".txt", ".qc"])
def test_a_warning_names_the_bits_that_are_lost(tmp_path, suffix):
    code = tl.Code(tl.tanner_code(), range(31), [40])
    lost = "has 1 shortened" if suffix == ".qc" else "has 31 punctured and 1 shortened"
    with pytest.warns(UserWarning, match=f"{lost} bits, which the format") as seen:
        tl.write_matrix(tmp_path / f"H{suffix}", code)
    assert seen[0].filename == __file__


@pytest.mark.parametrize("hints", [{}, {"lifting": 3}])
@pytest.mark.parametrize("table", [[[0, 1]], [[0, 1, 2]], [[1], [2]], [[0, 1, 2], [2, 0, 1]]])
def test_a_tiny_table_of_our_own_is_not_ambiguous(tmp_path, table, hints):
    tl.write_matrix(path := tmp_path / "H.qc", code := tl.quasi_cyclic_code(table, 3))
    assert behaviour(tl.read_code(path, **hints)) == behaviour(code)


def test_a_noted_lifting_that_cannot_be_is_refused(saved):
    with pytest.raises(tl.FormatError, match="3 x 6 matrix cannot have the lifting size 2"):
        tl.read_code(saved("2 1 3\n\n0 1\n# teplinalg: lifting 2\n"))


@pytest.mark.parametrize(
    ("name", "shortened", "protograph"),
    [
        ("first.npz", [20, 21], (8, 18)),
        ("first.qc", [], (8, 18)),
        ("first.pickle", [20, 21], (8, 18)),
    ],
)
def test_the_first_version_of_each_format_still_opens(name, shortened, protograph):
    """Each is nr-bg2-z4 with eight rows."""
    path = STORED / name
    code = pickle.loads(path.read_bytes()) if name.endswith("pickle") else tl.read_code(path)
    assert behaviour(code) == behaviour(tl.Code(tl.standard_code("nr-bg2-z4", 8), (), shortened))
    assert code.protograph.base.shape == protograph
