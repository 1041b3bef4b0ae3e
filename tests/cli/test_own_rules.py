"""Names of rules, and classes from a file, on the command line."""

import json
import sys

import numpy as np
import pytest

import teplinalg as tl


@pytest.fixture
def rules(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "beside", raising=False)
    (tmp_path / "beside.py").write_text("DEGREE = 3\n")
    (path := tmp_path / "My rules.py").write_text(
        "from beside import DEGREE\n"
        "from teplinalg import Rule\n"
        "class Greedy(Rule):\n"
        "    def available(self, state):\n"
        "        return state.available(DEGREE)\n"
    )
    return path


def test_the_command_line_takes_names_and_a_class_from_a_file(command, rules, tmp_path):
    tl.write_matrix(code := tmp_path / "H.alist", 1 - np.eye(4, dtype=int))
    own = f"{rules}:Greedy"
    status, out, _ = command(
        "simulate", code, "--epsilon", 1, "--frames", 3, "--method", f"TEP,{own}", "tep+1"
    )
    assert (status, [line.split()[1:4] for line in out.splitlines()[1:]]) == (
        0,
        [["tep", "3", "3"], ["Greedy", "3", "0"], ["tep+1", "3", "0"]],
    )
    status, out, err = command("decode", code, "--method", "tep+2", "--explain", stdin=b"????\n")
    assert ("x0 is a symbol" in out, err) == (
        True,
        "tep+2: 1 of 1 decoded, with 1 guesses a word\n",
    )
    found = json.loads(command("decode", code, "--method", own, "--json", stdin=b"????\n")[1])
    assert (found["method"], found["words"][0]["word"]) == ("Greedy", "0000")
    assert command("explore", code, "????", "--method", own, "-o", tmp_path / "a.html")[0] == 0
    for arguments, message in [
        (["decode", "--method", f"{rules}:Other"], "no Rule named Other; it has Greedy"),
        (["decode", "--method", rules], "needs a file and a class"),
        (["decode", "--method", "missing.py:Rule"], "missing.py: No such file"),
        (["decode", "--method", "tep+1", "--llr"], "tep+1 are for erasures"),
        (["simulate", "--method", "tep+1", "--trials", 2], "simulate measures any rule"),
        (["simulate", "--method", own, "--flip", 0.1], "a Rule decodes erasures"),
        (["simulate", "--method", "bp+1", "--flip", 0.1], "on the BSC, method must be one of"),
        (["predict", "--method", "degree3"], "simulate measures any rule"),
    ]:
        status, _, err = command(arguments[0], code, *arguments[1:])
        assert (status, message in err) == (2, True), err
    rules.write_text("1 / 0")
    assert "ZeroDivisionError" in command("decode", code, "--method", own)[2]
