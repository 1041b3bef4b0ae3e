import hashlib
import io
import re

import numpy as np
import pytest
import scipy.io
from samples import ALIST, BARE, DENSE, LIFTED, MTX, QC, ROWS, SHORT_ALIST, H
from scipy import sparse

import teplinalg as tl


def test_published_digests(published):
    matrix = tl.read_matrix(published["path"], **published["hints"])
    assert (type(matrix), matrix.dtype) == (sparse.csr_array, np.uint8)
    assert matrix.shape == (int(published["rows"]), int(published["columns"]))
    positions = np.flatnonzero(matrix.toarray()).astype("<i8")
    assert hashlib.sha256(positions.tobytes()).hexdigest() == published["sha256"]


SAVED_AS = {
    "plain": str.encode,
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "CRLF": lambda text: text.replace("\n", " \r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "comments": lambda text: re.sub(r"(\d)\n", r"\1 # 7 7\n# 9\n", "# é\n" + text).encode("cp1252"),
    "no final newline": lambda text: text.rstrip().encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without BOM": lambda text: text.encode("utf-16-be"),
    "web page": lambda text: text.replace(" ", "\xa0").replace("-", "\u2212").encode(),
    "legacy web page": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
}


@pytest.mark.parametrize("style", SAVED_AS)
@pytest.mark.parametrize("text", [ALIST, SHORT_ALIST, ROWS, DENSE, MTX, QC])
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved, text, style):
    matrix = tl.read_matrix(saved(SAVED_AS[style](text), "misleading.npz"))
    assert np.array_equal(matrix.toarray(), LIFTED if text is QC else H)


def framed(text, head, label):
    return head + "".join(f"{label(i)},{line}\n" for i, line in enumerate(text.splitlines()))


CSV = DENSE.replace(" ", ",")
FORMS = {
    "alist, not padded": ALIST.replace(" 0", ""),
    "alist, unsorted": ALIST.replace("1 2 4", "4 1 2").replace("\n1 3\n", "\n3 1\n"),
    "alist over GF(2)": ALIST.replace("6 4", "6 4 2", 1),
    "alist, weights wrapped": ALIST.replace("2 2 2 1 2 2", "2 2 2 1\n2 2"),
    "alist with a title": "MacKay's little code\n" + ALIST,
    "alist from a spreadsheet": ALIST.replace(" ", ";").replace("\n", ";;\n"),
    "short alist, not padded": SHORT_ALIST.replace(" 0", ""),
    "rows from 0": "0 1 3\n1 2 4\n0 4 5\n2 5\n",
    "rows with commas": ROWS.replace(" ", ", "),
    "CSV": CSV,
    "CSV, quoted": re.sub(r"\d", r'"\g<0>"', CSV),
    "semicolons": "sep=;\n" + DENSE.replace(" ", ";"),
    "floats": re.sub(r"\d", r"\g<0>.000000000000000000e+00", DENSE),
    "decimal commas": re.sub(r"\d", r"\g<0>,0", DENSE.replace(" ", ";")),
    "decimal commas and tabs": re.sub(r"\d", r"\g<0>,00", DENSE.replace(" ", "\t")),
    "no spaces": DENSE.replace(" ", ""),
    "booleans": CSV.replace("1", "TRUE").replace("0", "FALSE"),
    "pandas": framed(CSV, ",0,1,2,3,4,5\n", str),
    "pandas without index": "0,1,2,3,4,5\n" + CSV,
    "R": framed(CSV, '"","V1","V2","V3","V4","V5","V6"\n', lambda i: f'"{i + 1}"'),
    "labelled": framed(CSV, "check,a,b,c,d,e,f\n", lambda i: f"c{i}"),
    "margin": framed(CSV, "", lambda i: ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_occur(saved, form):
    assert tl.read_matrix(saved(FORMS[form])).toarray().tolist() == H


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        (QC + "\n1 1 1 0\n", {}),
        (QC, {"lifting": 3}),
        (BARE, {"lifting": 3}),
        (BARE, {"lifting": 3, "format": "qc"}),
        (BARE.replace("-1", "-"), {"lifting": 3}),
        ("3 -11 5 301\n4 2 -2 0", {"lifting": 3}),
    ],
)
def test_tables_of_shifts(saved, text, hints):
    assert np.array_equal(tl.read_matrix(saved(text), **hints).toarray(), LIFTED)


