"""How each standard turns its table into a code."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._runtime.arguments import as_integer
from ...gf2.words import Array
from ..circulants import DVB_GROUP, from_addresses, from_circulants
from ..code import Code, Details, with_details
from .tables import NR_SETS, entries, sections

_BLOCKS = 24
"""The columns of blocks in every Wi-Fi and WiMAX code."""

NR_GRAPHS = {"bg1": (46, 22), "bg2": (42, 10)}
"""The rows of blocks, and the columns of blocks that hold the message."""


class Standard(NamedTuple):
    """What is known of a named code without building it."""

    name: str
    n: int
    k: int
    punctured: int
    build: Callable[..., Code]


def all_standards() -> Iterator[Standard]:
    for title, text in sections("wifi").items():
        n = int(title.partition("-")[0])
        yield _quasi_cyclic("wifi", title, n, n // _BLOCKS, text)
    for n in range(576, 2305, 96):
        for rate, text in sections("wimax").items():
            k = n - len(text.splitlines()) * n // _BLOCKS
            yield Standard(f"wimax-{n}-{rate}", n, k, 0, partial(_wimax, n // _BLOCKS, rate))
    for graph, (rows, message) in NR_GRAPHS.items():
        for size in sorted(NR_SETS):
            sizes = (rows + message) * size, message * size, 2 * size
            yield Standard(f"nr-{graph}-z{size}", *sizes, partial(nr_graph, graph, size))
    for n in 128, 256, 512:
        yield _quasi_cyclic("ccsds", f"tc-{n}", n, n // 8, sections("ccsds")[f"tc-{n}"])
    for k in 1024, 4096, 16384:
        for rate, message in ("1/2", 2), ("2/3", 4), ("4/5", 8):
            size = k // message
            build = partial(_ar4ja, rate, size)
            yield Standard(f"ccsds-ar4ja-{k}-{rate}", k + 3 * size, k, size, build)
    c2 = _quasi_cyclic("ccsds", "c2", 8176, 511, sections("ccsds")["c2"])
    yield c2._replace(k=c2.k + 2)  # the rows of each of its two rows of blocks sum to zero
    for title, text in sections("dvbs2").items():
        n, k = 64_800 if title.startswith("normal") else 16_200, DVB_GROUP * len(text.splitlines())
        yield Standard(f"dvbs2-{title}", n, k, 0, partial(_dvbs2, title, n, k))


def _quasi_cyclic(family: str, title: str, n: int, size: int, text: str) -> Standard:
    def build() -> Code:
        rows, numbers = entries(family, title)
        return _lifted(rows, numbers[:, 0], numbers[:, 1], size)

    return Standard(f"{family}-{title}", n, n - size * len(text.splitlines()), 0, build)


def _wimax(size: int, rate: str) -> Code:
    rows, numbers = entries("wimax", rate)
    columns, shifts = numbers.T
    return _lifted(rows, columns, shifts if rate == "2/3A" else shifts * size // 96, size)


def nr_graph(graph: str, size: int, rows: int | None = None) -> Code:
    lines, numbers = entries("nr", graph)
    if rows is not None:  # the first four rows share their parity bits, and each other has its own
        kept = lines < as_integer(rows, "rows", 4, NR_GRAPHS[graph][0])
        lines, numbers = lines[kept], numbers[kept]
    return _lifted(
        lines, numbers[:, 0], numbers[:, 1 + NR_SETS[size]], size, punctured=np.arange(2 * size)
    )


def _ar4ja(rate: str, size: int) -> Code:
    """Each permutation of the standard is four circulants of a quarter of its size."""
    rows, numbers = entries("ccsds", f"ar4ja-{rate}")
    (columns, permutations), quarters = numbers.T, np.arange(4)[:, None]
    theta = np.append(0, entries("ccsds", "theta")[1])[permutations]
    phi = np.pad(entries("ccsds", f"phi-{size}")[1].reshape(4, -1), ((0, 0), (1, 0)))
    return _lifted(
        (4 * rows + quarters).ravel(),
        (4 * columns + (theta + quarters) % 4).ravel(),
        phi[:, permutations].ravel(),
        size // 4,
        punctured=columns.max() * size + np.arange(size),
        lifting=size,
    )


def _dvbs2(title: str, n: int, k: int) -> Code:
    groups, addresses = entries("dvbs2", title)
    return with_details(
        from_addresses(groups, addresses[:, 0], k, n - k), Details(parity_last=True)
    )


def _lifted(rows: Array, columns: Array, shifts: Array, size: int, **details: Any) -> Code:
    H = from_circulants(rows, columns, shifts, size, (rows.max() + 1, columns.max() + 1))
    return with_details(H, Details(lifting=size, parity_last=True)._replace(**details))
