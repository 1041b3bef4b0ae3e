"""The examples of the README and of docs/: each page runs from the top, in an empty folder."""

import doctest
import inspect
import os
import re
import shlex
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest
from released.interface import NAMESPACES

import teplinalg as tl

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(pycon|console)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples(page, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for kind, text in blocks(page):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
            continue
        for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            if line.startswith("teplinalg ") and not re.search("[|<>&;]", line):  # needs no shell
                status, out, errors = command(*shlex.split(line)[1:])
                assert status == 0, errors
                out += errors
            else:
                out = subprocess.check_output(line, shell=True, stderr=subprocess.STDOUT, text=True)
            assert doctest.OutputChecker().check_output(expected, out, FLAGS), out


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_page_is_in_the_contents():
    contents = (ROOT / "docs/README.md").read_text("utf-8")
    pages = [*ROOT.glob("docs/[a-z]*.md"), *ROOT.glob("notebooks/*.ipynb")]
    assert [page.name for page in pages if f"{page.name})" not in contents] == []


def test_the_reference_has_each_public_name_with_the_first_line_of_its_docstring():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    rows = dict(re.findall(r"^\| `([\w.]+)` \| (.*) \|$", text, re.M))
    names = {
        f"{module}.{name}".removeprefix("teplinalg.")
        for module in NAMESPACES
        for name in import_module(module).__all__
    }
    assert set(rows) == names - {"__version__"}
    del rows["ERASED"]  # a number has no docstring
    docstrings = {name: inspect.getdoc(attrgetter(name)(tl)).replace("``", "`") for name in rows}
    assert rows == {name: docstring.splitlines()[0] for name, docstring in docstrings.items()}


def test_every_public_name_is_on_a_page():
    text = "".join(page.read_text("utf-8") for page in PAGES if page.name != "api.md")
    assert [name for name in tl.__all__ if not re.search(rf"(`|tl\.){name}\b", text)] == []


def test_the_citation_has_the_version():
    assert f"\nversion: {tl.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
