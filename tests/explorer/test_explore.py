import json
import re
import sys

import numpy as np
import pytest
from scipy.sparse import block_diag

import teplinalg as tl
from teplinalg.explorer import bundle


def test_a_notebook_gets_the_widget_or_the_install_command(monkeypatch):
    page = tl.explore()
    assert "application/vnd.jupyter.widget-view+json" in page._repr_mimebundle_()[0]
    monkeypatch.delitem(sys.modules, "teplinalg.explorer.widget")
    monkeypatch.setitem(sys.modules, "anywidget", None)
    assert "teplinalg[explorer]" in page._repr_mimebundle_()["text/plain"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((tl.tanner_code(), "?" * 155), "too large to draw.*BP leaves 155 bits"),
        ((tl.repetition_code(99), "1" + "?" * 98), "BP leaves nothing"),
        (([[1, 1]], "?"), "2"),
        ((None, "?1"), "both a code and a received word"),
        (([[1, 1]],), "both a code and a received word"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.explore(*arguments)


def test_the_command_takes_a_word_a_file_or_neither(command, saved, tmp_path):
    def first(*arguments):
        assert command("explore", *arguments, "-o", tmp_path / "p.html")[0] == 0
        return json.loads((tmp_path / "p.html").read_text().split('"main"), ')[1].split(");\n")[0])[
            0
        ]

    tl.write_matrix(H := tmp_path / "H.alist", tl.hamming_code(3))
    assert first(H, "10?1?1?") == first(H, saved("1,0,-1,1,-1,1,-1\n"))
    assert (first(H, "10?1?1?")["word"], first(H)["title"]) == ("10?1?1?", "H.alist")
    assert 0 < first("wifi-648-1/2")["word"].count("?") < 20
    assert first()["title"].startswith("BP is stuck")
    assert "several" in command("explore", H, saved("10?1?1?\n" * 2))[2]
    assert ".html" in command("explore", H, "-o", H)[2]


def test_a_syndrome_reaches_the_residual_of_a_long_code():
    rng, code = np.random.default_rng(1), tl.Code(block_diag([np.eye(70), tl.hamming_code(3).H]))
    sent = rng.integers(0, 2, 77)
    y = np.where([1] * 70 + [0, 0, 1, 0, 1, 0, 1], -1, sent)
    shown = tl.explore(code, y, syndrome=code.syndrome(sent)).shown()
    assert shown.variables.tolist() == [72, 74, 76]
    assert [word.tolist() for word in shown.state.solutions()] == [sent[[72, 74, 76]].tolist()]
    with pytest.raises(ValueError, match="both a code"):
        tl.explore(syndrome=[1])


def test_punctured_bits_are_erased_and_shortened_ones_known():
    code = tl.Code(tl.hamming_code(3).H, punctured=[6], shortened=[0])
    y = tl.erase(code.random_codewords(1, rng=1)[0], 0, rng=1, code=code)
    y[0] = tl.ERASED
    assert tl.explore(code, y).shown().y[[0, 6]].tolist() == [0, tl.ERASED]


def test_the_script_is_one_module_that_offers_a_notebook_only_its_default():
    text = bundle.script()
    assert re.findall(r"(?m)^(?:import|export) \w+(?: \w+)?", text) == [
        "export function mount",
        "export default",
    ]
    assert text.isascii()
    assert "</script" not in text
