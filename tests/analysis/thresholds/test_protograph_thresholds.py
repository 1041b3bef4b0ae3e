import numpy as np
import pytest

import teplinalg as tl
from teplinalg.analysis.thresholds import protograph_evolution
from teplinalg.analysis.thresholds.structure import model_of

REGULAR = tl.Ensemble.regular(3, 6)


@pytest.mark.parametrize(
    ("name", "rows", "threshold"),
    [
        ("wifi-648-1/2", None, 0.4615),
        ("wifi-648-5/6", None, 0.1352),
        ("wimax-2304-1/2", None, 0.4489),
        ("ccsds-tc-128", None, 0.3905),
        ("ccsds-ar4ja-1024-1/2", None, 0.4387),
        ("nr-bg1-z8", 13, 0.3018),
        ("nr-bg1-z8", 46, 0.6295),
    ],
)
def test_standard_codes_have_their_known_thresholds(name, rows, threshold):
    code = tl.standard_code(name, rows)
    assert tl.bp_threshold(code) == pytest.approx(threshold, abs=1e-4)
    assert tl.bp_threshold(tl.Code(code.H, code.punctured)) == pytest.approx(threshold, abs=1e-4)


@pytest.mark.parametrize(("length", "threshold"), [(3, 0.7143), (9, 0.5120), (17, 0.4888)])
def test_so_do_coupled_chains(length, threshold):
    assert tl.bp_threshold(tl.Protograph.coupled(3, 6, length)) == pytest.approx(
        threshold, abs=1e-4
    )


def test_puncturing_at_random_is_a_worse_channel():
    code = tl.Code(REGULAR.sample(1000, rng=1), punctured=range(100))
    for source in code, tl.Protograph([[3, 3]], {0: 0.1, 1: 0.1}):
        for threshold in tl.bp_threshold, tl.map_threshold:
            assert threshold(source) == pytest.approx((threshold(REGULAR) - 0.1) / 0.9, abs=1e-6)
        left, expected = (
            model_of(source).evolution.remainder(0.4),
            tl.residual_ensemble(REGULAR, 0.46),
        )
        assert left.variables == pytest.approx(expected.variables)
        assert left.pairs / left.variables == pytest.approx(expected.pairs_per_variable)
        assert not tl.map_threshold_is_exact(source)


def test_a_shortened_variable_is_as_good_as_none():
    assert tl.bp_threshold(tl.Protograph([[3, 3, 2]], shortened=[2])) == pytest.approx(
        0.42944, 1e-5
    )


def test_a_floor_too_low_to_see_is_still_a_floor():
    assert tl.bp_threshold(tl.Protograph(np.column_stack([np.eye(30), np.ones(30)]))) == 0


def test_what_bp_leaves_is_what_it_leaves_of_a_long_code():
    code = tl.standard_code("ccsds-ar4ja-16384-1/2")
    received = tl.erase(code.random_codewords(8, rng=1), 0.47, rng=2, code=code)
    left = (tl.decode(code, received, "bp").word < 0).mean()
    assert model_of(code).evolution.remainder(0.47).variables == pytest.approx(left, rel=0.02)


def test_a_threshold_that_is_not_pinned_down_says_so(monkeypatch):
    monkeypatch.setattr(protograph_evolution, "_WORK", 10**5)
    with pytest.warns(UserWarning, match=r"from 0.48\d+ to 0.4[89]"):
        tl.bp_threshold(tl.Protograph.coupled(3, 6, 17))


def test_a_result_for_random_codes_does_not_pass_for_that_of_a_lift():
    with pytest.warns(UserWarning, match="random codes of its degrees"):
        tl.stability_bound(tl.standard_code("wifi-648-1/2"))
