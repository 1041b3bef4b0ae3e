import gzip
import io
import random
import re
import tracemalloc
import warnings

import numpy as np
import pytest
import scipy.io
from hypothesis import settings
from layouts import LAYOUTS
from samples import ALIST, BARE, DENSE, MTX, QC, ROWS, SHORT_ALIST, H
from scipy import sparse

import teplinalg as tl
from teplinalg.formats.catalogue import FORMATS

LARGER = tl.Ensemble({2: 0.3, 3: 0.7}, {5: 0.5, 6: 0.5}).sample(36, rng=1).H.toarray().astype(int)
NR = "Row index;Column index;Set index\n"
BANNER = "%%MatrixMarket matrix coordinate integer general\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ALIST.replace("1 5 6", "1 4 6"), "line 13: row 3 lists column 4, .* on line 8 lacks"),
        (ALIST.replace("\n2 4\n", "\n2 5\n"), "line 7: expected a row from 1 to 4, got 5"),
        (ALIST.replace("\n2 4\n", "\n2 2\n"), "line 7: expected each row once"),
        (ALIST.replace("\n2 4\n", "\n2\n"), "line 7: column 3 has weight 2, but its list has 1"),
        (ALIST.replace("\n2 4\n", "\n2 x\n"), "line 7: expected a number, got 'x'"),
        (ALIST.replace("2 2 2 1 2 2", "2 2 2 1 2"), "line 3: expected 6 column weights, got 5"),
        (ALIST + "1 2\n", "line 15: expected the end"),
        (ALIST.replace("6 4", "6 4 16", 1), r"non-binary alist, over GF\(16\)"),
        ("2 1\n1 2\n1 1\n2\n1 3\n1 2\n1 3 2 2\n", "non-binary"),
        (QC.replace("1 2 -1 0", "1 2 -1"), "line 3: expected 4 numbers, got 3"),
        (QC.replace("4 2 3", "4 3 3"), "cut short after line 3"),
        (QC + "2 0 1 1\n", "line 4: expected the end"),
        (BARE, "lifting="),
        ("0 0 0\n0 1 2\n0 2 4\n", "lifting="),
        (ROWS.replace("3 6", "3 3"), "line 4: expected each variable once"),
        (DENSE.replace("0 0 1 0 0 1", "0 0 1 0 0"), "line 4: expected 6 numbers, got 5"),
        (DENSE.replace("1 0 0 0", "1 0 2 0"), "line 3: expected 0 or 1, got 2"),
        (DENSE.replace("1 0 0 0", "1 0 0.5 0"), "line 3: expected a whole number"),
        ("l" + DENSE[1:], "line 1: expected a number, got 'l'"),
        ("nan nan nan\n1 0 1\n", "line 1: expected a whole number"),
        ("1,0,1\n1,,1\n", "line 2: expected a number, got an empty cell"),
        ("1,0,1\n#REF!,1,1\n", "line 2: got the spreadsheet error #REF!"),
        ("1 2\n1_0 3 4\n", "line 2: expected a number"),
        (MTX.replace("pattern", "complex"), "complex"),
        (MTX.replace("4 6 11", "4 6 12"), "cut short after line 14"),
        (BANNER + "2 2 2\n1 1 1\n1 1 1\n", "line 4: row 1, column 1 is given twice"),
        (BANNER + "2 2 1\n3 1 1\n", "line 3: expected a row from 1 to 2"),
        ("1 -1 1\n1 1 -1\n", r"reads as \+1 and -1, where -1 is a one"),
        ("100% 0% 100%\n", "expected a number, got '100%'"),
        (DENSE.replace("1 1", "1&0 1", 1), "line 1: expected a number, got a sum of shifts"),
        ("9 6\n1 2 4\n2 3 5 9\n1 5 6\n3 6 7 8\n", "its first line looks like sizes"),
        ("1 2 9\n3 40\n", "only 5 of its 40 variables"),
        ("2 3 4\n1 1 1\n1 2 1\n2 3 1\n", "announce 4 ones, but 3 follow"),
        ('{"H": [[1, 0], [0, 1]', "line 1: the JSON is damaged"),
        ("# name: H\n# type: matrix\n# rows: 2\n# columns: 2\n1 0\n", "cut short"),
        ("H = [1 0 1; 0 1 1", "never closed"),
        ("H = [1 0 1; 0 1 1];\nH(1, 2) = 1;", "sets 'H' more than once"),
        ("H = [[1, 0, 1], [0, 1, 1]]\nH[0][1] ^= 1", "sets 'H' more than once"),
        ("P = [1 0; 1 1];\nH = [P eye(2)];", "computes 'H'.*variable='P'"),
        ("B = [1 0 1; 1 1 0];\nA = kron(B, eye(3));", "computes 'A'"),
        ("H = 1 - [1 0 1; 0 1 1];\nx = [1 2]", "an expression, which is not run"),
        ("H = [1 0 1; 0 1 1] * 0;", "an expression, which is not run"),
        ("H = np.roll([[1, 0, 1], [0, 1, 1]], 1)", "an expression, which is not run"),
        ("H = [__import__('os').abort()]", "an expression, which is not run"),
        ("int H[3][3] = {{1, 0, 1}, {0, 1, 1}};", "2 rows do not fit the declared 3 x 3"),
        (str(np.eye(40, dtype=int)), r"printed with \.\.\."),
        (str(np.ones((400, 4), int)), r"printed with \.\.\."),
        ("H = " + "[" * 10**4, "nested too deeply"),
        ("row,column\nabout 0,6\n0,2\n1,3\n", "line 2: expected a number, got 'about 0'"),
        ("%%MatrixMarket matrix array integer general\n", "cut short: expected the size"),
        ("%%MatrixMarket vector\n1 1\n", "got 'vector'"),
        (BANNER.replace("general", "symmetric") + "2 3 0\n", "must be square, got 2 x 3"),
        (BANNER + "2 2 1\n1 1 1\n2 2 1\n", "line 4: expected the end of the file after 1"),
        (BANNER.replace("coordinate", "array") + "1 2\n1\n2\n", "line 4: expected 0 or 1"),
        (BANNER + "2 2 1\n1 1&2 1\n", "a sum of shifts"),
        (BANNER + "2 -2 0\n", "cannot be 2 x -2"),
        (NR + "0;0" + ";1" * 8 + "\n0;0" + ";1" * 8, "line 3: row 0, column 0 is given twice"),
        (NR + "0;3" + ";1" * 8 + "\n;2" + ";1" * 8, "line 3: .* by rising column"),
        (NR + "0;0" + ";-1" * 8, "no negative number"),
        (NR + "0;0" + ";1&2" * 8, "a sum of shifts"),
        (NR, "lines of a 5G table, got none"),
        (np.array([0x5080, 1, 2, -1, 1, 1, 0], "<i4").tobytes(), "gives a one twice"),
        (np.array([0x5080, 1, 2, 1, 0], "<i4").tobytes(), "an index lies outside"),
        (np.array([0x5080, 1, 2, -2, 1, 0], "<i4").tobytes(), "an index lies outside"),
        (np.array([0x5080, 1, 2, -1, 0, 1, 0], "<i4").tobytes(), "an index lies outside"),
        (np.array([0x5080, 1, 2, -1, 1, 0], "<i4").tobytes() + b"x", "cut short"),
        (ALIST.replace("3 6 0\n", ""), "cut short after line 13: expected the list of row 4"),
        (ALIST.replace("3 6 0", "3 6 -1"), "no negative number"),
        (SHORT_ALIST.replace("2 3", "2 2", 1), "line 2: the lists have weights up to 2 and 3"),
        (SHORT_ALIST.replace("3 4\n", "3 5\n"), "line 8: expected a row from 1 to 4"),
        ('{"H": ' + "[" * 10**5, "nested too deeply"),
        (
            '{"name": "a", "n": [1, "b"]}',
            "expected a matrix of real numbers; the file holds 'name'",
        ),
        (
            "# name: H\n# type: sparse matrix\n# nnz: 2\n# rows: 1\n# columns: 2\n1 1 1\n",
            "line 2: the matrix has 2 entries, but 1",
        ),
        ("1 2\n3 9007199254740993\n", "below the limit of 2"),
        ("", "an empty file"),
        ("<html><body>Not found</body></html>", "got '<html>"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "binary data"),
        (gzip.compress(DENSE.encode())[:-9], "compressed file is damaged"),
        (b"\x28\xb5\x2f\xfd", "unpack it first"),
        (b"MATLAB 7.3 MAT-file", "-v7.3 file is damaged"),
    ],
)
def test_the_cause_is_named(saved, content, message):
    path = saved(content)
    with pytest.raises(tl.FormatError, match=f"^{re.escape(str(path))}: .*{message}"):
        tl.read_matrix(path)


