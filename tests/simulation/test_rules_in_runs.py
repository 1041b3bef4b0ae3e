"""Each kind of rule with unsent bits, bursts, workers and stored runs."""

import pickle
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from fresh_process import python
from sample_rules import CODE, Gambling, Literal, Triples

import teplinalg as tl
from teplinalg.simulation.rule_digests import digest_of


def counts(rates):
    return [rate.counts for rate in rates]


@pytest.mark.parametrize("channel", [0.45, tl.GilbertElliott(0.4, 4)])
def test_a_subclass_counts_what_its_compiled_twin_does(channel):
    methods = ["bp+1", Literal(1, 1), "degree3", Triples(), "tep"]
    rates = tl.simulate(CODE, channel, methods, 40, rng=1)
    assert [rate.method for rate in rates] == ["bp+1", "Literal", "degree3", "Triples", "tep"]
    assert counts(rates[:4:2]) == counts(rates[1::2])
    assert rates[2].bit_errors < rates[4].bit_errors
    assert counts(tl.simulate(CODE, channel, "tep", 40, rng=1)) == counts(rates[4:])


class Pickling(ThreadPoolExecutor):
    """Takes its jobs as another process would."""

    def submit(self, *job):
        return super().submit(*pickle.loads(pickle.dumps(job)))


def test_an_ensemble_on_two_workers_and_on_an_executor():
    def run(**options):
        methods = {"tep+1": "tep+1", "mine": tl.Rule(3), "Triples": Triples()}
        ensemble = tl.Ensemble.regular(3, 6)
        return tl.simulate(ensemble, 0.45, methods, 70, 1, n=20, frames_per_code=1, **options)

    alone = run()
    assert alone[1].counts == alone[2].counts
    assert run(workers=2) == run(executor=Pickling(1)) == alone


def test_a_wrong_bit_is_reported_and_never_a_success():
    with pytest.warns(UserWarning, match=r"at 1, the rule 'Gambling' set a wrong bit in \d+ of 60"):
        (rate,) = tl.simulate([[1, 1]], 1, Gambling(), 60, rng=1, min_residual=2)
    assert 20 < rate.errors < 40
    with pytest.warns(UserWarning, match="wrong bit") as caught:
        (rate,) = tl.simulate([[1, 0]], 1, Gambling(), 60, rng=1, min_residual=2)
    assert f"in {rate.errors} of 60" in str(caught[0].message)


def test_a_stored_run_resumes_with_its_rule_and_with_no_other(tmp_path):
    def run(rule, frames, name="a.csv", rng=1):
        return tl.simulate(CODE, 0.4, ["tep+1", rule], frames, rng, path=tmp_path / name)

    run(Triples(), 10)
    whole = run(Triples(), 30)
    assert whole == tl.read_results(tmp_path / "a.csv") == run(Triples(), 30, "b.csv")
    other, before = type("Triples", (Literal,), {})(), (tmp_path / "a.csv").read_bytes()
    for rule in other, Triples(guesses=1):
        with pytest.raises(ValueError, match="holds counts of another rule named 'Triples'"):
            run(rule, 40, rng=2)
    with pytest.raises(ValueError, match=r"another rule named 'tep\+1'"):
        tl.simulate(CODE, 0.4, {"tep+1": tl.decode}, 1, path=tmp_path / "a.csv")
    theirs = run(other, 5, "c.csv", rng=2)
    with pytest.raises(ValueError, match="another rule named 'Triples'"):
        tl.merge_results(tmp_path / "a.csv", tmp_path / "c.csv")
    with pytest.raises(ValueError, match="two different rules named 'Triples'"):
        whole[1] + theirs[1]
    assert (tmp_path / "a.csv").read_bytes() == before


SOURCE = """
import functools
import numpy as np
import teplinalg as tl
import helpers

LIMIT, NAMES = 3, {"a", "b", "c"}

@functools.cache
def degree(extra=0):
    return LIMIT + extra + len(NAMES) * helpers.zero()

def made(share):
    class Greedy(tl.Rule):
        starts_after = "tep"
        weights = np.array([1, 2])

        def __init__(self):
            self.pick, self.sizes = functools.partial(sorted, key=str), {"x": [4]}

        @property
        def degree(self):
            return degree() * share

        def available(self, state):
            return [step for step in self.pick(state.available(self.degree)) if step != 7]

    return Greedy

Greedy = made(1)
"""


@pytest.fixture
def rules(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "helpers", raising=False)
    (tmp_path / "helpers.py").write_text("def zero():\n    return 0\n")
    (path := tmp_path / "My rules.py").write_text(SOURCE)
    return path


def test_each_change_of_a_rule_changes_its_digest_and_a_new_process_does_not(rules):
    def digest(source):
        rules.write_text(source)
        return digest_of(runpy.run_path(rules)["Greedy"]())

    edits = [
        "= 3,|= 4,",
        '"c"|"d"',
        "extra=0|extra=1",
        "made(1)|made(2)",
        "[1, 2]|[1, 3]",
        "[4]|[5]",
    ]
    edits += ["key=str|key=repr", "() * share|() + share", "!= 7|!= 8", '= "tep"|= "bp"']
    found = [digest(SOURCE.replace(*edit.split("|"))) for edit in edits] + [digest(SOURCE)]
    assert len(set(found)) == len(found)
    assert (
        digest("# a comment\n" + SOURCE)
        == found[-1]
        == python(
            f"sys.path.append({str(rules.parent)!r}); import runpy;"
            "from teplinalg.simulation.rule_digests import digest_of;"
            f"print(digest_of(runpy.run_path({str(rules)!r})['Greedy']()))"
        )
    )
    sys.modules["helpers"].zero = lambda: 1
    assert digest(SOURCE) != found[-1]


def test_a_digest_sees_inner_functions_and_bound_methods_but_not_which_tuples_are_shared():
    def digest(source, **names):
        exec(source, names)
        rule = Literal()
        rule.helper = names["helper"]
        return digest_of(rule)

    inner = "def helper(): return lambda: LIMIT"
    assert digest(inner, LIMIT=1) != digest(inner, LIMIT=2)
    bound = "class A:\n def f(self): return {}\nhelper = A().f"
    assert digest(bound.format(1), __name__="mine") != digest(bound.format(2), __name__="mine")
    assert digest("helper = [(1, a)] * 2", a=2) == digest("helper = [(1, a), (1, a)]", a=2)


def test_a_run_on_few_codes_says_why_its_interval_is_wide(command):
    few, enough = (
        repr(
            tl.simulate(
                tl.Ensemble.regular(3, 6), 0.4, frames=200, rng=1, n=60, frames_per_code=each
            )
        )
        for each in (None, 20)
    )
    assert "only 2 were drawn: lower frames_per_code" in few
    assert "drawn" not in enough
    err = command("simulate", "3,6", "--n", 60, "--epsilon", 0.4, "--frames", 200)[2]
    assert "lower --frames-per-code or raise --frames" in err