@pytest.mark.parametrize(("lifting", "shift_set"), [(2, 0), (6, 1), (20, 2), (7, 3), (240, 7)])
def test_the_lifting_size_selects_the_set_of_a_5g_table(saved, lifting, shift_set):
    shifts = np.random.default_rng(1).integers(0, 384, (3, 8))
    lines = [
        start + ";".join(map(str, row))
        for start, row in zip(["0;0;", ";2;", "1;1;"], shifts, strict=True)
    ]
    path = saved("Row index;Column index;Set index;;;;;;;\n;;0;1;2;3;4;5;6;7\n" + "\n".join(lines))
    a, b, c = shifts[:, shift_set]
    with pytest.warns(UserWarning, match="3 blocks.*cut short"):
        matrix = tl.read_matrix(path, lifting=lifting)
    assert (matrix != tl.quasi_cyclic_code([[a, -1, b], [-1, c, -1]], lifting).H).nnz == 0
    with pytest.raises(tl.FormatError, match="5G has the lifting sizes"):
        tl.read_matrix(path, lifting=17)
    with pytest.raises(tl.FormatError, match="lifting="):
        tl.read_matrix(path)


@pytest.mark.parametrize("convert", [np.array, sparse.coo_array])
@pytest.mark.parametrize("dtype", [int, float])
@pytest.mark.parametrize("matrix", [H, [[1, 1, 0], [1, 0, 1], [0, 1, 1]]])
def test_matrix_market_as_scipy_writes_it(saved, matrix, dtype, convert):
    scipy.io.mmwrite(file := io.BytesIO(), convert(matrix, dtype=dtype))
    assert tl.read_matrix(saved(file.getvalue())).toarray().tolist() == matrix


def test_an_alist_with_an_empty_column_and_no_padding(saved):
    path = saved("3 1\n1 2\n1 0 1\n2\n1\n\n1\n1 3\n")
    assert tl.read_matrix(path).toarray().tolist() == [[1, 0, 1]]


def test_a_tall_alist_warns_unless_the_caller_has_decided(tmp_path):
    tl.write_matrix(path := tmp_path / "H.alist", np.transpose(H))
    with pytest.warns(UserWarning, match="may be transposed.*transpose=True") as caught:
        assert tl.read_matrix(path).shape == (6, 4)
    assert caught[0].filename == __file__
    assert tl.read_matrix(path, transpose=True).toarray().tolist() == H
    assert tl.read_matrix(path, transpose=False).shape == (6, 4)


@pytest.mark.parametrize(
    ("text", "hints", "first", "second"),
    [
        ("0 1\n1 0\n", {}, "rows", "dense"),
        ("1 2 4 8\n5 10 20 9\n", {}, "rows", "shifts"),
        ("1 0 1\n0 1 1\n", {"lifting": 4}, "shifts", "dense"),
        ("3 1 5\n0 -1 2\n", {"lifting": 5}, "qc", "shifts"),
        ("3 2\n1 2\n1\n2\n1\n", {}, "alist", "rows"),
    ],
)
def test_two_readings_are_both_named(saved, text, hints, first, second):
    path = saved(text)
    with pytest.raises(tl.FormatError, match=f"format='{first}'.* and as .*format='{second}'"):
        tl.read_matrix(path, **hints)
    one, other = (
        tl.read_matrix(path, name, lifting=5 if name == "shifts" else None).toarray().tolist()
        for name in (first, second)
    )
    assert one != other
