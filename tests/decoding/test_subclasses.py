"""A user's rule in `decode`."""

from dataclasses import replace

import numpy as np
import pytest
from sample_rules import CODE, Gambling, Literal, Triples

import teplinalg as tl
from teplinalg.decoding import own_rules


def test_decode_takes_a_subclass_with_syndromes_and_asks_it_only_when_tep_is_stuck(monkeypatch):
    rng, calls = np.random.default_rng(1), []
    x = rng.integers(0, 2, (30, 24)) * (np.arange(24) != 5)
    y, syndromes = tl.erase(x, 0.45, rng, code=CODE), CODE.syndrome(x)
    for own, name in (Literal(2, 1), "tep+1"), (Triples(), "degree3"):
        found, expected = (tl.decode(CODE, y, method, syndromes) for method in (own, name))
        assert all(map(np.array_equal, vars(found).values(), vars(expected).values()))
    real = own_rules.reduce
    monkeypatch.setattr(own_rules, "reduce", lambda *a, **k: calls.append(1) or real(*a, **k))
    tl.decode(CODE, y, Triples(), syndromes)
    assert 0 < len(calls) == (~tl.decode(CODE, y, "tep", syndromes).success).sum() < 30
    word = y[~expected.success | (y < 0).any(axis=1)][0]
    slowly = tl.reduce(
        CODE, word, lambda steps: min(steps, key=lambda s: len(s.terms[1])), method=Triples()
    )
    assert slowly == tl.reduce(CODE, word, Triples()) == tl.reduce(CODE, word, "degree3")
    known = (slowly.word >= 0).tolist()
    assert tl.recovery(CODE, word < 0, Triples()).recovered.tolist() == known
    assert tl.decode_packets(CODE, bytes(24), word < 0, Triples()).recovered.tolist() == known


def test_a_bit_that_does_not_follow_from_the_checks_is_no_success():
    with pytest.warns(UserWarning, match="in 1 of 2 words, first bit 0 of word 1"):
        found = tl.decode([[1, 1]], ["1?", "??"], Gambling())
    assert (found.success.tolist(), found.consistent.tolist()) == ([True, False], [True, True])

    class Flipping(tl.Rule):
        def take(self, state, step):
            return replace(after := state.take(step), offset=after.offset ^ [0, 1])

    with pytest.warns(UserWarning, match="wrong"):
        assert not tl.decode([[1, 1]], "1?", Flipping()).consistent


def test_a_slow_rule_says_how_long_it_will_take(monkeypatch, capsys):
    clock = iter(range(0, 10**6, 3))
    monkeypatch.setattr(own_rules, "now", lambda: next(clock))
    with pytest.warns(UserWarning, match="3 s a word, so 200 words take about 10 minutes; if it"):
        tl.simulate([[1, 1]], [0, 0.01], Literal(), 100, rng=1)
    tl.decode([[1, 1]], ["1?"] * 199, Literal())
    assert capsys.readouterr() == ("", "")
    tl.decode([[1, 1]], ["1?"] * 9, Triples(), progress=True)
    assert (
        "'Triples' runs in Python, at about 3 s a word, so 9 words take about 27 s\n"
        in capsys.readouterr().err
    )
