import hashlib
import io
import re
import warnings

import numpy as np
import pytest
import scipy.io
from layouts import LAYOUTS, lists, padded, text
from samples import ALIST, BARE, DENSE, LIFTED, MTX, QC, ROWS, SHORT_ALIST, H
from scipy import sparse

import teplinalg as tl
from teplinalg.codes.standards.tables import entries
from teplinalg.formats.text import plain_digits
from teplinalg.formats.text.numbers import read_table

pytestmark = pytest.mark.filterwarnings("ignore::teplinalg.InferredFormatWarning")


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
    "a title with brackets": "H = [6, 2] code (short)\n" + DENSE,
    "a comment on the type": "# name: mine\n# type: regular\n" + ALIST,
    "JSON in Markdown": "```json\n// mine\n" + re.sub(r"\d", r'"\g<0>"', f'{{"H": {H}}}') + "\n```",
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
        (QC + "\n1 1 1 1\n", {}),
        (QC, {"lifting": 3}),
        (BARE, {"lifting": 3}),
        (BARE, {"lifting": 3, "format": "qc"}),
        (BARE.replace("-1", "-"), {"lifting": 3}),
        ("0 -11 2 1\n1 2 -2 0", {"lifting": 3}),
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
        tl.read_matrix(path, name, lifting=23 if name == "shifts" else None).toarray().tolist()
        for name in (first, second)
    )
    assert one != other


@pytest.mark.parametrize("header", ["4 2 5", "2 4 5", "Z = 5", '"Z = 5",,'])
def test_a_block_may_be_a_sum_of_circulants(saved, header):
    def lifted(table):
        return tl.quasi_cyclic_code(table, 5).H.toarray()

    expected = lifted([[0, -1, 2, 1], [1, 2, -1, 0]])
    expected ^= lifted([[3, -1, -1, -1], [-1, 4, -1, 0]]) ^ lifted([[4, -1, -1, -1], [-1] * 4])
    path = saved(f"{header}\n0&3&4 -1 2 1\n1 2+4 -1 0&5\n")
    with pytest.warns(UserWarning, match="the shift 5 is not below"):
        assert np.array_equal(tl.read_matrix(path).toarray(), expected)


def test_a_shift_that_is_not_below_the_lifting_wraps_with_a_warning(saved):
    with pytest.warns(UserWarning, match="the shift 301 is not below the lifting size 3.*WiMAX"):
        matrix = tl.read_matrix(saved("3 -11 5 301\n4 2 -2 0"), lifting=3)
    assert np.array_equal(matrix.toarray(), LIFTED)


def test_an_empty_column_of_shifts_keeps_its_place_with_a_warning(saved):
    with pytest.warns(UserWarning, match="a whole column of the table is empty"):
        matrix = tl.read_matrix(saved("0\t\t2\t1\n1\t\t\t0\n"), lifting=3)
    assert (matrix != tl.quasi_cyclic_code([[0, -1, 2, 1], [1, -1, -1, 0]], 3).H).nnz == 0


@pytest.mark.parametrize("text", [ALIST, ROWS, DENSE, QC])
@pytest.mark.parametrize("gap", ["\t\t", "\t ", "     "])
def test_white_space_for_looks_is_no_empty_cell(saved, text, gap):
    matrix = tl.read_matrix(saved(text.replace(" ", gap).replace("\n", "\n" + gap)))
    assert np.array_equal(matrix.toarray(), LIFTED if text is QC else H)


def test_many_checks_that_depend_on_each_other_are_still_checks(saved):
    dual = tl.Code(tl.hamming_code(4).generator_matrix()).encode(
        np.array(list(np.ndindex(2, 2, 2, 2))[1:] * 2)
    )
    assert np.array_equal(tl.read_matrix(saved(text(lists(dual)))).toarray(), dual)


def test_transpose_accepts_lists_of_columns(saved):
    path = saved(text(lists(np.transpose(H))))
    assert tl.read_matrix(path, transpose=True).toarray().tolist() == H


@pytest.mark.parametrize("layout", ["alist", "alist, tabs", "dense", "size line", "spconvert"])
def test_the_reader_of_large_files_gives_the_table_of_the_general_one(layout, monkeypatch):
    monkeypatch.setattr(plain_digits, "_CHUNK", 7)
    body = LAYOUTS[layout](np.array(H), np.random.default_rng(1)).decode()
    content = "# 1 2\nA title\n\n" + body.replace("\n", " % 3\n\n", 2).rstrip()
    fast, general = plain_digits.read_plain(content), read_table(content)
    for part in "values", "starts", "lines":
        assert np.array_equal(getattr(fast, part), getattr(general, part))


@pytest.mark.parametrize(
    "content", ["0110\n1001\n", "1 2.5\n", "1\t\t2\n", "1 99999999999\n", "1 -1"]
)
def test_it_leaves_all_else_to_the_general_one(content):
    assert plain_digits.read_plain(content) is None


def test_a_large_alist_reads_and_its_damage_names_the_line(tmp_path):
    code, path = tl.Ensemble.regular(3, 6).sample(70_000, rng=1), tmp_path / "H.alist"
    tl.write_matrix(path, code)
    assert (tl.read_matrix(path) != code.H).nnz == 0
    lines = path.read_text().splitlines()
    lines[-1] = "1 2 3 4 5 6"
    path.write_text("\n".join(lines))
    with pytest.raises(tl.FormatError, match=f"line {len(lines)}: row 35000 lists column 1,"):
        tl.read_matrix(path)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("4 4\n3 3\n1 2 3\n1 2 3\n1 3 4\n2 0 0\n", ["1110", "1101", "1110", "0010"]),
        ("1 2 3\n3 4\n", ["1110", "0011"]),
        ("1\n2\n", ["10", "01"]),
        ("2 2 1\n0 -1\n0 0\n1 1\n", ["10", "11"]),
    ],
    ids=["square short alist", "no header", "no size", "qc with a mask"],
)
def test_a_tiny_file_keeps_its_plainest_reading(saved, content, expected):
    assert ["".join(map(str, row)) for row in tl.read_matrix(saved(content)).toarray()] == expected


def test_a_padded_first_check_that_begins_with_the_sizes_of_the_others_is_a_check(saved):
    rows = [[5, 8, 9], [1, 2, 3], [4, 8], [5, 6, 7], [1], [2, 6]]
    matrix = tl.read_matrix(saved(text(padded(rows))))
    assert lists(matrix.toarray()) == rows


@pytest.mark.parametrize(("graph", "blank_rows"), [("bg1", False), ("bg2", False), ("bg2", True)])
def test_a_5g_table_is_recognised_without_its_heading(saved, graph, blank_rows):
    rows, numbers = entries("nr", graph)
    is_first = np.diff(rows, prepend=-1) > 0
    table = [
        [row][: first or not blank_rows] + list(rest)
        for row, first, rest in zip(rows, is_first.tolist(), numbers, strict=True)
    ]
    with warnings.catch_warnings(action="error"):
        assert (
            tl.read_matrix(saved(text(table)), lifting=6) != tl.standard_code(f"nr-{graph}-z6").H
        ).nnz == 0
    if not blank_rows:  # in another order, it is a table of ten columns of shifts
        assert tl.read_matrix(saved(text(table[::-1])), lifting=400).shape[1] == 4000
