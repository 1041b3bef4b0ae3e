"""Rules as users write them, and a code with unsent bits to try them on."""

import teplinalg as tl

CODE = tl.Code(tl.Ensemble.regular(3, 6).sample(24, rng=1), punctured=[0], shortened=[5])


class Literal(tl.Rule):
    """The library's rule, by the literal engine."""


class Triples(tl.Rule):
    starts_after = "tep"

    def available(self, state):
        assert not state.available()
        return state.available(3)


class Gambling(tl.Rule):
    starts_after = "bp"

    def available(self, state):
        return [tl.Zero(int(bit)) for bit in state.transform.indices[:1]]

    def take(self, state, step):
        return state.force(step)
