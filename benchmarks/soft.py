"""BP against the ldpc package, and Tree-EP against BP. Run: python benchmarks/soft.py

TEPLINALG_MATRICES names the folder with the two published matrices. Without it they are left out.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
from measure import medians
from scipy import sparse, special, stats

import teplinalg as tl

CASES = [
    ("MacKay 96.3.963", "commpy_96.3.963.txt", 3, 0.035, 100_000),
    ("Tanner (155,64)", None, 2.5, 0.06, 100_000),
    ("802.11n, n = 648", "yairmz_wifi_N648_R12.qc", 1.5, 0.07, 20_000),
]


def by_ldpc(code: tl.Code, llrs: np.ndarray, schedule: str) -> np.ndarray:
    from ldpc import BpDecoder

    H = sparse.csr_matrix(code.H.copy())
    decoder = BpDecoder(
        H,
        error_rate=0.1,
        max_iter=100,
        bp_method="product_sum",
        schedule=schedule,
        input_vector_type="syndrome",
    )
    words, flips = (llrs < 0).astype(np.uint8), special.expit(-abs(llrs))
    for word, flip, syndrome in zip(words, flips, (H @ words.T % 2).T.copy(), strict=True):
        decoder.update_channel_probs(flip)
        word ^= decoder.decode(syndrome)
    return words


def against_ldpc(name: str, code: tl.Code, channel: tl.AWGN, frames: int) -> None:
    sent = code.random_codewords(frames, rng=1)
    llrs = channel.transmit(sent, rng=2)
    for schedule in "parallel", "serial":
        ours, theirs = (
            partial(tl.decode_soft, code, method="bp", schedule=schedule),
            partial(by_ldpc, code, schedule=schedule),
        )
        errors = [(words != sent).any(axis=1).sum() for words in (ours(llrs).word, theirs(llrs))]
        mine, peer = medians(
            *(partial(task, llrs[: frames // 10]) for task in (ours, theirs)), rounds=3
        )
        counts = f"{errors[0]} and {errors[1]} of {frames:,}"
        print(f"| {name} | {schedule} | {counts} | {peer / mine:.1f} |", flush=True)


def gain(name: str, code: tl.Code, channel: tl.AWGN | tl.BSC, frames: int) -> None:
    sent = code.random_codewords(frames, rng=1)
    llrs = channel.transmit(sent, rng=2)
    decode = partial(tl.decode_soft, code)
    bp, tree = (
        (decode(llrs, method, workers=-1).word != sent).any(axis=1) for method in ("bp", "tree-ep")
    )
    ratio = tree.sum() / bp.sum()
    spread = stats.norm.ppf(0.975) * np.sqrt((bp != tree).sum() / (bp.sum() * tree.sum()))  # paired
    slow, fast = medians(
        *(partial(decode, llrs[: frames // 5], m) for m in ("tree-ep", "bp")), rounds=3
    )
    decibels = ""
    if isinstance(channel, tl.AWGN):  # by the slope of BP's curve over the next quarter decibel
        better = tl.AWGN(channel.ebn0_db + 0.25, code).transmit(sent, rng=2)
        fall = (decode(better, "bp", workers=-1).word != sent).any(axis=1).sum() / bp.sum()
        decibels = f"{0.25 * np.log(ratio) / np.log(fall):.2f} dB"
    interval = f"{ratio:.2f} ({ratio / np.exp(spread):.2f} to {ratio * np.exp(spread):.2f})"
    print(
        f"| {name} | {channel} | {bp.mean():.3g} | {interval} | {decibels} | {slow / fast:.1f} |",
        flush=True,
    )


if __name__ == "__main__":
    folder = os.environ.get("TEPLINALG_MATRICES")
    cases = [
        (
            name,
            tl.Code(tl.read_matrix(Path(folder or "", file))) if file else tl.tanner_code(),
            *rest,
        )
        for name, file, *rest in CASES
        if folder or not file
    ]
    print("| Code | Channel | BP's rate | Tree-EP's errors over BP's | Gain | Time over BP's |")
    print("| --- " * 6 + "|")
    for name, code, ebn0, flip, frames in cases:
        gain(name, code, tl.AWGN(ebn0, code), frames)
        gain(name, code, tl.BSC(flip), frames)
    print("\n| Code | Schedule | Word errors, ours and ldpc's | Its time over ours |")
    print("| --- " * 4 + "|")
    for name, code, ebn0, _, frames in cases:
        against_ldpc(name, code, tl.AWGN(ebn0, code), frames // 4)
