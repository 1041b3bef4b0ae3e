"""Other Python packages on the same words. Run: python benchmarks/peers.py

Each peer has a process of its own, which ends at a time limit. Its preparation is not timed.
The peers take a word a call. teplinalg is timed in the same way, and also on one whole batch.
"""

import multiprocessing
import os
from collections.abc import Callable
from functools import partial

import numpy as np
from batches import words
from measure import header, medians, report
from scipy import sparse

import teplinalg as tl

LIMIT = 60
Peer = Callable[[np.ndarray], np.ndarray | bool]


def ldpc_bp(code: tl.Code) -> Peer:
    from ldpc import BpDecoder

    H = sparse.csr_matrix(code.H.copy())  # min-sum is exact on erasures, and its faster rule
    decoder = BpDecoder(
        H, error_rate=0.1, max_iter=200, bp_method="minimum_sum", input_vector_type="syndrome"
    )

    def decode(y: np.ndarray) -> np.ndarray:
        known = (y == 1).astype(np.uint8)
        decoder.update_channel_probs(np.where(y < 0, 0.5, 1e-12))
        word = known ^ decoder.decode(H @ known % 2)
        # It stops as soon as all checks hold, which can be before every bit has had a message.
        return (
            word
            if decoder.converge
            else np.where(decoder.log_prob_ratios == 0, -1, word.astype(np.int8))
        )

    return decode


def ldpc_rank(code: tl.Code, method: str = "dense") -> Peer:
    from ldpc import mod2

    H = sparse.csc_matrix(code.H)
    return lambda y: mod2.rank(H[:, y < 0], method) == np.count_nonzero(y < 0)


def komm_decoder(code: tl.Code, name: str) -> Peer:
    import komm

    decoder = getattr(komm, name)(komm.BlockCode(check_matrix=code.H.toarray().astype(int)))

    def decode(y: np.ndarray) -> np.ndarray:
        word = decoder.decode_to_codeword(np.where(y < 0, 2, y).astype(int))
        return np.where(word == 2, -1, word)

    return decode


def galois_rank(code: tl.Code) -> Peer:
    import galois

    H = galois.GF2(code.H.toarray())
    return lambda y: np.linalg.matrix_rank(H[:, y < 0]) == np.count_nonzero(y < 0)


def contest(
    build: Callable[[tl.Code], Peer], method: str, n: int, epsilon: float, count: int
) -> tuple[float, float, float, int]:
    """The peer's time a word, ours singly and in a batch, and how many answers differ."""
    code, _, received = words(n, epsilon, n * (4096 if method == "bp" else count))
    peer, ours = build(code), partial(tl.decode, code, received, method)
    result, answers = ours(), [peer(y) for y in received[:count]]
    expected = result.word if np.ndim(answers[0]) else result.success
    differ = sum(not np.array_equal(a, b) for a, b in zip(answers, expected, strict=False))
    theirs, singly, batch = medians(
        lambda: [peer(y) for y in received[:count]],
        lambda: [tl.decode(code, y, method) for y in received[:count]],
        ours,
        rounds=3,
    )
    return theirs / count, singly / count, batch / len(received), differ


def compare(name: str, target: float | None, *arguments: object) -> None:
    _, method, n, epsilon, count = arguments
    name = f"{name}, against {str(method).upper()}, n = {n}, ε = {epsilon}"
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            theirs, singly, batch, differ = pool.apply_async(contest, arguments).get(LIMIT)
        except multiprocessing.TimeoutError:
            print(f"| {name} | no result in {LIMIT} s | | |")
            return
        pool.close()
        pool.join()
    for way, ours, least in ("word by word", singly, None), ("our batch", batch, target):
        detail = f"{theirs * 1e3:.3g} ms against {ours * 1e3:.3g} ms"
        detail += f"; {differ} of {count} answers differ"
        report(f"{name}, {way}", theirs / ours, "x", least, detail, floor=True)


if __name__ == "__main__":
    os.environ |= {"TQDM_DISABLE": "1", "OMP_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}
    header()
    compare("ldpc `BpDecoder`", 100, ldpc_bp, "bp", 1024, 0.38, 500)
    compare("ldpc `BpDecoder`", 100, ldpc_bp, "bp", 1024, 0.42, 200)
    compare(
        "komm `PeelingDecoder`",
        None,
        partial(komm_decoder, name="PeelingDecoder"),
        "bp",
        1024,
        0.42,
        100,
    )
    for kind, count in ("dense", 200), ("sparse", 3):
        compare(
            f"ldpc `mod2.rank`, {kind}",
            20,
            partial(ldpc_rank, method=kind),
            "ml",
            2048,
            0.47,
            count,
        )
    elimination = partial(komm_decoder, name="GaussianEliminationDecoder")
    compare("komm `GaussianEliminationDecoder`", None, elimination, "ml", 2048, 0.47, 20)
    compare("galois `matrix_rank`", None, galois_rank, "ml", 2048, 0.47, 5)
