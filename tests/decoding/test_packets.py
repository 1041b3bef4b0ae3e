import hashlib
import runpy
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import rank

import teplinalg as tl
from teplinalg import strategies
from teplinalg.decoding.kernels.packets.dense_sums import dense_sums
from teplinalg.decoding.packets.planning import freedom
from teplinalg.gf2.matrix import graph_of
from teplinalg.gf2.sums import run

METHODS = ["bp", "tep", "ml"]

# k, n, n1, seed, packet size, and the start of the SHA-256 of the repair packets of OpenFEC 1.4.2.
VECTORS = [
    (4, 8, 3, 1, 5, "c9efc4338a6079d4d83cbfbcb11b2ee1"),
    (10, 15, 4, 4, 16, "67ff4ac64ed4c7374ebd8ae88619d6f2"),
    (12, 100, 3, 5170, 13, "3240073046cc5187ce3c98b69288309f"),
    (50, 200, 4, 77, 33, "a4d81eee2fb16f8ea18687226ae5e459"),
    (100, 108, 7, 1000, 1, "e257f3d69538b6ab1928b4bab06f517c"),
    (256, 384, 6, 2147483646, 127, "0448708420a42c682c605d6fd394a5dd"),
    (1000, 1500, 3, 1234, 1024, "be3797034ab5504cbec4895a3bb28c43"),
    (1000, 2000, 5, 987654386, 255, "e8853fddc8c0cc0bc593381cc44f389c"),
    (10000, 11000, 7, 20080601, 1316, "e059c921f3a4a3b27784da2bdf9c16c2"),
    (32000, 48000, 5, 31337, 63, "97699dc2eb0604395cfb3b57074542e5"),
]


def block(code, size, seed=1):
    source = np.random.default_rng(seed).integers(0, 256, (code.k, size), np.uint8)
    return source, tl.encode_packets(code, source)


@pytest.mark.parametrize(("k", "n", "n1", "seed", "size", "digest"), VECTORS)
def test_repair_packets_are_those_of_the_reference_library(k, n, n1, seed, size, digest):
    i, j = np.arange(k, dtype=np.int32)[:, None], np.arange(size, dtype=np.int32)
    source = (i * 131 + j * 17 + i * j % 251).astype(np.uint8)
    packets = tl.encode_packets(tl.staircase_code(k, n, n1, seed), source)
    assert np.array_equal(packets[:k], source)
    assert hashlib.sha256(packets[k:].tobytes()).hexdigest().startswith(digest)


def assert_as_bits(code, packets, erased, method):
    bits = np.unpackbits(packets, axis=1).T.astype(np.int8)
    expected = tl.decode(code, np.where(erased, -1, bits), method)
    result = tl.decode_packets(
        code, np.where(erased[:, None], 0xA5, packets), erased, method, check=True
    )
    assert result.consistent == expected.consistent.all()
    if result.consistent:
        assert np.array_equal(result.recovered, expected.word[0] >= 0)
        assert np.array_equal(np.unpackbits(result.packets, axis=1).T, np.maximum(expected.word, 0))
        unchecked = tl.decode_packets(code, packets, erased, method)
        assert np.array_equal(unchecked.packets, result.packets)
    assert result.success == expected.success.all()


@pytest.mark.parametrize("method", METHODS)
@given(problem=strategies.problems() | strategies.tep_only_problems(), damaged=st.integers(0, 30))
def test_packets_decode_exactly_as_bits_do(method, problem, damaged):
    code = tl.Code(problem.H)
    source, packets = block(code, 2)
    assert np.array_equal(
        np.unpackbits(packets, axis=1).T, code.encode(np.unpackbits(source, axis=1).T)
    )
    packets[damaged : damaged + 1] ^= 4
    assert_as_bits(code, packets, problem.received < 0, method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [1, 63, 64, 65, 321])
def test_also_with_a_dense_core_and_any_size(method, size):
    code, rng = tl.staircase_code(600, 900, 7), np.random.default_rng(size)
    for lost in 170, 200, 290, 310:
        assert_as_bits(code, block(code, size)[1], rng.permutation(900) < lost, method)


