"""A 5G code as it is deployed: one code block of 3GPP TS 38.212, by message bits and bits sent."""

from __future__ import annotations

import numpy as np

from ..._runtime.arguments import as_integer
from ..code import Code, details_of, with_details
from ..hidden_codewords import warn_of_hidden_codewords
from .families import NR_GRAPHS, nr_graph
from .tables import NR_SETS


def nr_code(k: int, n: int) -> Code:
    """Build the 5G code that sends k message bits as n bits.

    The base graph and the lifting size are those that 3GPP TS 38.212 picks for one code block
    (sections 7.2.2 and 5.2.2). The filler bits are shortened. What redundancy version 0 does not
    send is punctured (section 5.4.2.1), without a limit on the buffer and before any interleaving.

    Parameters
    ----------
    k : int
        The message bits, with any CRC among them.
    n : int
        The bits that are sent.

    Returns
    -------
    Code
        It has all columns of its base graph, and begins with the message. Its `k` and
        `transmitted` are the arguments. `standard_code` and every command know it by a name such
        as "nr-k1000-n2400".

    Raises
    ------
    ValueError
        If the message would need several code blocks, or some bits would be sent twice, or n is
        below k.

    Notes
    -----
    Base graph 2 serves if k is at most 292, or k is at most 3824 and k / n at most 0.67, or k / n
    is at most 0.25. Otherwise it is base graph 1.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.nr_code(k=1000, n=2400)
    >>> code.k, code.transmitted, code.circulant_size, len(code.shortened)
    (1000, 2400, 104, 40)
    """
    k, n = as_integer(k, "k", 1), as_integer(n, "n", 1)
    if n < k:
        raise ValueError(f"{n:,} sent bits cannot carry a message of {k:,}; n must be at least k")
    graph = "bg2" if k <= 292 or (k <= 3824 and 100 * k <= 67 * n) or 4 * k <= n else "bg1"
    rows, blocks = NR_GRAPHS[graph]
    if k > (most := blocks * max(NR_SETS)):
        raise ValueError(
            f"{k:,} message bits need segmentation into several code blocks: at this rate the "
            f"standard takes base graph {graph[2]}, whose block holds {most:,} at most"
        )
    used = blocks if graph == "bg1" or k > 640 else 9 if k > 560 else 8 if k > 192 else 6
    size = min(size for size in NR_SETS if used * size >= k)
    columns, fillers = np.arange((rows + blocks) * size), np.arange(k, blocks * size)
    buffer = np.setdiff1d(columns[2 * size :], fillers)
    if n > len(buffer):
        raise ValueError(
            f"sending {n:,} bits needs repetition: base graph {graph[2]} with the lifting size "
            f"{size} has only {len(buffer):,} to send for {k:,} message bits"
        )
    whole, punctured = nr_graph(graph, size), np.setdiff1d(columns, np.append(fillers, buffer[:n]))
    details = details_of(whole)._replace(punctured=punctured, shortened=fillers)
    return warn_of_hidden_codewords(with_details(whole, details))
