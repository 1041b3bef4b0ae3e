import pickle
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from faulty_decoders import eliminating, flooding, merging, peeling, remembering
from hypothesis import assume
from oracles import recovered_by_sets

import teplinalg as tl
from teplinalg import strategies
from teplinalg.verification import any_code, explanation, one_code, run
from teplinalg.verification.trial import Promise, Trial

# With the checks, the bits and the erasures of the smallest problem, where they name the cause.
BUGS = [
    (flooding, "works in place", (1, 1, 1)),
    (flooding, "assumes the zero word", (1, 2, 1)),
    (flooding, "skips the last check", (2, 1, 1)),
    (flooding, "zero for a bit in no check", (1, 1, 1)),
    (flooding, "divides by the erasures", (1, 1, 0)),
    (flooding, "adds the values of two checks", (2, 2, 1)),
    (flooding, "drops the tail of a byte", (1, 9, 1)),
    (flooding, "16 bits a check", (1, 17, 1)),
    (flooding, "rows in 32 bits", (1, 33, 1)),
    (flooding, "rows in 64 bits", (1, 65, 1)),
    (flooding, "columns in 128 bits", (129, 1, 1)),
    (flooding, "sum saturates", None),
    (flooding, "degree in uint8", (1, 257, 257)),
    (flooding, "votes in uint8", (256, 1, 1)),
    (flooding, "bit index in uint8", (1, 257, 1)),
    (flooding, "bit index in int16", (1, 32769, 1)),
    (flooding, "bit index in uint16", (1, 65537, 1)),
    (flooding, "check index in int16", None),
    (flooding, "edge index in uint16", None),
    (flooding, "cap 5", (6, 6, 6)),
    (flooding, "cap 20", (21, 21, 21)),
    (flooding, "cap 50", (51, 51, 51)),
    (flooding, "rounds up to half the checks", None),
    (peeling, "trusts its queue", (2, 1, 1)),
    (peeling, "32 checks a bit", None),
    (peeling, "degree saturates at 255", None),
    (merging, "a merge loses its parity", None),
    (merging, "a merge does not cancel", (2, 3, 3)),
    (merging, "100 merges at most", None),
    (eliminating, "64 erasures at most", None),
    (eliminating, "too few rows", None),
    (eliminating, "a core of 128", None),
    (eliminating, "no back substitution", None),
    (eliminating, "free bits are zero", (1, 2, 2)),
    (eliminating, "all or nothing", (1, 2, 2)),
]
LEVELS = {flooding: "bp", peeling: "bp", merging: "tep", eliminating: "ml"}
CODE = tl.Code(tl.standard_code("wifi-648-1/2"), punctured=range(640, 648), shortened=range(5))


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """No test depends on the speed of the machine: each problem takes a millisecond."""
    seconds, real = [0.0], Trial.fault

    def fault(trial, case):
        seconds[0] += 0.001
        return real(trial, case)

    monkeypatch.setattr(Trial, "fault", fault)
    monkeypatch.setattr(run, "now", lambda: seconds[0])
    monkeypatch.setattr("teplinalg._runtime.interrupts.now", lambda: seconds[0])
    return seconds


def violation(decoder, *arguments, **options):
    with pytest.raises(tl.ContractViolation) as caught:
        tl.verify_decoder(decoder, *arguments, **options)
    return caught.value


@pytest.mark.parametrize(("decoder", "bug", "smallest"), BUGS, ids=[bug[1] for bug in BUGS])
def test_each_bug_is_caught_and_shrunk_to_its_cause(decoder, bug, smallest, monkeypatch):
    if smallest is None:  # a small share of the time, which the shrinking would fill
        monkeypatch.setattr(run, "shrink", lambda *arguments: None)
    found = violation(partial(decoder, bug=bug), at_least=LEVELS[decoder])
    H, sent, y = found.problem.H, found.problem.sent, found.problem.received
    assert smallest in (None, (*H.shape, (y < 0).sum()))
    assert not (H @ sent.astype(int) % 2).any()
    assert "earlier calls" not in str(found)
    exec(found.repeat, names := {"decoder": lambda *given: given, "print": id})
    assert (np.array_equal(names["H"], H), np.array_equal(names["y"], y)) == (True, True)