def test_long_packets_are_worked_on_in_slices_within_three_times_the_block():
    code = tl.staircase_code(1000, 1500, 5)
    packets, erased = block(code, 9001)[1], np.random.default_rng(1).permutation(1500) < 480
    tl.decode_packets(code, packets[:, :1], erased)
    tracemalloc.start()
    result, peak = tl.decode_packets(code, packets, erased), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(result.packets, packets)
    assert packets.nbytes + peak < 3 * packets.nbytes


def test_bytes_lists_and_unsent_packets():
    code = tl.Code(tl.standard_code("nr-bg2-z4", rows=8), shortened=[20, 21])
    source, packets = block(code, 5)
    for form in source.tobytes(), [bytes(row) for row in source], np.asfortranarray(source):
        assert np.array_equal(tl.encode_packets(code, form), packets)
    listed = [None if i < 8 or i in (20, 21) else bytearray(row) for i, row in enumerate(packets)]
    assert np.array_equal(tl.decode_packets(code, listed).packets, packets)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_a_receiver_is_done_at_the_first_packet_that_suffices(method, seed):
    code = tl.staircase_code(60, 100, 3 + seed % 3, seed + 1) if seed < 4 else tl.tanner_code()
    (source, packets), rng = block(code, 3), np.random.default_rng(seed)
    receiver, word = tl.Receiver(code, 3, method), np.full(code.n, -1)
    for index in np.append(rng.integers(0, code.n, code.n), rng.permutation(code.n)):
        word[index] = 0
        assert receiver.add(index, bytes(packets[index])) == tl.decode(code, word, method).success
    assert np.array_equal(receiver.source, source)