@pytest.mark.parametrize("length", range(3, len(ALIST) - len(" 0\n")))
def test_an_alist_cut_anywhere_names_a_line(saved, length):
    with pytest.raises(tl.FormatError, match=r"line \d+"):
        tl.read_matrix(saved(ALIST[:length]))


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        (QC, {"lifting": 4}, "Z = 3, but lifting=4"),
        (ALIST, {"lifting": 4}, "lifting= is for tables of shifts"),
        (ALIST, {"variable": "H"}, "variable= is for"),
        (ALIST, {"format": "csv"}, "format must be one of"),
        (DENSE, {"index_base": 1, "format": "dense"}, "index_base= is for lists.*'dense'"),
        (DENSE.replace(" ", ""), {"index_base": 1}, "index_base= is for lists"),
        (ROWS, {"index_base": 2}, "index_base must be at most 1"),
        ("0 1 3\n1 2\n", {"index_base": 1, "format": "rows"}, "line 1: .*counted from 1, got 0"),
        (ROWS, {"skip_lines": 4}, "skip_lines=4 leaves nothing"),
        (ROWS, {"skip_lines": 10**30}, "leaves nothing"),
        (ROWS, {"skip_lines": -1}, "skip_lines must be at least 0"),
        ("a\nb\n1 2\n3 x\n", {"skip_lines": 2}, "line 4: expected a number"),
        (LAYOUTS["pchk"](np.array(H), None), {"skip_lines": 1}, "skip_lines= is for text"),
        (ROWS, {"format": "compressed_rows"}, "expected a line of sizes, then pointers"),
        (ALIST, {"format": "pchk"}, "begins with the number 0x5080"),
        (ALIST, {"format": "mtx"}, "got no such line"),
        (ROWS, {"format": "alist"}, "non-binary alist"),
        (DENSE, {"format": "alist"}, "line 1: an alist begins with 'n m', got 6"),
        ("6 4\n2 3 4\n1\n", {"format": "alist"}, "line 2: expected the two largest weights"),
        (SHORT_ALIST + "1\n", {"format": "alist"}, "line 9: expected the end of the file"),
        (ROWS, {"format": "framed_rows"}, "expected sizes that fit"),
        (ROWS, {"format": "packed"}, "expected groups"),
        (ROWS, {"format": "bpsk"}, "line 1: expected .1 or -1"),
        (BARE, {"format": "qc"}, "expected a header"),
        (BARE, {"format": "rows"}, "line 1: expected the index of a variable, got -1"),
        (BARE, {"format": "dvb"}, "expected an address, got -1"),
        ("1 -2\n3 4\n", {"format": "coordinates"}, "expected a row, a column or a value"),
        ("5 5\n", {"format": "dvb"}, "each address once"),
        ("5 70000\n", {"format": "dvb"}, "fit no DVB frame"),
        ("5 15800\n", {"format": "dvb", "lifting": 4}, "groups of 360 bits, got lifting=4"),
        ('{"H": [[1, 2], [2, 3]]}', {"format": "rows", "lifting": 3}, "is for tables of shifts"),
        ('{"a": {"H": [[1]]}, "b": {"H": [[1]]}}', {"variable": "H"}, "'a.H' and 'b.H'; say"),
        ('{"n": 3, "H": [[1]]}', {"variable": "n"}, "'n' is not a matrix"),
        *(
            ("1 2&3\n1 3\n", {"format": name}, "a sum of shifts")
            for name in (
                "rows",
                "columns",
                "framed_rows",
                "coordinates",
                "compressed_rows",
                "alist",
                "dvb",
                "bpsk",
            )
        ),
        (BARE, {"lifting": 0}, "lifting must be at least 1"),
    ],
)
def test_a_hint_that_does_not_fit_is_refused(saved, content, hints, message):
    with pytest.raises(ValueError, match=message):
        tl.read_matrix(saved(content), **hints)


