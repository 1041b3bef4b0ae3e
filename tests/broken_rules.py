"""Rules with the mistakes that people make."""

from dataclasses import replace

import numpy as np

import teplinalg as tl


def forgotten_parity_flip(state, step):
    return replace(state.take(step), syndrome=state.syndrome)


def or_in_place_of_xor(state, step):
    after = state.take(step)
    residual = state.residual @ step.matrix(len(state.offset)) > 0
    used = (
        state.residual.toarray()
        == np.isin(range(len(state.offset)), [step.terms[0], *step.terms[1]])
    ).all(axis=1)
    return replace(after, residual=residual.multiply(~used[:, None]))


def offset_not_passed_on(state, step):
    offset = state.offset.copy()
    offset[step.terms[0]] = step.terms[2]
    return replace(state.take(step), offset=offset)


def column_not_inherited(state, step):
    after = state.take(step)
    residual = state.residual.toarray()
    residual[:, step.terms[0]] = residual[after.degrees == 0] = 0
    return replace(after, residual=residual)


class EitherDirection(tl.Rule):
    def available(self, state):
        for step in state.available():
            yield step
            if isinstance(step, tl.Merge):
                yield tl.Merge(step.r, step.o, step.parity)


BROKEN = (
    forgotten_parity_flip,
    or_in_place_of_xor,
    offset_not_passed_on,
    column_not_inherited,
    EitherDirection(),
)
