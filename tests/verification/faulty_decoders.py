"""Decoders as people write them. Each takes `bug`, the name of one ordinary fault, or None."""

import numpy as np


def flooding(H, y, bug=None):
    word = y if bug == "works in place" else y.copy()
    m, n = H.shape
    checks, bits = H.nonzero()
    if bug in ("bit index in int16", "bit index in uint16", "bit index in uint8"):
        bits = bits.astype(bug.split()[-1])
    if bug in ("check index in int16", "check index in uint16"):
        checks = checks.astype(bug.split()[-1]).astype(int) % m
    kept = {
        "rows in 32 bits": bits < 32,
        "rows in 64 bits": bits < 64,
        "columns in 128 bits": checks < 128,
        "skips the last check": checks < max(m - 1, 1),
        "edge index in uint16": np.arange(len(bits)) < 2**16,
        "drops the tail of a byte": bits < max(n // 8 * 8, 8),
        "16 bits a check": np.arange(len(bits)) - np.searchsorted(H.nonzero()[0], H.nonzero()[0])
        < 16,
    }.get(bug, slice(None))
    checks, bits = checks[kept], bits[kept]
    cap = int(bug.split()[1]) if bug and bug.startswith("cap") else n + 1
    for _ in range(min(m // 2 + 9, cap) if bug == "rounds up to half the checks" else cap):
        erased = word[bits] < 0
        degrees, ones = (
            np.bincount(checks[kind], minlength=m) for kind in (erased, word[bits] == 1)
        )
        degrees = degrees.astype(np.uint8) if bug == "degree in uint8" else degrees
        ones = (
            np.minimum(ones, 127)
            if bug == "sum saturates"
            else ones * (bug != "assumes the zero word")
        )
        ready = np.flatnonzero(erased & (degrees[checks] == 1))
        if bug == "votes in uint8":
            ready = ready[np.bincount(bits[ready], minlength=n).astype(np.uint8)[bits[ready]] > 0]
        if not len(ready):
            break
        word[bits[ready]] = ones[checks[ready]] % 2
        if bug == "adds the values of two checks":
            word[bits[ready]] = np.bincount(bits[ready], ones[checks[ready]] % 2)[bits[ready]] % 2
    if bug == "zero for a bit in no check":
        word[(word < 0) & ~H.any(axis=0)] = 0
    if bug == "divides by the erasures":
        1 / int((y < 0).sum())
    return word


def peeling(H, y, bug=None):
    """Plain Python, with a queue."""
    word, rows = y.tolist(), [np.flatnonzero(row).tolist() for row in H]
    columns = [[] for _ in word]
    for check, row in enumerate(rows):
        for bit in row:
            columns[bit].append(check)
    degrees = [sum(word[bit] < 0 for bit in row) for row in rows]
    if bug == "degree saturates at 255":
        degrees = [min(degree, 255) for degree in degrees]
    queue = [check for check, degree in enumerate(degrees) if degree == 1]
    for check in (queue := queue[:1024] if bug == "a queue of 1024" else queue):
        if degrees[check] == 1 or bug == "trusts its queue":
            bit = next(bit for bit in rows[check] if word[bit] < 0)
            word[bit] = sum(word[other] == 1 for other in rows[check]) % 2
            for other in columns[bit][: 32 if bug == "32 checks a bit" else None]:
                degrees[other] -= 1
                queue += [other] * (degrees[other] == 1)
    return word


def eliminating(H, y, bug=None, limit=None):
    """ML on integers, or TEP with the `limit` 2. Bit 0 is the parity, and bit j + 1 erasure j."""
    erased, word = np.flatnonzero(y < 0), y.copy()
    if bug == "64 erasures at most" and len(erased) > 64:
        return flooding(H, y)
    system = np.column_stack([H @ (y == 1).view(np.uint8) % 2, H[:, erased]])
    rows = [int.from_bytes(row, "little") for row in np.packbits(system, 1, "little")]
    rows = rows[: len(erased) + 2] if bug == "too few rows" else list(dict.fromkeys(rows))
    formulas, merges, core = {}, 0, 0
    while ready := [row for row in rows if 0 < (row >> 1).bit_count() <= (limit or len(erased))]:
        step = min(ready, key=lambda row: (row >> 1).bit_count())
        top, degree = step.bit_length() - 1, (step >> 1).bit_count()
        merges, core = merges + (degree == 2), core + (degree > 2)
        if (bug == "100 merges at most" and merges > 100) or (
            bug == "a core of 128" and core > 128
        ):
            break
        step &= ~1 if bug == "a merge loses its parity" and degree == 2 else -1
        kept = (step ^ 1 << top) & ~1 if degree == 2 and bug == "a merge does not cancel" else 0
        rows = [row ^ step | kept if row >> top & 1 else row for row in rows if row != step]
        if bug != "no back substitution":
            formulas = {k: f ^ step if f >> top & 1 else f for k, f in formulas.items()}
        formulas[top] = step ^ 1 << top
    for top, formula in formulas.items():
        if formula < 2 or bug == "free bits are zero":
            word[erased[top - 1]] = formula & 1
    return y.copy() if bug == "all or nothing" and (word < 0).any() else word


def merging(H, y, bug=None):
    return eliminating(H, y, bug, 2)


def remembering(bug):
    """A decoder with a memory."""
    memory = {}

    def decoder(H, y):
        if bug == "never clears a buffer":
            seen = memory.setdefault("seen", np.zeros(2**17, bool))[: len(y)]
            word = np.where(seen & (y < 0), -1, flooding(H, y))
            seen |= y < 0
            return word
        key = {"by shape": H.shape, "by ones": (H.shape, H.sum()), "for ever": 0}.get(bug)
        if key is not None:
            return flooding(memory.setdefault(key, H), y)
        key = y.tobytes() if bug == "by word" else (H.tobytes(), (y < 0).tobytes())
        return np.where(y < 0, memory.setdefault(key, flooding(H, y)), y)

    return decoder
