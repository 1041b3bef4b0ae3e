"""Messages with fields, warnings that point at the caller, and the progress bar."""

import _thread
import pickle
import queue
import sys
import warnings
from functools import partial

import pytest

import teplinalg as tl
from teplinalg._runtime.caller import warn_caller
from teplinalg._runtime.messages import Keyword, Message
from teplinalg._runtime.progress import progress_bar
from teplinalg._runtime.public_names import public_name

INNER = Message("pass ", Keyword("format", "rows"), " or ", Keyword("n"))


def flag(keyword):
    return f"--{keyword.name}" + ("" if keyword.value is None else f" {keyword.value}")


def test_a_message_reads_as_python_and_can_be_worded_otherwise():
    assert INNER == "pass format='rows' or n="
    assert INNER.worded(flag) == "pass --format rows or --n"
    assert str(Keyword("index_base", 0)) == "index_base=0"


@pytest.mark.parametrize("wrap", [lambda message: message, ValueError])
def test_keywords_survive_in_a_longer_message(wrap):
    outer = Message("line ", 3, ": ", wrap(INNER), ".")
    assert outer == "line 3: pass format='rows' or n=."
    assert outer.parts == ["line ", 3, ": ", *INNER.parts, "."]
    assert outer.worded(flag) == "line 3: pass --format rows or --n."


@pytest.mark.parametrize("error", [ValueError(), KeyError("n="), ValueError(INNER, 2)])
def test_any_other_error_is_plain_text(error):
    assert Message(error).worded(flag) == Message(error) == str(error)


def test_keywords_survive_the_way_from_another_process():
    (message,) = pickle.loads(pickle.dumps(ValueError(INNER))).args
    assert (message, message.worded(flag)) == (INNER, INNER.worded(flag))


def calling_from(module, function):
    """A function of that module, whose file has the same name, that calls `function`."""
    names = {"function": function} | ({"__name__": module} if module else {})
    return eval(compile("lambda: function()", module or "nameless", "eval"), names)


@pytest.mark.parametrize("depth", [0, 1, 3])
@pytest.mark.parametrize("user", ["script", "teplinalg_plugin", None])
def test_a_warning_points_at_the_nearest_line_outside_the_library(depth, user):
    call = partial(warn_caller, "mind this")
    for module in ["teplinalg.deep"] * depth + [user, "teplinalg.outer"]:
        call = calling_from(module, call)
    with pytest.warns(UserWarning, match="^mind this$") as caught:
        call()
    assert [warning.filename for warning in caught] == [user or "nameless"]


def test_without_such_a_line_it_points_at_the_outermost(monkeypatch):
    files = queue.Queue()
    monkeypatch.setattr(warnings, "showwarning", lambda text, kind, file, *_: files.put(file))
    warnings.simplefilter("always")
    _thread.start_new_thread(calling_from("teplinalg.thread", partial(warn_caller, "alone")), ())
    assert files.get(timeout=30) == "teplinalg.thread"


def test_a_hidden_bar_takes_any_call_and_needs_no_tqdm(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with progress_bar(10, "words", False) as bar:
        assert bar.update(3) is bar.set_postfix(errors=1) is None
    assert capsys.readouterr() == ("", "")


def test_a_shown_bar_counts_on_standard_error_and_is_wiped_at_the_end(capsys):
    with progress_bar(20_000, "words", True) as bar:
        bar.update(5000)
        bar.refresh()
    out, err = capsys.readouterr()
    assert out == ""
    assert "5.00k/20.0k" in err
    assert " words/s" in err
    assert err.endswith(" \r")


def test_only_a_public_name_is_looked_up():
    assert public_name("Code") is tl.Code
    with pytest.raises(AttributeError, match=r"^'_runtime' is not a public name of teplinalg$"):
        public_name("_runtime")
