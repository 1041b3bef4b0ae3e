import pickle

import numpy as np
import pytest
from digests import EXPECTED, digest_of
from scipy import sparse

import teplinalg as tl
from teplinalg.codes.standards.names import (
    looks_like_a_name,
    nearest,
    punctured_namesake,
    standards,
)

SOME = {
    "wifi-1296-3/4": (54, (6, 24)),
    "wimax-672-2/3A": (28, (8, 24)),
    "nr-bg1-z2": (2, (46, 68)),
    "nr-bg2-z52": (52, (42, 52)),
    "ccsds-tc-256": (32, (4, 8)),
    "ccsds-ar4ja-1024-2/3": (64, (3, 7)),
    "dvbs2-short-3/4": (360, (12, 45)),
}


@pytest.mark.parametrize("family", EXPECTED)
def test_every_matrix_is_that_of_its_standard(family):
    assert digest_of(family) == EXPECTED[family]


@pytest.mark.parametrize("name", SOME)
def test_a_code_knows_its_structure_and_encodes_with_the_message_first(name):
    code, listed = pickle.loads(pickle.dumps(tl.standard_code(name))), standards()[name.lower()]
    assert (code.circulant_size, code.protograph.base.shape) == SOME[name]
    assert (code.n, code.k, len(code.punctured)) == (listed.n, listed.k, listed.punctured)
    message = np.random.default_rng(1).integers(0, 2, code.k)
    word = code.encode(message)
    assert np.array_equal(word[: code.k], message)
    assert not (code.H @ word.astype(int) % 2).any()


def test_c2_has_two_dependent_checks():
    code = tl.standard_code("ccsds-c2")
    assert (code.rank, code.k) == (1020, 7156)
    assert code.message_positions.tolist() == [*range(7154), 7162, 7670]


def test_rows_cut_a_5g_code_as_rate_matching_does():
    whole, cut = tl.standard_code("nr-bg2-z8"), tl.standard_code("NR-BG2-Z8", rows=7)
    assert (whole.H[:56, :136] != cut.H).nnz == 0
    assert (cut.punctured.tolist(), cut.rate) == (list(range(16)), 80 / 120)
    message = np.arange(80) % 3 % 2
    assert np.array_equal(cut.encode(message), whole.encode(message)[:136])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["wifi-684-1/2"], "nearest are wifi-648-1/2"),
        (["5g-bg1-z100"], "nearest are nr-bg1-z104, nr-bg1-z96"),
        (["wimax-2304-2/3"], "wimax-2304-2/3A, wimax-2304-2/3B"),
        (["wifi-648-1/2", 4], "codes of 5G"),
        (["nr-bg2-z8", 43], "42"),
    ],
)
def test_a_wrong_request_says_what_is_there(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.standard_code(*arguments)


def test_the_list_has_the_sizes_of_the_codes():
    listed = standards()
    assert [listed[name][1:4] for name in ("ccsds-c2", "dvbs2-normal-1/2", "wimax-2304-5/6")] == [
        (8176, 7156, 0),
        (64_800, 32_400, 0),
        (2304, 1920, 0),
    ]
    assert tl.standard_code(" WiFi-648-1/2 ").n == 648
    with pytest.raises(TypeError, match="must be text"):
        tl.standard_code(648)


def test_a_misspelt_name_is_told_from_a_file():
    assert all(map(looks_like_a_name, ["wifi-684", "5G-bg1", "802.11n", "ar4ja", "wimx-576"]))
    assert not any(map(looks_like_a_name, ["wifi.alist", "nr.h5x.npz", "matrix", "648", ""]))
    assert nearest("DVB-S2 short 2/3")[0] == "dvbs2-short-2/3"
    assert nearest("wifi-1296-4/3")[0] == "wifi-1296-3/4"
    assert nearest("nr-bg2-z400")[0] == "nr-bg2-z384"


@pytest.mark.parametrize(
    ("name", "rows"), [("nr-bg2-z4", None), ("nr-bg1-z3", 4), ("ccsds-ar4ja-1024-4/5", None)]
)
def test_a_bare_matrix_is_recognised_as_a_punctured_code(name, rows):
    code = tl.standard_code(name, rows)
    found, punctured = punctured_namesake(tl.Code(code.H))
    assert (found, punctured.tolist()) == (name, code.punctured.tolist())
    assert punctured_namesake(tl.Code(code.H[::-1])) is None


def test_other_matrices_have_no_punctured_namesake():
    H = tl.standard_code("nr-bg2-z4").H
    longer = sparse.block_diag([H, sparse.eye_array(4)])
    for other in H[:12, :52], H[:17, :57], longer, tl.standard_code("wifi-648-1/2").H:
        assert punctured_namesake(tl.Code(other)) is None
