"""`standard_code`: a code by its name, and the name of a matrix."""

import difflib
import math
import re
from functools import cache

from ..._runtime.messages import Keyword, Message
from ...gf2.matrix import matrices_equal
from ...gf2.words import Array
from ..code import Code
from .families import Standard, all_standards
from .nr_blocks import nr_code

_ALIASES = {"5g": "nr", "802.11n": "wifi", "802.16e": "wimax", "dvb-s2": "dvbs2", "wi-fi": "wifi"}


def standard_code(name: str, rows: int | None = None) -> Code:
    """A code of Wi-Fi, WiMAX, 5G NR, CCSDS or DVB-S2, with its puncturing and its protograph.

    A codeword begins with its message, as in the standard. The exception is "ccsds-c2", which has
    two more message bits among its parity bits: `message_positions` says where.

    Parameters
    ----------
    name : str
        One of `standard_code_names()`, in capitals or not. Or such as "nr-k1000-n2400", which is
        ``nr_code(1000, 2400)``.
    rows : int, optional
        For 5G, how many rows of the base graph are kept, from 4 up. Each row that is left out takes
        its parity bits with it, as in rate matching. The default is all of them.

    Returns
    -------
    Code

    Raises
    ------
    ValueError
        If there is no such code. The message gives the nearest names.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.standard_code("wifi-648-1/2")
    Code(n=648, m=324, ones=2376)
    >>> code = tl.standard_code("nr-bg1-z96", rows=13)
    >>> code.k, code.transmitted, len(code.punctured)
    (2112, 3168, 192)
    """
    if not isinstance(name, str):
        raise TypeError(f"the name must be text such as 'wifi-648-1/2', got {name!r}")
    if sizes := block_sizes(name):
        if rows is not None:
            raise ValueError(
                Message(f"{name} fixes the bits that are sent, so it takes no ", Keyword("rows"))
            )
        return nr_code(*sizes)
    if (standard := find(name)) is None:
        raise ValueError(
            f"no standard code is called {name[:80]!r}; the nearest are {', '.join(nearest(name))}"
        )
    if rows is None:
        return standard.build()
    if not standard.name.startswith("nr-"):
        text = "only the codes of 5G, such as nr-bg1-z96, take "
        raise ValueError(Message(text, Keyword("rows"), f", got {standard.name}"))
    return standard.build(rows)


def standard_code_names() -> list[str]:
    """The names that `standard_code` takes, family by family.

    Returns
    -------
    list of str

    Examples
    --------
    >>> import teplinalg as tl
    >>> [name for name in tl.standard_code_names() if name.startswith("ccsds-tc")]
    ['ccsds-tc-128', 'ccsds-tc-256', 'ccsds-tc-512']
    """
    return [standard.name for standard in standards().values()]


@cache
def standards() -> dict[str, Standard]:
    return {standard.name.lower(): standard for standard in all_standards()}


def find(name: str) -> Standard | None:
    return standards().get(name.strip().lower())


def block_sizes(name: str) -> tuple[int, int] | None:
    """The message bits and the bits sent, if the name is that of an `nr_code`."""
    found = re.fullmatch(r"nr-k?([0-9]{1,9})-n?([0-9]{1,9})", name.strip().lower())
    return (int(found[1]), int(found[2])) if found else None


def looks_like_a_name(text: str) -> bool:
    """Whether a text that names no file was more likely meant as a standard code."""
    if re.search(r"\.[a-z]{2,}\d?$", text.lower()):
        return False
    families = {name.partition("-")[0] for name in standards()} | {"ar4ja", "dvb"}
    return bool(difflib.get_close_matches(_words(text)[0], families, cutoff=0.75))


def nearest(name: str) -> list[str]:
    """Three names: those with the most similar letters, and among them the closest numbers."""
    words, numbers = _words(name), _numbers(name)

    def distance(known: str) -> tuple[float, float]:
        letters = sum(
            max(difflib.SequenceMatcher(None, word, own).ratio() for own in _words(known))
            for word in words
        )
        own = _numbers(known)
        gaps = (min((abs(math.log(a / b)) for b in own), default=9) for a in numbers)
        in_place = sum(a == b for a, b in zip(numbers[::-1], own[::-1], strict=False))
        return -round(letters, 1), sum(gaps) - 0.01 * in_place

    return sorted(standard_code_names(), key=distance)[:3]


def punctured_namesake(code: Code) -> tuple[str, Array] | None:
    """The punctured standard code that has this matrix, and the columns that it punctures."""
    for standard in standards().values():
        if not standard.punctured or standard.k != code.n - code.m or code.n > standard.n:
            continue
        rows, rest = divmod(code.m, standard.punctured // 2)
        is_cut = standard.name.startswith("nr-") and rows >= 4 and not rest
        if is_cut or code.n == standard.n:
            named = standard.build(rows) if is_cut else standard.build()
            if matrices_equal(named.H, code.H):
                return standard.name, named.punctured
    return None


def _plain(name: str) -> str:
    name = name[:80].lower()
    for alias, family in _ALIASES.items():
        name = name.replace(alias, family)
    return name


def _words(name: str) -> list[str]:
    return re.findall(r"ar4ja|dvbs2|[a-z]+", _plain(name)) or [""]


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[1-9]\d*", re.sub("ar4ja|s2", "", _plain(name)))]
