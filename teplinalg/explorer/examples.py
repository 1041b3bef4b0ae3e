"""The examples and the challenges in the page's menu."""

from functools import cache

from ..algebra.methods import Method, as_method
from ..gf2.words import parse_word
from .problems import Problem, problem_of

EXAMPLES = {
    "BP is stuck, and TEP succeeds": (
        "0001111 0110011 1010101",
        "10?1?1?",
        "No check has just one erased bit, so BP cannot start. Check 0 has two, and TEP merges "
        "them. Switch between the decoders to compare.",
    ),
    "Fork: no common bit": (
        "10010 01101",
        "???10",
        "A fork is a choice between two checks. These two share no erased bit, so neither step "
        "disturbs the other. Try both orders.",
    ),
    "Fork: the same bits": (
        "1110 1101",
        "??11",
        "Both checks say the same. Whichever you use leaves the other one empty.",
    ),
    "Fork: a known bit that a merge keeps": (
        "110 011",
        "??1",
        "Check 1 gives x1, and check 0 ties x0 to x1. Use check 1 first, and check 0 is no longer "
        "a merge. Yet both orders end alike.",
    ),
    "Fork: a known bit that a merge removes": (
        "110 101",
        "??1",
        "Both checks want to remove x0. After either step, the other check speaks of x1 alone.",
    ),
    "Fork: two merges keep the same bit": (
        "1010 0111",
        "???1",
        "Both merges add a column to column 2, and the order of a sum does not matter.",
    ),
    "Fork: two merges remove the same bit": (
        "1100 1011",
        "???1",
        "Both checks want to remove x0. After either merge, the other check ties x1 to x2.",
    ),
    "Fork: a chain of two merges": (
        "1100 0111",
        "???1",
        "Check 1 removes x1, which check 0 wants to keep. Watch check 0 move on to x2.",
    ),
    "TEP is stuck, and ML succeeds": (
        "11101000 11010100 10110010 01110001",
        "????1000",
        "Every check has three erased bits, so TEP cannot start. Switch to ML, which uses checks "
        "of any degree.",
    ),
}
"""For each title: the rows of H, the received word, and what to look for."""

BEYOND_TEP = {
    "Degree three: a fork that never closes": (
        "degree3",
        "11100 10011",
        "?????",
        "Either check can be used, and then the other has four bits, which is too many. Try both "
        "orders, and see them end differently.",
    ),
    "Degree three: only one order finds a bit": (
        "degree3",
        "110111 001101 101010",
        "??????",
        "One order finds x1, and another gets stuck without it. With BP, TEP or ML that cannot "
        "happen.",
    ),
    "A guess gets TEP going": (
        "tep+1",
        *EXAMPLES["TEP is stuck, and ML succeeds"][:2],
        "A guess makes a bit a symbol, which is carried along like a known bit. In the end a "
        "check gives its value.",
    ),
}
"""As `EXAMPLES`, after the decoder that each opens with."""

_HOW = "Click a bit of the graph to erase it. Dotted lines join the other bits to their checks."
_TEN_BITS = "1101011000 0111010100 1000101001 0011000011 1110100000 0000000111", "1001100110"

CHALLENGES = {
    "Challenge: BP fails, TEP succeeds": (*_TEN_BITS, "bp", "tep"),
    "Challenge: TEP fails, ML succeeds": (
        EXAMPLES["TEP is stuck, and ML succeeds"][0],
        "11101000",
        "tep",
        "ml",
    ),
    "Challenge: even ML fails": (*_TEN_BITS, "ml", None),
}
"""The rows of H, a codeword, the decoder that must fail, and the one that must succeed."""


def examples(first: Method = "tep") -> list[Problem]:
    """The first has the given method."""
    title, example = next(iter(EXAMPLES.items()))
    return [_example(title, first, *example), *_built_in()[1:]]


@cache
def _built_in() -> list[Problem]:
    problems = [_example(title, "tep", *example) for title, example in EXAMPLES.items()]
    problems += [_example(title, *example) for title, example in BEYOND_TEP.items()]
    for title, (rows, word, fails, succeeds) in CHALLENGES.items():
        goal = f"{fails.upper()} fails" + (f" and {succeeds.upper()} succeeds" if succeeds else "")
        note = f"Erase the fewest bits so that {goal}. {_HOW}"
        problems.append(_example(title, fails, rows, word, note))
        problems[-1]["challenge"] = {"fails": fails, "succeeds": succeeds}
    return problems


def _example(title: str, method: Method, rows: str, word: str, note: str) -> Problem:
    return problem_of(list(map(parse_word, rows.split())), word, title, as_method(method), note)
