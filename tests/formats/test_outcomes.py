"""Many small files, some of them meant otherwise than they look, and what becomes of each.

Small files are where the formats overlap, so most rules of the reader decide only here. Some of
them are, byte for byte, another matrix in another layout. `stored/outcomes.tsv` records how each
fares, so that none loses its reading or its warning unnoticed. After a deliberate change, run this
file to record them again.
"""

import re
import tempfile
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from layouts import SHIFT_LAYOUTS, UNMARKED, alist, csc, entries, lists, padded, text

import teplinalg as tl

RECORD = Path(__file__).with_name("stored") / "outcomes.tsv"


def widest(H):
    return H.sum(axis=1).max()


def head(H):
    return [H.shape[::-1], [widest(H.T), widest(H)]]


MISLEADING = {
    "n m and weights, padded": lambda H, rng: text(
        padded([[*H.shape[::-1], widest(H), widest(H.T)], *lists(H)])
    ),
    "n m, padded with -1": lambda H, rng: text(padded([[*H.shape[::-1]], *lists(H, 0)], -1)),
    "n alone": lambda H, rng: text([[len(H.T)], *lists(H)]),
    "m alone": lambda H, rng: text([[len(H)], *lists(H, 0)]),
    "weights alone": lambda H, rng: text([head(H)[1], *lists(H)]),
    "m and a weight": lambda H, rng: text([[len(H), widest(H)], *padded(lists(H))]),
    "sizes and a seed": lambda H, rng: text([[*H.shape, 77], [5], *lists(H, 1, rng)]),
    "sizes, one variable more": lambda H, rng: text([[len(H.T) + 1, len(H)], *lists(H)]),
    "sizes, cut short": lambda H, rng: text([H.shape[::-1], *lists(H)[:-1]]),
    "sizes, then counted": lambda H, rng: text([H.shape, *([len(row), *row] for row in lists(H))]),
    "sizes at the end": lambda H, rng: text([*lists(H), H.shape]),
    "closed by 0": lambda H, rng: text([*lists(H), [0]]),
    "titles": lambda H, rng: text([range(widest(H)), *padded(lists(H))], ","),
    "padded with n": lambda H, rng: text(padded(lists(H, 0), len(H.T))),
    "padded in front": lambda H, rng: text(row[::-1] for row in padded(lists(H))),
    "counted, padded": lambda H, rng: text(padded([[len(row), *row] for row in lists(H)])),
    "numbered from 0": lambda H, rng: text([i, *row] for i, row in enumerate(lists(H, 0, rng))),
    "rows, then columns": lambda H, rng: text([*lists(H), *lists(H.T)]),
    "lists on their side": lambda H, rng: text(np.transpose(padded(lists(H)))),
    "pairs under n m": lambda H, rng: text([H.shape[::-1], *entries(H, 1)]),
    "pairs under n k": lambda H, rng: text([[len(H.T), len(H.T) - len(H)], *entries(H, 1)]),
    "shuffled pairs under sizes": lambda H, rng: text([H.shape, *rng.permutation(entries(H, 1))]),
    "all entries as triples": lambda H, rng: text(
        [*place, H[place]] for place in np.ndindex(H.shape)
    ),
    "pointers without sizes": lambda H, rng: text(csc(H)),
    "compressed, wrapped": lambda H, rng: text(
        [H.shape, *([number] for part in csc(H, 1) for number in part)]
    ),
    "alist": lambda H, rng: alist(H),
    "alist from 0": lambda H, rng: text(
        [*head(H), H.sum(axis=0), H.sum(axis=1), *lists(H.T, 0), *lists(H, 0)]
    ),
    "half an alist": lambda H, rng: text([*head(H), H.sum(axis=0), H.sum(axis=1), *lists(H.T)]),
    "short alist, not padded": lambda H, rng: text([*head(H), *lists(H.T)]),
    "dense": lambda H, rng: text(H),
    "dense under one size": lambda H, rng: text([[rng.choice(H.shape)], *H]),
    "dense under n k": lambda H, rng: text([[len(H.T), len(H.T) - len(H)], *H]),
    "dense, numbered rows": lambda H, rng: text([i, *row] for i, row in enumerate(H)),
    "dense in groups": lambda H, rng: "\n".join(
        re.sub("(....)", r"\1 ", "".join(map(str, row))) for row in H
    ).encode(),
}


@cache
def codes():
    """From 1 x 2 to 23 x 50, square and regular ones too, with no empty row or column."""
    rng, found = np.random.default_rng(1), []
    while len(found) < 24:
        m = [1, 2, 2, 3, 3, 4, 4, 5, 6, 9, 12, 23][len(found) % 12]
        H = np.zeros((m, m + int(rng.integers(m == 1, m + 5))), int)
        for column in H.T:
            is_regular = len(found) < 12
            order = np.argsort(rng.random(m) + is_regular * H.sum(axis=1))
            column[order[: 2 if is_regular else rng.integers(1, 4)]] = 1
        found += [H] * bool(H.any(axis=1).all())
    return found


@cache
def tables():
    rng, found = np.random.default_rng(1), []
    for Z in [2, 3, 4, 5, 7, 31] * 3:
        rows = int(rng.integers(1, 5))
        table = rng.integers(0, rng.choice([2, Z, Z]), (rows, rows + int(rng.integers(0, 4))))
        table[(rng.random(table.shape) < rng.choice([0, 0.3])) & (np.eye(*table.shape) == 0)] = -1
        found.append((table, Z, tl.quasi_cyclic_code(table, Z).H.toarray()))
    return found


def outcome(path, content, H, **hints):
    """`+` if it is read right, `-` if not, then `?` for a warning. A refusal gives its formats."""
    path.write_bytes(content)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        try:
            found = tl.read_matrix(path, **hints).toarray()
        except tl.FormatError as error:
            named = re.findall(r"format='(\w+)'|(, but|lifting=|skip_lines=|line \d+)", str(error))
            return "(" + " ".join(name or mark.strip(", =") for name, mark in named) + ")"
    return "-+"[np.array_equal(found, H)] + "?" * len(seen)


def outcomes(name, path):
    if name in SHIFT_LAYOUTS:
        files = [(SHIFT_LAYOUTS[name](table, Z), H, Z) for table, Z, H in tables()]
        return [
            outcome(path, content, H, lifting=given)
            for content, H, Z in files
            for given in (None, Z)
        ]
    write = (UNMARKED | MISLEADING)[name]
    return [outcome(path, write(H, np.random.default_rng(1)), H) for H in codes()]


NAMES = [name for name in (*UNMARKED, *MISLEADING, *SHIFT_LAYOUTS) if "xlsx" not in name]


@pytest.mark.parametrize("name", NAMES)
def test_each_file_fares_as_recorded(name, tmp_path):
    rows = (line.split("\t") for line in RECORD.read_text("ascii").splitlines())
    found = outcomes(name, tmp_path / "H")
    assert found == next(row[1:] for row in rows if row[0] == name)
    if name not in SHIFT_LAYOUTS:  # only the tiniest can pass for another matrix in silence
        assert all(len(H) < 3 for H, one in zip(codes(), found, strict=True) if one == "-")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        RECORD.write_text(
            "".join("\t".join([name, *outcomes(name, Path(folder, "H"))]) + "\n" for name in NAMES)
        )