def test_a_wrong_packet_leaves_the_receiver_as_it_was():
    receiver = tl.Receiver([[1, 1, 1]], 2)
    receiver.add(0, b"ab")
    for index, payload in (3, b"ab"), (-1, b"ab"), (1, b"abc"), (0, b"zz"), (1, "ab"), (1.0, b"ab"):
        with pytest.raises((ValueError, TypeError)):
            receiver.add(index, payload)
    with pytest.raises(ValueError, match="not enough"):
        receiver.source  # noqa: B018
    assert (receiver.received, receiver.add(2, b"AB"), receiver.source.tobytes()) == (
        1,
        True,
        b"ab  ",
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tl.staircase_code(1, 9), "k must be at least 2"),
        (lambda: tl.staircase_code(10, 14, 5), "at least k . n1"),
        (lambda: tl.staircase_code(10, 2**20 + 1), "n must be at most"),
        (lambda: tl.staircase_code(10, 30, 11), "n1 must be at most 10"),
        (lambda: tl.staircase_code(10, 30, 3, 0), "seed must be at least 1"),
        (lambda: tl.staircase_code(10, 30, 3, 2**31 - 1), "seed must be at most"),
        (lambda: tl.encode_packets([[1, 1, 1]], b"abc"), "pad it"),
        (lambda: tl.encode_packets([[1, 1, 1]], [b"ab", b"c"]), "packet 1 must have 2 bytes"),
        (lambda: tl.encode_packets([[1, 1, 1]], np.ones((2, 4))), "uint8, got float64"),
        (lambda: tl.decode_packets([[1, 1, 1]], [b"a", None]), "expected 3 packets"),
        (lambda: tl.encode_packets([[1, 1, 1]], np.ones((3, 4), np.uint8)), r"shape \(2, size\)"),
        (lambda: tl.Receiver([[1, 1]], 2).add(0, np.ones((1, 2), np.uint8)), "one row of bytes"),
        (lambda: tl.decode_packets([[1, 1, 1]], b"abc"), "which packets are lost"),
        (lambda: tl.decode_packets([[1, 1]], [b"a", None], [False] * 2), "packet 1 must be bytes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_the_example_sends_a_file_over_udp(tmp_path, monkeypatch):
    (tmp_path / "file").write_bytes(data := np.random.default_rng(1).bytes(300_001))
    monkeypatch.setattr("sys.argv", ["", tmp_path / "file", tmp_path / "copy"])
    runpy.run_path(str(Path(__file__).parents[2] / "docs" / "examples" / "send_file.py"))
    assert (tmp_path / "copy").read_bytes() == data


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_a_receiver_knows_the_shortened_packets_and_waits_for_no_punctured_one(method, seed):
    code = tl.Code(tl.standard_code("nr-bg2-z4", rows=12), shortened=range(20, 32))
    (source, packets), receiver = block(code, 3), tl.Receiver(code, 3, method)
    word = np.where(np.isin(range(code.n), code.shortened), 0, -1)
    sent = np.setdiff1d(range(8, code.n), code.shortened)
    for count, index in enumerate(np.random.default_rng(seed).permutation(sent), 1):
        word[index] = 0
        assert receiver.add(index, packets[index]) == tl.decode(code.H, word, method).success
        assert receiver.received == count
        if receiver.done:
            break
    assert np.array_equal(receiver.source, source)
    assert (receiver.add(0, packets[0]), receiver.received) == (True, count)


@pytest.mark.parametrize("method", METHODS)
def test_a_receiver_of_a_code_without_a_message_needs_no_packet(method):
    assert tl.Receiver([[1, 0], [1, 1]], 1, method).done


def test_the_freedom_of_a_pattern_is_its_size_less_its_rank():
    code, rng = tl.Code(np.pad(tl.tanner_code().H.toarray(), (0, 1))), np.random.default_rng(1)
    for erased in rng.random((6, code.n)) < np.linspace(0.4, 0.9, 6)[:, None]:
        assert freedom(graph_of(code), erased) == erased.sum() - rank(code.H[:, erased])


def test_the_xors_are_counted_and_a_check_costs_its_own():
    H, packets = [[1, 1, 1, 1, 0], [0, 0, 0, 1, 1]], [None, b"a", b"b", b"c", b"c"]
    plain, checked = (tl.decode_packets(H, packets, check=check) for check in (False, True))
    assert (plain.xors, plain.consistent, checked.xors, checked.consistent) == (
        2,
        None,
        2 + 3 + 1,
        True,
    )
    assert repr(plain) == "DecodedPackets(n=5, size=1, missing=0, success=True, xors=2)"


def test_a_damaged_packet_is_noticed_in_any_of_many_checks():
    code = tl.repetition_code(200)
    for place in 0, 70, 199:
        packets = np.zeros((200, 2), np.uint8)
        packets[place, 1] = 1
        assert tl.decode_packets(code, packets, np.zeros(200, bool), check=True).consistent is False


@pytest.mark.parametrize(("outputs", "inputs"), [(1, 3), (9, 70), (200, 130)])
def test_dense_sums_multiply_by_the_matrix_with_fewer_xors_than_its_ones(outputs, inputs):
    rng = np.random.default_rng(inputs)
    matrix = rng.integers(2**64, size=(outputs, 4), dtype=np.uint64)
    columns = np.sort(rng.permutation(256)[:inputs])
    ones = np.unpackbits(matrix.view(np.uint8), axis=1, bitorder="little")[:, columns].astype(int)
    sums, end = dense_sums(
        matrix, columns, np.arange(inputs), inputs + np.arange(outputs), inputs + outputs
    )
    before = rng.integers(0, 2, (end, 70), np.uint8)
    run(sums, rows := before.copy())
    assert np.array_equal(
        rows[inputs:][:outputs], (before[inputs:][:outputs] + ones @ before[:inputs]) % 2
    )
    assert sums.xors <= ones.sum() * (0.5 if outputs > 100 else 1)
    assert sums.targets.max() < end <= inputs + outputs + 4 * 2**6


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([b"", b"ab"], "packet 0 must have 2 bytes like the others, got 0"),
        ([b"abc", b"ab", b"cd"], "packet 0 must have 2 bytes like the others, got 3"),
        ([b"a", b"ab"], "packet 0 must have 2 bytes"),
        ([b"ab", b"", b""], "packet 1 must have 2 bytes"),
    ],
)
def test_the_packet_that_is_unlike_the_others_is_blamed(source, message):
    with pytest.raises(ValueError, match=message):
        tl.encode_packets([[1] * (len(source) + 1)], source)
    with pytest.raises(ValueError, match=message):
        tl.decode_packets([[1] * (len(source) + 1)], [*source, None])
