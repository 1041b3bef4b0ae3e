"""What a release offered still works. Each JSON file here is the record of one release."""

import json
import pickle
from pathlib import Path

import interface
import pytest


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def accepts_the_same_calls(new, old):
    if old is None or new is None:
        return old is None
    by_position = [parameter for parameter in old if "KEYWORD_ONLY" not in parameter]
    added = set(new) - set(old)
    return (
        new[: len(by_position)] == by_position
        and set(old) <= set(new)
        and all("=" in parameter or "VAR_" in parameter for parameter in added)
    )


def test_every_name_takes_the_arguments_that_it_took(release):
    now = interface.names()
    assert [name for name in release["names"] if name not in now] == []
    old = release["names"].items()
    assert {
        name: now[name] for name, was in old if not accepts_the_same_calls(now[name], was)
    } == {}


def test_a_pickle_finds_its_classes_and_functions(release):
    now = interface.public_objects()
    for name, module in release["homes"].items():
        assert pickle.loads(f"c{module}\n{name.rpartition('.')[2]}\n.".encode()) is now[name]


def test_every_command_takes_the_flags_that_it_took(release):
    now = interface.flags()
    for flag, was in release["flags"].items():
        assert {**now[flag], "choices": None} == {**was, "choices": None}, flag
        assert not now[flag]["choices"] or set(was["choices"]) <= set(now[flag]["choices"]), flag
    commands = {flag.split()[0] for flag in release["flags"]}
    added = [flag for flag in now.keys() - release["flags"].keys() if flag.split()[0] in commands]
    assert [flag for flag in added if now[flag]["required"]] == []
