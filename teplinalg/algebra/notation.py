"""The paper's notation for an expression, as text, LaTeX and HTML."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from .normal_form import NormalForm


class Symbol(NamedTuple):
    """A letter with its subscripts, such as B_{2,5}."""

    letter: str
    indices: Sequence[int | str] = ()

    @property
    def subscript(self) -> str:
        return ",".join(map(str, self.indices))


Formula: TypeAlias = list[list[Symbol]]
"""A sum of products."""


def step_symbol(removed: int, others: Sequence[int]) -> Symbol:
    return Symbol("ABC"[min(len(others), 2)], (removed, *others))


def formula_of(form: NormalForm) -> Formula:
    """A product of steps that commute if the map is one, and else a product of A plus entries Z.

    A constant 1 at index i is the unit vector e_i.
    """
    rows = form.changed_rows()
    if form.identity and all(rows.keys().isdisjoint(columns) for columns in rows.values()):
        product, entries = [step_symbol(row, columns) for row, columns in rows.items()], []
    else:
        product = [step_symbol(row, ()) for row in rows if row not in rows[row]]
        entries = [(o, r) for o in rows for r in rows[o] if o != r or not form.identity]
    formula = [product or [Symbol("I")]] if form.identity else []
    formula += [[Symbol("Z", entry)] for entry in entries]
    formula += [[Symbol("e", [index])] for index in sorted(form.constants)]
    return formula or [[Symbol("0")]]


def as_text(symbol: Symbol) -> str:
    subscript = symbol.subscript if len(symbol.subscript) < 2 else f"{{{symbol.subscript}}}"
    return f"{symbol.letter}_{subscript}" if subscript else symbol.letter


def as_latex(symbol: Symbol) -> str:
    return rf"\mathbf{{{symbol.letter}}}" + (f"_{{{symbol.subscript}}}" if symbol.indices else "")


def as_html(symbol: Symbol) -> str:
    return symbol.letter + (f"<sub>{symbol.subscript}</sub>" if symbol.indices else "")


def written(
    formula: Formula, style: Callable[[Symbol], str] = as_text, limit: int | None = None
) -> str:
    """The formula in one of the three styles, cut off after `limit` symbols."""
    pieces = [
        (" " if place else " + ") + style(symbol)
        for product in formula
        for place, symbol in enumerate(product)
    ]
    shown = pieces[:limit]
    return "".join(shown).removeprefix(" + ") + " ..." * (len(shown) < len(pieces))