@pytest.mark.parametrize(
    ("content", "hints"),
    [
        ("20000001 5\n3 6\n", {}),
        (ALIST.replace("6 4", "6 4000000000", 1), {}),
        ("1 2 3 4\n3 900000000\n", {}),
        (QC.replace("4 2 3", "4 2 900000000"), {}),
        (BARE, {"lifting": 10**30}),
        ("2 2 2 2 2\n" * 5, {"lifting": 10**6, "max_ones": 10**7}),
        (BANNER + "5 5 200000001\n", {}),
        (BANNER + "5 20000001 0\n", {}),
        (ALIST, {"max_size": 5}),
        (ALIST, {"max_ones": 10}),
        (DENSE, {"max_ones": 10}),
        (ROWS, {"max_bytes": 10}),
        ("rows: 4\ncolumns: 8\n" + ROWS, {"max_size": 7, "format": "rows"}),
        ("5 15800\n", {"max_ones": 2 * 360 + 2 * 15840 - 2, "format": "dvb"}),
        ("2 1 5\n\n0&1 2\n", {"max_ones": 14}),
        (NR + "0;0" + ";1" * 8, {"lifting": 4, "max_size": 3}),
        (NR + "99;99" + ";1" * 8, {"lifting": 4, "max_bytes": 999}),
        ("int H[2][9000] = {{1}, {1}};", {"max_bytes": 999}),
    ],
)
def test_a_size_past_the_limit_is_refused_before_allocating(saved, content, hints):
    tracemalloc.start()
    try:
        with pytest.raises(tl.FormatError, match=r"past the limit .* raises it"):
            tl.read_matrix(saved(content), **hints)
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "layout",
    [
        name
        for name in LAYOUTS
        if not re.search("signs|columns$|columns,|columns under|swapped", name)
    ],
)
def test_every_layout_is_read_up_to_the_limits_and_not_past_them(saved, layout):
    path, ones = saved(LAYOUTS[layout](LARGER, np.random.default_rng(1))), int(LARGER.sum())
    with warnings.catch_warnings(action="ignore", category=tl.InferredFormatWarning):
        assert tl.read_matrix(path, max_size=len(LARGER.T), max_ones=ones + 1).nnz == ones
    for limit in {"max_size": len(LARGER.T) - 1}, {"max_ones": ones - 1}:
        with pytest.raises(tl.FormatError):
            tl.read_matrix(path, **limit)