def test_a_weaker_decoder_does_not_pass_for_a_stronger_one():
    for decoder, method in (flooding, "tep"), (merging, "ml"), (merging, "tep+1"):
        assert f"but {method} recovers it" in violation(decoder, at_least=method).reason


@pytest.mark.parametrize(
    "bug", ["by shape", "by ones", "for ever", "by word", "by pattern", "never clears a buffer"]
)
def test_a_decoder_with_a_memory_is_named_as_that_and_its_calls_can_be_repeated(bug):
    found, answers = violation(remembering(bug)), []
    assert "The result depends on earlier calls" in str(found)
    exec(found.repeat, {"decoder": remembering(bug), "print": answers.append})
    assert answers[-1].tolist() != flooding(found.problem.H, found.problem.received).tolist()


@pytest.mark.parametrize(
    ("failing", "evidence"),
    [
        ({30}, "passes in the next call"),
        ({30, 31, 32}, "the problem before it passed, and fails now"),
        ({30, 31}, "passes after another one"),
        ({6}, "the same problem passed before"),
    ],
)
def test_a_fault_that_comes_and_goes(failing, evidence):
    calls = iter(range(1, 10**6))
    found = violation(lambda H, y: None if next(calls) in failing else flooding(H, y))
    assert evidence in str(found)


def test_the_library_passes_everything_and_the_cases_are_what_they_claim():
    seen = []

    def decoder(H, y):
        assert (H.dtype, y.dtype, H.size < 2**24) == (np.uint8, np.int8, True)
        found = tl.decode(code := tl.Code(H), y, "ml")
        seen.append(
            (*H.shape, (y < 0).sum(), H.sum(0).max(), H.sum(1).max(), (found.word == 1).any())
        )
        seen[-1] += tuple(tl.decode(code, y, method).success for method in ("bp", "tep", "ml"))
        return found

    report = tl.verify_decoder(decoder, at_least="ml", time_limit=None)
    *sizes, has_ones, bp, tep, ml = np.transpose(seen)
    edges = {2**power + step for power in (3, 4, 5, 6, 7, 8, 15, 16) for step in (-1, 0, 1)}
    assert [edges - set(size) for size in sizes] == [
        set(),
        set(),
        {e for e in edges if e > 300},
        set(),
        set(),
    ]
    assert has_ones.mean() > 0.75
    assert min(sizes[2][tep > bp].max(), sizes[2][ml > tep].max()) > 256
    assert (report.not_tried, report.skipped, report.problems) == ((), 0, len(seen))
    assert report.largest == dict(
        zip(["checks", "bits", "erasures"], map(max, sizes), strict=False)
    )
    assert repr(report) == f"Verification(ml, problems={len(seen)}, skipped=0, complete=True)"
    assert "Not tried" not in str(report)


@pytest.mark.parametrize("decoder", LEVELS)
def test_a_right_decoder_in_plain_python_passes_for_as_long_as_it_is_given(decoder):
    for seed in 1, 2:
        report = tl.verify_decoder(decoder, at_least=LEVELS[decoder], time_limit=0.4, seed=seed)
        assert "long chains" in report.not_tried
        assert "Not tried in full, for lack of time: " in str(report)


def test_no_call_begins_after_the_time_limit_also_while_shrinking(clock):

    def slow(H, y, bug=None):
        assert clock[0] <= 20.001
        clock[0] += 1
        return flooding(H, y, bug)

    assert 15 < tl.verify_decoder(slow, time_limit=20).problems <= 21
    clock[0] = 0
    found = violation(partial(slow, bug="drops the tail of a byte"), time_limit=6)
    assert ("The time ended before" in str(found), int(clock[0])) == (True, 6)


