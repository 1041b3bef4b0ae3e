import pickle

import numpy as np
import pytest
from digests import EXPECTED, digest_of

import teplinalg as tl
from teplinalg.codes.standards.names import standards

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
