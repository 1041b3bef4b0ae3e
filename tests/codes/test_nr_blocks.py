"""`nr_code` against the bits that py3gpp 0.6 sends, and against the rules of TS 38.212."""

import hashlib

import numpy as np
import pytest

import teplinalg as tl

# k, n, the base graph, the lifting size, and the SHA-256 of the sent bits (a byte each), in part.
# They are from nrCodeBlockSegmentLDPC, nrLDPCEncode and nrRateMatchLDPC with version 0 and BPSK.
SENT = [
    (300, 400, 1, 14, "d22346390ae0"),
    (500, 600, 1, 24, "61056d5172ba"),
    (704, 1000, 1, 32, "70ce2f4ad139"),
    (1000, 1200, 1, 48, "bd1b2a533ec7"),
    (2000, 2500, 1, 96, "60d739bc124b"),
    (3824, 5000, 1, 176, "1c2deb481577"),
    (3825, 6000, 1, 176, "58572ab7d87c"),
    (3900, 11000, 1, 192, "3cfd8643cc2b"),
    (5000, 15000, 1, 240, "ea04a8f9b22c"),
    (8448, 9600, 1, 384, "13a237f1b623"),
    (8448, 25344, 1, 384, "4a35227121b2"),
    (8000, 12000, 1, 384, "4d1794863e97"),
    (293, 437, 1, 14, "903a77fb6553"),
    (1000, 1492, 1, 48, "5119083c4625"),
    (1000, 2400, 2, 104, "cbc01e0bc2ef"),
    (1000, 1493, 2, 104, "17f4e707ee2d"),
    (641, 1300, 2, 72, "d0361608954d"),
    (700, 3000, 2, 72, "523475bffac2"),
    (2000, 9000, 2, 208, "c2ff4197d46b"),
    (3000, 6000, 2, 320, "3000c232d149"),
    (3824, 5708, 2, 384, "8da855e7b9dd"),
    (3840, 15360, 2, 384, "96bc5714cbec"),
    (3840, 19200, 2, 384, "d19eaec1e51f"),
    (1280, 2000, 2, 128, "5c5ae19a4a78"),
    (600, 1500, 2, 72, "7a767ee12874"),
]


def message(k):
    octets = np.frombuffer(hashlib.shake_128(b"%d" % k).digest(k // 8 + 1), np.uint8)
    return np.unpackbits(octets)[:k]


def sent_bits(code):
    return np.delete(code.encode(message(code.k)), np.append(code.punctured, code.shortened))


@pytest.mark.parametrize(("k", "n", "graph", "size", "digest"), SENT)
def test_the_sent_bits_are_those_of_py3gpp(k, n, graph, size, digest):
    code = tl.nr_code(k, n)
    assert (code.k, code.transmitted, code.n) == (k, n, size * (68 if graph == 1 else 52))
    assert hashlib.sha256(sent_bits(code).tobytes()).hexdigest().startswith(digest)


# The least size of table 5.3.2-1 at which 6, 8, 9 or 10 blocks hold the message.
@pytest.mark.parametrize(
    ("k", "size"),
    [
        (3, 2),
        (12, 2),
        (13, 3),
        (100, 18),
        (192, 32),
        (193, 26),
        (292, 40),
        (560, 72),
        (561, 64),
        (640, 72),
    ],
)
def test_short_messages_follow_the_rules_of_the_standard(k, size):
    code, whole = tl.nr_code(k, n := 3 * k + 20), tl.standard_code(f"nr-bg2-z{size}")
    word = whole.encode(np.pad(message(k), (0, 10 * size - k)))
    buffer = [
        bit for column, bit in enumerate(word) if column >= 2 * size and not k <= column < 10 * size
    ]
    assert sent_bits(code).tolist() == buffer[:n]
    assert code.shortened.tolist() == list(range(k, 10 * size))


def test_up_to_292_bits_take_base_graph_2_at_any_rate():
    assert (tl.nr_code(292, 400).n, tl.nr_code(293, 400).n) == (52 * 40, 68 * 14)
    assert (tl.nr_code(670, 1000).n, tl.nr_code(671, 1000).n) == (52 * 72, 68 * 32)


@pytest.mark.parametrize(
    ("k", "n", "reason"),
    [
        (8449, 12_000, "segmentation.*base graph 1, whose block holds 8,448"),
        (3841, 15_364, "segmentation.*base graph 2, whose block holds 3,840"),
        (3840, 19_201, "repetition: base graph 2 with the lifting size 384 has only 19,200"),
        (100, 99, "n must be at least k"),
        (0, 10, "k must be at least 1"),
    ],
)
def test_what_is_not_one_block_sent_once_is_refused(k, n, reason):
    with pytest.raises(ValueError, match=reason):
        tl.nr_code(k, n)


def test_a_rate_at_which_messages_are_sent_alike_has_a_warning():
    with pytest.warns(UserWarning, match="hides a whole codeword"):
        tl.nr_code(100, 100)


def test_it_has_a_name_and_comes_back_from_a_file(command, tmp_path):
    code = tl.nr_code(k=1000, n=2400)
    assert tl.standard_code("NR-k1000-n2400") == tl.standard_code("nr-1000-2400") == code
    assert command("convert", "nr-k1000-n2400", path := tmp_path / "code.npz")[0] == 0
    assert sent_bits(tl.read_code(path)).tolist() == sent_bits(code).tolist()
    assert "repetition" in command("info", "nr-k100-n9000")[2]
    assert "takes no --rows" in command("info", "nr-k100-n300", "--rows", 5)[2]
