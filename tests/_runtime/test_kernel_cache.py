"""The kernels on disk, and the two private names of numba that `jit` relies on."""

import os
import shutil
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import numba
import numpy as np
import pytest
from fresh_process import EXAMPLE, python
from numba.core.caching import FunctionCache, NullCache
from numba.core.dispatcher import Dispatcher

import teplinalg as tl
from teplinalg._runtime import jit

ROOT = Path(tl.__file__).parent

SOURCE = """from teplinalg._runtime.jit import kernel

@kernel
def double(number):
    return 2 * number
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Imports a kernel anew, so that it knows only what is on disk, as in a later process."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (path := tmp_path / "doubling.py").write_text(SOURCE)

    def load():
        spec = spec_from_file_location(path.stem, path)
        monkeypatch.setitem(sys.modules, path.stem, module := module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double

    return load


def origin(double):
    assert double(21) == 42
    assert len(double.signatures) == 1
    return "disk" if double.stats.cache_hits else "compiler"


def test_a_second_process_finds_the_kernels_on_disk():
    tl.decode([[1, 1]], [0, -1])
    hits = "; print(len(tl.decoding.kernels.merging.decode_tep.stats.cache_hits))"
    assert python(EXAMPLE.format("tep") + hits) == "[1 0 1 1 0 1 0]\n1"


def test_decoding_works_where_no_cache_can_be_written(tmp_path):
    copy = shutil.copytree(ROOT, tmp_path / ROOT.name, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in {path.parent for path in copy.rglob("*.py")}:
        (folder / "__pycache__").touch()  # a file in the way stops even the superuser
    blocked = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(copy / "__pycache__")
    )
    out = python("print(tl.__path__[0]); " + EXAMPLE.format("bp"), tmp_path, **blocked)
    assert out == f"{copy}\n[ 1  0 -1  1 -1  1 -1]"


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_that_is_cut_short_is_compiled_again_and_mended(fresh_kernel, tmp_path, suffix):
    assert origin(fresh_kernel()) == "compiler"
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:60])
    assert [origin(fresh_kernel()), origin(fresh_kernel())] == ["compiler", "disk"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
def test_a_cache_that_is_full_costs_only_the_compilation(fresh_kernel):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        origins = [origin(fresh_kernel()), origin(fresh_kernel())]
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert origins == ["compiler", "compiler"]


def test_an_edited_callee_in_another_file_renews_the_kernel(fresh_kernel, tmp_path, monkeypatch):
    caller = SOURCE.replace("2 * number", "factor() * number")
    (tmp_path / "doubling.py").write_text("from factors import factor\n" + caller)
    monkeypatch.syspath_prepend(tmp_path)
    for factor in 2, 30:
        callee = f"from teplinalg._runtime.jit import helper\nfactor = helper(lambda: {factor})\n"
        (tmp_path / "factors.py").write_text(callee)
        jit._fingerprint.cache_clear()
        try:
            assert fresh_kernel()(1) == factor
        finally:
            del sys.modules["factors"]


def test_numba_still_has_the_private_cache_that_is_wrapped(fresh_kernel):
    """If this fails, the library still works, but compiles in every process. Mend `jit.kernel`."""
    double = fresh_kernel()
    assert isinstance(double._cache, jit._ForgivingCache)
    assert isinstance(double._cache.load.__self__, FunctionCache)
    offered = {name for name in dir(NullCache) if not name.startswith("_")}
    assert offered - {"enable", "disable"} <= set(dir(double._cache))
    assert [origin(double), origin(fresh_kernel())] == ["compiler", "disk"]


def test_numba_still_has_the_private_option_that_drops_reference_counting():
    def tail(array):
        return array[1:]  # a new reference, which only counting can hand to Python

    with pytest.raises(numba.NumbaError, match="Only accept returning of array passed into"):
        numba.njit(**jit._OPTIONS)(tail)(np.zeros(2))


def rename_the_cache(self):
    del self._cache


def change_its_methods(self):
    self._cache = object()


@pytest.mark.parametrize("change", [rename_the_cache, change_its_methods])
def test_if_that_cache_changes_kernels_compile_without_one(
    fresh_kernel, tmp_path, monkeypatch, change
):
    monkeypatch.setattr(Dispatcher, "enable_caching", change)
    assert [origin(fresh_kernel()), origin(fresh_kernel())] == ["compiler", "compiler"]
    assert list(tmp_path.rglob("*.nb?")) == []
