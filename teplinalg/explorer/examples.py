"""The examples with which the page opens."""

from ..algebra.methods import Method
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


def examples(first: Method = "tep") -> list[Problem]:
    """The first has the given method, and the others TEP."""
    return [
        problem_of(
            list(map(parse_word, rows.split())), word, title, "tep" if index else first, note
        )
        for index, (title, (rows, word, note)) in enumerate(EXAMPLES.items())
    ]
