"""Results go into pandas in one call."""

import dataclasses

import pandas as pd

import teplinalg as tl

REGULAR = tl.Ensemble.regular(3, 6)


def test_error_rates():
    rates = tl.simulate(tl.hamming_code(3), [0.3, 0.4], frames=100, rng=1)
    table = pd.DataFrame(rates)
    assert list(table)[:5] == ["method", "parameter", "frames", "errors", "word_error_rate"]
    assert table.word_error_rate.tolist() == [rate.errors / rate.frames for rate in rates]
    assert list(zip(table.low, table.high, strict=True)) == [rate.interval for rate in rates]
    assert dataclasses.replace(rates[0], counts=rates[1].counts).errors == rates[1].errors


def test_the_tables_of_the_proof():
    table = tl.commutation_table()
    assert pd.DataFrame(table).commutes.tolist() == [case.commutator == "0" for case in table]
    assert pd.DataFrame(tl.prove_confluence(1)).checks.tolist() == [((0,), (0,)), ((0,), (1,))]


def test_the_results_of_analysis():
    path, urn = tl.evolve(REGULAR, 0.4, method="bp"), tl.urn_model(REGULAR, 10, rng=1)
    assert pd.DataFrame(path).r1.tolist() == path.r1.tolist()
    assert pd.DataFrame(urn).l_avg.tolist() == urn.l_avg.tolist()
    assert pd.DataFrame(tl.critical_points(REGULAR)).epsilon.tolist() == [tl.bp_threshold(REGULAR)]