@pytest.mark.parametrize("hints", [{"transpose": "yes"}, {"variable": 1}, {"max_size": 1.5}])
def test_a_hint_of_the_wrong_type_is_refused(saved, hints):
    with pytest.raises(TypeError, match=f"{next(iter(hints))} must be"):
        tl.read_matrix(saved(DENSE), **hints)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 0 " * 40, "1 x 80: the file may have lost its line breaks"),
        (
            '{"n": 9, "H": [[1, 2, 4], [2, 3, 5], [1, 5, 6], [3, 6]]}',
            "n = 9, but its lists reach only 6",
        ),
        ('{"H": [[1, 1, 0], [0, 1, 1]], "punctured": [2]}', "its array 'punctured' is not applied"),
        (QC + "0 0 0 0\n", "line 4 is left out"),
        (",1,,1\n,,1,1\n", "a whole column of the table is empty"),
    ],
)
@pytest.mark.filterwarnings("ignore::teplinalg.InferredFormatWarning")
def test_what_may_be_missing_gives_a_warning(saved, content, message):
    with pytest.warns(UserWarning, match=message):
        tl.read_matrix(saved(content))


FUZZED = [
    "size line",
    "zero-padded",
    "spconvert",
    "pchk",
    "JSON, CSR",
    "compressed columns",
    "settings, pairs",
    "MATLAB",
    "Python",
    "C",
    "Octave",
    "Octave, sparse",
    "mat, struct",
    "mat, cell",
]


def originals():
    texts = ALIST, SHORT_ALIST, ROWS, DENSE, DENSE.replace(" ", ";"), MTX, QC, BARE
    yield from map(str.encode, texts)
    yield b"Row index;Column index\n0;0;1;2;3;4;5;6;7;8\n;1;1;2;3;4;5;6;7;8\n"
    for name in FUZZED:
        yield LAYOUTS[name](np.array(H), np.random.default_rng(1))
    yield b"4 2 3\n0&1\t\t2\t1\n1\t2\t\t0\n"
    sparse.save_npz(file := io.BytesIO(), sparse.csr_array(H))
    yield file.getvalue()
    for options in {}, {"do_compression": True}, {"format": "4"}:
        for matrix in H, sparse.csc_array(H):
            scipy.io.savemat(file := io.BytesIO(), {"H": matrix}, **options)
            yield file.getvalue()


HINTS = [{}, {}, {"lifting": 3}, {"index_base": 0}, {"index_base": 1, "skip_lines": 1}]


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        alphabet = rng.choice([range(256), b'0123456789 \n\t-.,;#e"[]=&'])
        start, insert = (
            rng.randint(0, len(content)),
            bytes(rng.choices(alphabet, k=rng.randint(0, 5))),
        )
        removed = rng.choice([0, 1, len(insert), len(insert), 9, 9999])
        content = content[:start] + insert + content[start + removed :]
    return content


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("original", list(originals()))
def test_damage_gives_a_matrix_or_a_format_error(saved, original):
    rng = random.Random(len(original))
    for _ in range(settings().max_examples):
        path, format = saved(damaged(original, rng)), rng.choice([None, rng.choice(list(FORMATS))])
        try:
            outcome = tl.read_matrix(path, format, max_size=10**5, **rng.choice(HINTS))
        except tl.FormatError as error:
            outcome = str(error)
        if isinstance(outcome, str):
            assert "\n" not in outcome
        else:
            outcome.check_format(full_check=True)
            assert (outcome.data == 1).all()
