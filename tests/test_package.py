"""Properties of the package as a whole, most of them seen from a new process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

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
    hits = "; print(len(tl.decoding.merging.decode_tep.stats.cache_hits))"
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
