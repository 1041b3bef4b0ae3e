"""Properties of the package as a whole, most of them seen from a new process."""

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import teplinalg as tl

ROOT = Path(tl.__file__).parent
EXAMPLE = "print(tl.decode(tl.hamming_code(3), [1, 0, -1, 1, -1, 1, -1], {!r}).word)"


def python(source, folder=None, **environment):
    command = [sys.executable, "-W", "error", "-c", f"import sys, teplinalg as tl; {source}"]
    variables = {**os.environ, **environment}
    result = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def test_importing_loads_no_heavy_library():
    loaded = python("tl.Code, tl.decode, tl.reduce, tl.Zero; print(*sys.modules)").split()
    assert not {"galois", "sympy", "matplotlib", "hypothesis", "pandas"} & set(loaded)


def test_every_name_imports_without_the_extras():
    python("sys.modules['hypothesis'] = None; from teplinalg import *; Code, __version__")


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


def test_the_kernels_also_run_as_plain_python():
    source = (
        "code = tl.Ensemble.regular(3, 6).sample(300, 1, True);"
        "y = tl.erase(code.random_codewords(6, 2), 0.44, 3);"
        "print([tl.decode(code, y, method).word.tolist() for method in ('bp', 'tep', 'ml')]);"
        "print(tl.decode(code, y.repeat(9, axis=0)).word.sum(axis=1).tolist());"
        "print([tl.waterfall(code, None, m, 2, rng=1).samples for m in ('bp', 'tep', 'ml')]);"
        "print(tl.decode_soft(code, tl.BSC(0.1).transmit(y[0] * 0, 1), max_iter=8).word.tolist());"
        "print(tl.reduce(code, y[0]).steps, tl.peg_code(20, 10, 3, 1).H.indices)"
    )
    assert python(source, NUMBA_DISABLE_JIT="1") == python(source)


def test_long_rows_do_not_overflow_in_plain_python():
    source = (
        "print(tl.decode([[1] * 26, [1, 1] + [0] * 24], [-1] * 3 + [0] * 23).word.tolist());"
        "import numpy as np; rng = np.random.default_rng(1);"
        "H = tl.Ensemble.regular(3, 6).sample(200, 1).H.toarray();"
        "H = np.vstack([H, rng.random((4, 200)) < .4]);"
        "y = tl.erase(tl.Code(H).random_codewords(9, 2), 0.5, 3);"
        "print([tl.decode(H, y, method).word.tolist() for method in ('tep', 'ml')]);"
        "print(tl.waterfall(H, None, 'tep', 3, rng=1).samples, tl.stopping_sets(H[:, :30], 3))"
    )
    assert python(source, NUMBA_DISABLE_JIT="1") == python(source)


SMALL_KERNEL = (
    "import numpy as np; from teplinalg.gf2.tally import all_satisfied as kernel;"
    "print(kernel(np.zeros(1, np.int64)), len(kernel.stats.cache_hits))"
)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_that_is_cut_short_is_compiled_again_and_mended(tmp_path, suffix):
    run = partial(python, SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))
    assert run() == "True 0"
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:60])
    assert [run(), run()] == ["True 0", "True 1"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits")
def test_a_cache_that_is_full_costs_only_the_compilation(tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100));"
    assert (
        python(full + SMALL_KERNEL, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
        == "True 0"
    )
