"""`explore`, and the page that it returns."""

from __future__ import annotations

import html
import json
import os
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from ..algebra.methods import Method, as_method
from ..formats.write import replacing
from ..gf2.matrix import MatrixLike
from .bundle import script, style
from .examples import examples
from .problems import Problem, problem_of
from .shown import Shown, at_first, shown_of

MEDIA_TYPE = "application/vnd.teplinalg.explorer+json"
"""A saved notebook keeps the problem under this name, and the manual makes the page from it."""

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main data-fragment="{fragment}"><noscript>The explorer needs JavaScript.</noscript></main>
<script type="module">
{script}
mount(document.querySelector("main"), {problems});
</script>
</body>
</html>
"""


@dataclass(frozen=True, repr=False)
class Explorer:
    """An interactive page, which `explore` returns. It shows itself in a notebook.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.explore([[1, 1, 0], [0, 1, 1]], "??1", title="A chain")
    Explorer('A chain', bits=3, checks=2)
    """

    _problems: tuple[Problem, ...]
    _sent: dict[str, Any] = field(default_factory=dict, init=False, compare=False)
    """The last that a notebook's widget sent back."""

    def shown(self) -> Shown:
        """Return the problem as it stands in the notebook's widget, with any edits and steps.

        Returns
        -------
        Shown
            It has `H`, `y`, `syndrome`, `method` and `state`. Until the widget is used, that is the
            problem with which it opens.

        Examples
        --------
        >>> import teplinalg as tl
        >>> shown = tl.explore([[1, 1, 0], [0, 1, 1]], "??1").shown()
        >>> tl.decode(shown.H, shown.y, shown.method).word.tolist()
        [1, 1, 1]
        """
        return shown_of(self._sent or at_first(self._problems[0]))

    def html(self) -> str:
        """The whole page as text. It needs no other file, no server and no network.

        Returns
        -------
        str

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.explore().html().startswith("<!doctype html>")
        True
        """
        return _PAGE.format(
            title=html.escape(self._problems[0]["title"])
            .encode("ascii", "xmlcharrefreplace")
            .decode(),
            style=style(),
            script=script(),
            fragment=html.escape(self._sent.get("fragment", "")),
            problems=json.dumps(self._problems).replace("<", r"\u003c"),  # as in </script>
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to one HTML file, which any browser opens.

        It opens with any edits and steps that were made in the notebook's widget.

        Parameters
        ----------
        path : str or path
            The file. If writing fails, a file that was there is left as it was.

        Examples
        --------
        >>> import teplinalg as tl
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     tl.explore().save(pathlib.Path(folder, "page.html"))
        """
        with replacing(path) as file:
            file.write(self.html().encode())

    def _repr_mimebundle_(self, **options: Any) -> Any:
        try:
            from .widget import Widget
        except ModuleNotFoundError:
            advice = "To see it here, pip install 'teplinalg[explorer]'. .save(path) works without."
            return {"text/plain": f"{self!r}\n{advice}"}
        widget: Any = Widget(problems=list(self._problems), shown=dict(self._sent))
        widget.observe(lambda change: self._sent.update(change.new), "shown")
        data, metadata = widget._repr_mimebundle_(**options)
        return data | {"text/plain": repr(self), MEDIA_TYPE: self._problems[0]}, metadata

    def __repr__(self) -> str:
        first = self._problems[0]
        sizes = f"bits={len(first['variables'])}, checks={len(first['checks'])}"
        return f"Explorer({first['title']!r}, {sizes})"


def explore(
    code: MatrixLike | None = None,
    y: ArrayLike | None = None,
    *,
    method: Method = "tep",
    title: str = "Your code",
    syndrome: ArrayLike | None = None,
) -> Explorer:
    """A page in which you decode a word by clicking its checks, in any order.

    It shows the Tanner graph, the matrix, the product of the operators, and a diagram of all
    orders. The matrix and the word can be edited there, and a menu has examples and challenges.

    Parameters
    ----------
    code : Code or matrix, optional
        The parity checks. Without a code, the page has only the examples.
    y : array of shape (n,), or str
        The received word, with -1 or ? for an erased bit.
    method : str or Rule, default "tep"
        The decoder that is chosen at first, as in `decode`. The page cannot run a subclass of
        `Rule`, so its steps are worked out beforehand, for this word and up to 2000 states.
    title : str, default "Your code"
        The heading, and the name in the menu.
    syndrome : array of shape (m,), optional
        H x modulo 2, for the word x that was sent. The default is zero.

    Returns
    -------
    Explorer
        A notebook shows it if the extra ``explorer`` is installed, and `Explorer.save` writes it.

    Raises
    ------
    ValueError
        If the code has over 64 bits or checks, and so has its residual, both after the received
        bits and after BP.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.explore(tl.hamming_code(3), "10?1?1?")
    Explorer('Your code', bits=7, checks=3)
    """
    method = as_method(method)
    problems = examples(method if code is None else "tep")
    if not isinstance(title, str):
        raise TypeError(f"title must be text, got {title!r}")
    if code is not None and y is not None:
        problems.insert(0, problem_of(code, y, title, method, syndrome=syndrome))
    elif code is not None or y is not None or syndrome is not None:
        raise ValueError("give both a code and a received word, or neither for the examples")
    return Explorer(tuple(problems))
