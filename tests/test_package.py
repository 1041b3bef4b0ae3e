"""Properties of the package as a whole, seen from a new process."""

from fresh_process import python

import teplinalg as tl


def test_importing_loads_no_heavy_library_and_every_name_imports_without_the_extras():
    loaded = python(
        "tl.Code, tl.decode, tl.reduce, tl.Zero; print(*sys.modules);"
        "sys.modules['hypothesis'] = None; from teplinalg import *; Code, __version__"
    )
    assert not {"galois", "sympy", "matplotlib", "hypothesis", "pandas"} & set(loaded.split())


DECODERS = """
code = tl.Ensemble.regular(3, 6).sample(300, 1, True)
y = tl.erase(code.random_codewords(6, 2), 0.44, 3)
print([tl.decode(code, y, method).word.tolist() for method in ('bp', 'tep', 'ml')])
print(tl.decode(code, y.repeat(9, axis=0)).word.sum(axis=1).tolist())
print([tl.waterfall(code, None, m, 2, rng=1).samples for m in ('bp', 'tep', 'ml')])
print(tl.decode_soft(code, tl.BSC(0.1).transmit(y[0] * 0, 1), max_iter=8).word.tolist())
print(tl.linalg.null_space(code).indices, tl.girth(code), tl.weight_distribution(code.H[:4, :9]))
print(tl.reduce(code, y[0]).steps, tl.peg_code(20, 10, 3, 1).H.indices)
"""

LONG_ROWS = """
print(tl.decode([[1] * 26, [1, 1] + [0] * 24], [-1] * 3 + [0] * 23).word.tolist())
rng = np.random.default_rng(1)
H = tl.Ensemble.regular(3, 6).sample(200, 1).H.toarray()
H = np.vstack([H, rng.random((4, 200)) < .4])
y = tl.erase(tl.Code(H).random_codewords(9, 2), 0.5, 3)
print([tl.decode(H, y, method).word.tolist() for method in ('tep', 'ml')])
print(tl.waterfall(H, None, 'tep', 3, rng=1).samples, tl.stopping_sets(H[:, :30], 3))
"""


def test_the_kernels_also_run_as_plain_python_and_long_rows_do_not_overflow_there(capsys):
    source = "import numpy as np" + DECODERS + LONG_ROWS
    exec(source, {"tl": tl})
    assert python(source, NUMBA_DISABLE_JIT="1") == capsys.readouterr().out.strip()
