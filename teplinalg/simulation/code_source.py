"""Where a run's codes come from, and its random numbers."""

import hashlib
from typing import Any, TypeAlias, cast

import numpy as np

from .._runtime.arguments import Seed, as_integer
from .._runtime.messages import Keyword, Message
from ..codes.code import Code, Details, as_code, with_details
from ..codes.ensemble import Ensemble, node_degrees
from ..codes.polynomials import as_text
from ..codes.protographs.protograph import Protograph, content_of, lift_sampler, unsent_in_lift
from ..codes.puncturing import require_a_sent_bit, unsent_bits, unsent_columns
from ..codes.sampling import Sampler
from ..gf2.graph import Graph, as_stack, layer
from ..gf2.matrix import MatrixLike, graph_of

Codes: TypeAlias = MatrixLike | Ensemble | Protograph
"""One code, or what random codes are drawn from."""


class Source:
    """A fixed code, or an ensemble or a protograph at a length."""

    def __init__(self, given: Any, n: int | None) -> None:
        self.given = given if isinstance(given, Ensemble | Protograph) else as_code(given)
        if isinstance(self.given, Code):
            self.n, self._sampler = self.given.n, None
            if n is not None and as_integer(n, "n") != self.n:
                text = f"the code has length {self.n}, got "
                raise ValueError(Message(text, Keyword("n", n), ", which is for ensembles"))
        elif n is None:
            raise ValueError(Message("an ensemble needs a length, such as ", Keyword("n", 1024)))
        else:
            self._sampler = _sampler(self.given, n)
            self.n = self._sampler.n
        self.unsent = unsent_columns(self.given)
        """The punctured and the shortened columns."""
        if isinstance(self.given, Protograph):
            self.unsent = unsent_in_lift(self.given, self.n // self.given.base.shape[1])
            require_a_sent_bit(*self.unsent, self.n)

    @property
    def is_fixed(self) -> bool:
        return self._sampler is None

    def code(self, stack: Graph, index: int) -> Code:
        """One of the codes that `draw_stack` gave."""
        if isinstance(self.given, Code):
            return self.given
        return with_details(layer(stack, index), Details(*self.unsent))

    def draw_stack(self, count: int, rng: np.random.Generator) -> Graph:
        """The graphs in one piece. A fixed code is there only once."""
        if self._sampler is not None:
            return self._sampler.draw_stack(count, rng)
        return as_stack(graph_of(cast(Code, self.given)))

    def description(self) -> str:
        if isinstance(self.given, Ensemble):
            return f"lambda {as_text(self.given.lam)} rho {as_text(self.given.rho)}"
        if isinstance(self.given, Code):
            text = f"matrix {self.given.m} x {self.n}"
        else:
            text = "protograph {} x {}".format(*self.given.base.shape)
        return f"{text} with {unsent}" if (unsent := unsent_bits(*map(len, self.unsent))) else text

    def digest(self, *settings: object) -> str:
        """A hash of the codes and the settings. Results files hold it, so it must never change."""
        if isinstance(self.given, Code):
            content = b"".join(array.astype("<u4").tobytes() for array in graph_of(self.given)[:2])
        elif isinstance(self.given, Protograph):
            content, settings = content_of(self.given), (*settings, "protograph")
        else:
            sides = self.given.lam, self.given.rho
            content = ";".join(
                ",".join(f"{d}:{f:.12g}" for d, f in s.items()) for s in sides
            ).encode()
        if any(map(len, self.unsent)):
            settings += tuple(columns.tolist() for columns in self.unsent)
        text = " ".join(map(str, (self.is_fixed, self.n, *settings)))
        return hashlib.sha256(text.encode() + b"\n" + content).hexdigest()[:16]

    def __reduce__(self) -> tuple[type, tuple[Any, int]]:
        return Source, (self.given, self.n)


def _sampler(given: Ensemble | Protograph, n: int) -> Sampler:
    if isinstance(given, Protograph):
        return lift_sampler(given, n)
    return Sampler(*node_degrees(given, n), avoid_4_cycles=False)


def as_seed(rng: Seed) -> int:
    """The 64 bits from which all streams of a run are spawned."""
    return int(np.random.default_rng(rng).integers(2**64, dtype=np.uint64))


def spawn(seed: int, *key: int) -> np.random.Generator:
    """The stream of one chunk, whoever runs it and whenever."""
    halves = [part for value in key for part in divmod(value, 2**32)]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=halves))
