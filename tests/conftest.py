import csv
import gc
import io
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from teplinalg.cli import main

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
_PHASES = [phase for phase in Phase if phase != Phase.explain]  # it traces each line that runs
settings.register_profile("quick", max_examples=100, derandomize=True, phases=_PHASES, **_COMMON)
settings.register_profile("thorough", max_examples=3000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# numba and sympy keep many objects alive, which the collector would visit again and again.
gc.set_threshold(20_000)

_ORDER = (
    # One worker compiles nearly every kernel for these examples,
    "tests/test_docstrings.py",
    # while the other runs what needs hardly any. So few kernels are compiled twice.
    "tests/test_site.py",
    "tests/analysis/symbolic/",
    "tests/algebra/",
    "tests/formats/",
    "tests/strategies/",
    "tests/proof/",
    "tests/explorer/",
    # The long files follow, so that the workers end together on short ones.
    "tests/test_notebooks.py",
    "tests/test_docs.py",
    "tests/analysis/",
    "tests/simulation/",
    "tests/cli/",
    "tests/decoding/",
    "",
)

_ONLY_IN_FULL = (
    "test_waterfall.py::test_it_gives_the_reference_rates[lam6-16384",
    "test_all_orders_agree_on_every_small_matrix[4]",
    "test_design_writes_a_matrix_that_does_what_it_says",
    "shrunk_to_its_cause[a core of 128]",
    "shrunk_to_its_cause[bit index in uint16]",
    "shrunk_to_its_cause[cap 50]",
)
"""The slowest cases of tests that also have quicker ones of the same kind."""


def pytest_collection_modifyitems(config, items):
    # test_docstrings.py runs the public examples more strictly, without the names of their module.
    strict = {
        _text(item.module.example_of(item.callspec.params["path"]))
        for item in items
        if getattr(item, "originalname", "") == "test_its_example_needs_nothing_but_its_own_imports"
    }
    items[:] = [
        item for item in items if not hasattr(item, "dtest") or _text(item.dtest) not in strict
    ]
    if os.environ.get("TEPLINALG_FULL") != "1":
        items[:] = [
            item for item in items if not any(name in item.nodeid for name in _ONLY_IN_FULL)
        ]
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: [*map(item.nodeid.startswith, _ORDER)].index(True))


def _text(test):
    return tuple((example.source, example.want) for example in test.examples)


def pytest_collection_finish():
    gc.collect()
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """Files hold time stamps, and every process of a run must give a test the same name."""
    return argname if isinstance(val, bytes) else None


def _listed(variable, manifest):
    folder = os.environ.get(variable)
    if not folder:
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"{variable} is not set"))]
    with open(Path(folder, manifest), newline="", encoding="utf-8") as file:
        entries = [
            {**row, "path": Path(folder, row["file"])}
            for row in csv.DictReader(file, delimiter="\t")
        ]
    for entry in entries:
        hints = (hint.split("=") for hint in entry["hints"].replace(";", " ").split())
        entry["hints"] = {
            name: int(value) if value.isdecimal() else value == "True" or value
            for name, value in hints
        }
    return [pytest.param(entry, id=entry["file"]) for entry in entries]


@pytest.fixture(params=_listed("TEPLINALG_MATRICES", "MANIFEST.tsv"))
def published(request):
    """One line of the manifest of published matrices."""
    return request.param


@pytest.fixture(
    params=[
        entry
        for kind in ("INPUTS", "MORE_INPUTS")
        for entry in _listed(f"TEPLINALG_{kind}", "EXPECTED.tsv")
    ]
)
def sample(request):
    """One line of the manifest of files in the layouts that people use."""
    return request.param


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    installed = filter(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (name := os.environ.get("TEPLINALG_BROWSER") or next(installed, None)):
        pytest.skip("found no Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which(name) or name, args=["--disable-gpu"]
        )


@pytest.fixture(scope="module")
def tab(browser):
    """One page for all tests, since each new one starts a process. It comes with its faults."""
    page, faults = browser.new_page(reduced_motion="reduce"), []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda fault: faults.append(fault))
    page.on("request", lambda request: faults.append(request.url))
    return page, faults


@pytest.fixture
def show(tab, tmp_path):
    """Opens an explorer. The test fails if its page logs anything, or asks for another file."""
    (page, faults), path = tab, tmp_path / "p.html"
    faults.clear()

    def open_page(explorer, fragment=""):
        explorer.save(path)
        page.set_viewport_size({"width": 1280, "height": 720})
        page.emulate_media(color_scheme="light")
        if page.url.startswith(path.as_uri()):  # or only the fragment would change
            page.goto("about:blank")
        page.goto(path.as_uri() + fragment)
        return page

    yield open_page
    assert {str(fault).partition("#")[0] for fault in faults} == {path.as_uri()}


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file whose name says nothing, and returns its path."""

    def save(content, name="matrix"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs the command line, and returns its status, output and errors."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
