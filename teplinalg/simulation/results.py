"""Results files: reading, writing and merging them."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from .._runtime.messages import Keyword, Message
from ..formats.request import FormatError
from ..formats.write import replacing
from .file_locks import locked, require_unclaimed
from .rates import ErrorRate, Setting
from .results_format import COLUMNS, HEADER, format_rows, parse_rows

Path: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 2**28


def read_results(*paths: Path, encoding: str | None = None) -> list[ErrorRate]:
    """Read the totals from results files of `simulate`.

    Parameters
    ----------
    *paths : str or path
        Results files of one task. Frames that occur in several count once.
    encoding : str, optional
        The code page of files that a spreadsheet did not save as Unicode, such as "cp1251". It
        matters only for labels. Without it, one that is not in Windows-1252 comes back with its
        bytes as escapes.

    Returns
    -------
    list of ErrorRate
        The totals of each point and method, by rising parameter.

    Raises
    ------
    ValueError
        If a file is damaged, or the files are of different tasks.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = tl.simulate([[1, 1]], 0.5, frames=100, rng=1, path=f"{folder}/run.csv")
    ...     tl.read_results(f"{folder}/run.csv")[0].frames
    100
    """
    return _totals(_read_all(paths, encoding, strict=False))


def merge_results(output: Path, *paths: Path, encoding: str | None = None) -> list[ErrorRate]:
    """Add results files of `simulate` to one, and return its totals.

    Parameters
    ----------
    output : str or path
        The file to write. It keeps what it had.
    *paths : str or path
        Results files of the same task. Frames that occur in several count once.
    encoding : str, optional
        The code page of files that a spreadsheet did not save as Unicode, such as "cp1251".

    Returns
    -------
    list of ErrorRate
        The totals of each point and method.

    Raises
    ------
    ValueError
        If a file is damaged, is of another task, or has a label in an unknown code page. No file is
        changed then.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for seed in 1, 2:
    ...         _ = tl.simulate([[1, 1]], 0.5, frames=100, rng=seed, path=f"{folder}/{seed}.csv")
    ...     tl.merge_results(f"{folder}/all.csv", f"{folder}/1.csv", f"{folder}/2.csv")[0].frames
    200
    """
    with locked(output):
        sources = [output, *paths] if os.path.exists(output) else paths
        rates = latest(_read_all(sources, encoding, strict=True))
        if rates:
            require_unclaimed(output, rates[0].setting.digest)
        write_rows(output, rates)
    return _totals(rates)


def _totals(rates: list[ErrorRate]) -> list[ErrorRate]:
    totals: dict[tuple[float, str], ErrorRate] = {}
    for rate in latest(rates):
        key = rate.parameter, rate.method
        totals[key] = totals[key] + rate if key in totals else rate
    return sorted(totals.values(), key=lambda rate: rate.parameter)


def holds_results(path: Path) -> bool:
    """Whether there is a results file at `path`, of any task or version, whole or damaged."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return COLUMNS[0].encode() in file.read(4096).replace(b"\0", b"").lower()


def latest(rates: Iterable[ErrorRate]) -> list[ErrorRate]:
    """The row with the most frames of each point, method and seed. It includes the others."""
    rows: dict[Any, ErrorRate] = {}
    for rate in rates:
        key = rate.parameter, rate.method, rate.seeds
        if key not in rows or rate.frames >= rows[key].frames:
            rows[key] = rate
    return list(rows.values())


def read_rows(
    path: Path, encoding: str | None = None, strict: bool = True
) -> tuple[list[ErrorRate], bool]:
    """The rows, and whether more can be appended. `strict` is for those who will write them."""
    with open(os.fspath(path), "rb") as file:
        data = b"" if os.fstat(file.fileno()).st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
        if max(len(data), os.fstat(file.fileno()).st_size) > MAX_BYTES:
            raise FormatError(f"{path}: a results file can have {MAX_BYTES:,} bytes at most")
    try:
        rates, appendable, doubt = parse_rows(data, encoding)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from None
    if doubt and strict:
        raise FormatError(
            Message(
                f"{path}: line {doubt} has text in an unknown code page, which would be "
                "garbled; save the file as UTF-8, or merge it with its code page, as in ",
                Keyword("encoding", "cp1251"),
            )
        )
    return rates, appendable


def _read_all(paths: Iterable[Path], encoding: str | None, strict: bool) -> list[ErrorRate]:
    rates: list[ErrorRate] = []
    rules: dict[str, str] = {}
    if not paths:
        raise ValueError("expected at least one results file")
    for path in paths:
        more = read_rows(path, encoding, strict)[0]
        rates += more
        if rates:
            require_task(path, more, rates[0].setting)
        require_same_rules(more, rules, path)
    return rates


def require_same_rules(rates: list[ErrorRate], rules: dict[str, str], path: Path | None) -> None:
    """Each name must stand for one rule, which is that in `rules`. This gains the new names."""
    for rate in rates:
        if rules.setdefault(rate.method, rate.rule) != rate.rule:
            raise ValueError(
                f"{path} holds counts of another rule named {rate.method!r}, whose code or "
                "attributes differ; give one of them another name, or use another file"
            )


def require_task(path: Path, rates: list[ErrorRate], setting: Setting) -> None:
    for rate in rates:
        if rate.setting != setting:
            theirs, ours = vars(rate.setting), vars(setting)
            key = next(key for key in list(ours)[1:] if ours[key] != theirs[key])
            cause = (
                "another code or decoder setting"
                if key == "digest"
                else f"{key} {theirs[key]!r}, not {ours[key]!r}"
            )
            raise ValueError(f"{path} holds another task, with {cause}; use a file for each task")


def write_rows(path: Path, rates: list[ErrorRate]) -> None:
    with replacing(path) as file:
        file.write(HEADER + format_rows(rates))