def test_a_violation_shows_what_came_what_was_right_and_why():
    found = violation(partial(flooding, bug="cap 2"))
    H, y = found.problem.H, found.problem.received
    bit = int(np.argmin(flooding(H, y, "cap 2")))
    lines = str(found).splitlines()
    assert lines[0] == f"bit {bit} is erased, but bp recovers it"
    assert lines[1] == "The problem has 3 checks, 3 bits, 5 ones and 3 erasures."
    assert lines[2:5] == [f"    check {i}  {''.join(map(str, row))}" for i, row in enumerate(H)]
    came = "000"[:bit] + "?" + "000"[bit + 1 :]
    assert [line.split() for line in lines[5:9]] == [
        ["sent", "000"],
        ["received", "???"],
        ["right", "000"],
        ["came", came],
    ]
    assert lines[9].index("^") == lines[8].index("?")
    check = int(H[:, bit].argmax())
    assert (
        lines[10]
        == f"Check {check} gives x{bit} = x{np.setdiff1d(H[check].nonzero(), bit)[0]} = 0."
    )
    assert str(pickle.loads(pickle.dumps(found))) == str(found)
    assert "The sum of the checks 0, 1 gives x" in str(violation(flooding, at_least="tep"))
    assert "No sum of checks gives that bit" in str(
        violation(partial(eliminating, bug="free bits are zero"))
    )
    assert "That bit was received" in str(violation(lambda H, y: 0 * y - 1))


def test_a_large_problem_is_shown_in_part_and_written_short():
    found = violation(partial(flooding, bug="degree in uint8"))
    assert "H[[*[0] * 257], [*range(0, 257)]] = 1" in str(found)
    assert "Bits 0 to 71:" in str(found)
    numbers = [1, 1, 2, 3, 4, 5, 6, 9, 9, 9, 9, 9, 4]
    assert explanation._listed(np.array(numbers)) == "[1, 1, *range(2, 7), *[9] * 5, 4]"


def test_assume_and_accepts_skip_a_problem_also_while_shrinking():
    def small(H, y):
        assume(len(y) <= 32)
        return flooding(H, y, "rows in 32 bits")

    report = tl.verify_decoder(small, time_limit=0.5)
    assert (report.skipped > 0, report.largest["bits"] <= 32) == (True, True)
    assert violation(lambda H, y: y, accepts=lambda H: H.shape[0] >= 3).problem.H.shape == (3, 1)
    with pytest.raises(ValueError, match="no problem was tried, since accepts or assume"):
        tl.verify_decoder(flooding, accepts=lambda H: False, time_limit=1)


def test_the_quick_check_also_skips_on_assume_and_names_a_memory():
    strategies.check_decoder(
        lambda H, y: assume(len(y) < 9) and flooding(H, y, "drops the tail of a byte"),
        max_examples=20,
    )
    calls = iter(range(10**6))
    with pytest.raises(tl.ContractViolation, match="depends on earlier calls"):
        strategies.check_decoder(lambda H, y: None if next(calls) == 3 else flooding(H, y))


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
def test_a_fixed_code_keeps_its_unsent_bits_and_tells_the_methods_apart(method):
    def decoder(y):
        assert (y[640:].tolist(), y[:5].tolist()) == ([-1] * 8, [0] * 5)
        return tl.decode(CODE, y, method)

    assert tl.verify_decoder(decoder, CODE, method).not_tried == ()
    if stronger := {"bp": "tep", "tep": "ml"}.get(method):
        y = violation(decoder, CODE, stronger).problem.received
        assert (tl.decode(CODE, y, stronger).word != decoder(y).word).any()


@pytest.mark.parametrize("seed", range(6))
def test_on_a_fixed_code_one_missing_check_and_one_missing_edge_are_found(seed, monkeypatch):
    monkeypatch.setattr(run, "shrink", lambda *arguments: None)
    H, check = CODE.H.toarray(), 323 - 60 * seed
    H[check, H[check].nonzero()[0][-2] if seed % 2 else slice(None)] = 0
    assert violation(partial(flooding, H), CODE).reason.startswith("bit")


def test_iterations_lower_the_promise_to_exactly_that_many_rounds():
    H, options = CODE.H.toarray(), {"time_limit": 0.5}
    assert (
        "but bp recovers it"
        in violation(partial(flooding, H, bug="cap 50"), CODE, time_limit=0.2).reason
    )
    assert (
        tl.verify_decoder(partial(flooding, bug="cap 3"), iterations=3, **options).promise
        == "bp in 3 rounds"
    )
    assert "but bp in 4 rounds" in violation(partial(flooding, bug="cap 3"), iterations=4).reason
    case = next(one_code._slowest(CODE, np.random.default_rng(1)))
    assert np.array_equal(Promise("ml", 7).word(case), flooding(H, case.received, "cap 7"))
    assert recovered_by_sets(H, case.received, 1).all()


def test_llrs_and_hard_decisions():
    code = tl.hamming_code(4)

    def soft(y):
        assert set(y) <= {20.0, -20.0, 0.0}
        return tl.decode_soft(code, y, "bp", early_stop=False)

    for outputs in "llr", "bits":
        assert tl.verify_decoder(soft, code, inputs="llr", outputs=outputs).problems > 100
    tl.verify_decoder(lambda y: soft(y).llr < 0, code, inputs="llr", outputs="hard")
    tl.verify_decoder(lambda y: y, code, None)
    for decoder, outputs, reason in [
        (lambda y: soft(y).llr < 0, "bits", "is wrong|is a guess"),
        (lambda y: y < 0, "hard", "is wrong"),
        (lambda y: -soft(y).llr, "llr", "is wrong"),
        (lambda y: soft(y).word, "hard", "a hard decision is 0 or 1"),
        (lambda y: y * np.nan, "llr", "15 numbers, got a NaN"),
        (lambda y: y[1:], "llr", r"got shape \(14,\)"),
        (lambda y: y, "bits", "decoded word may hold only"),
        (lambda y: SimpleNamespace(word=soft(y).word, success=True), "bits", "flag success"),
        (lambda y: SimpleNamespace(word=soft(y).word, consistent=False), "bits", "flag consistent"),
    ]:
        with pytest.raises(tl.ContractViolation, match=reason) as caught:
            tl.verify_decoder(decoder, code, inputs="llr", outputs=outputs)
        assert "y = 20.0 * np.array([1, -1, 0])[y]\nprint(decoder(y))" in caught.value.repeat


def test_the_largest_standard_code_after_storing(tmp_path):
    tl.write_matrix(tmp_path / "code.npz", tl.nr_code(8000, 12_000))
    code = tl.read_code(tmp_path / "code.npz")
    assert tl.verify_decoder(partial(tl.decode, code), code, time_limit=0.03).problems > 20
    found = violation(lambda y: y, code, time_limit=0.01)
    assert repr(found.problem).startswith("Problem(checks=17664, bits=26112, erased=")


def test_a_call_that_would_take_far_too_long_is_not_begun(clock, monkeypatch):
    plans = [plan for plan in any_code.plans() if plan.make is any_code._lines]
    monkeypatch.setattr(any_code, "plans", lambda: plans)

    def quadratic(H, y):
        clock[0] += 1e-7 * len(y) ** 2
        return flooding(H, y)

    report = tl.verify_decoder(quadratic)
    assert (report.largest["bits"], report.not_tried) == (
        4097,
        ("very long and very tall matrices",),
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"decoder": 3}, "decoder must be a function"),
        ({"accepts": True}, "accepts must be a function"),
        ({"code": "tep"}, "a method is at_least="),
        ({"code": [[1]], "accepts": bool}, "one fixed code"),
        ({"at_least": "map"}, "at_least must be one of"),
        ({"inputs": "hard"}, "inputs must be one of"),
        ({"outputs": "soft"}, "outputs must be one of"),
        ({"iterations": -1}, "iterations must be at least 0"),
        ({"time_limit": 0}, "time_limit must be above 0"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tl.verify_decoder(**{"decoder": flooding} | arguments)
