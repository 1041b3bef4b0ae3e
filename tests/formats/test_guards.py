"""The checks that only a rare or a damaged file reaches, each with a file that needs it."""

import io
import re
import struct
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
from layouts import alist, mat_73, text, workbook, written
from samples import ALIST, H
from scipy import sparse

import teplinalg as tl
from teplinalg.formats.containers.literals import literal, statements
from teplinalg.formats.request import Request
from teplinalg.formats.tables import alist as alists
from teplinalg.formats.tables import dvb
from teplinalg.formats.text.cells import is_title, layout_of
from teplinalg.formats.text.characters import as_text, chunks, quoted
from teplinalg.formats.text.heading import settings_of
from teplinalg.formats.text.numbers import read_table

MAT = written(scipy.io.savemat, {"H": np.array(H, np.uint8)})


def compressed(element):
    packed = zlib.compress(element)
    return MAT[:128] + struct.pack("<II", 15, len(packed)) + packed


def edited(book, pattern, replacement):
    """A workbook in whose sheet the XML is changed."""
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w", 8) as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            new.writestr(
                name, re.sub(pattern, replacement, content) if "sheet1" in name else content
            )
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MAT[:100], "its header is incomplete"),
        (MAT[:-9], "it is cut short"),
        (MAT[:128] + struct.pack("<II", 9, 8) + bytes(8), "got an element of type 9"),
        (compressed(MAT[128:] + bytes(64)), "does not end where it should"),
        (
            MAT.replace(struct.pack("<2i", 4, 6), struct.pack("<2i", 4, 5)),
            r"shape \(4, 5\), but 24",
        ),
        (written(scipy.io.savemat, {"H": H}, format="4")[:-9], "MATLAB file is damaged"),
        (written(np.savez, H=H)[:-40], "npz file is damaged"),
        (written(np.save, H)[:-9], "cut short|damaged"),
        (ALIST.replace("\n1 3\n", "\n1 5\n"), "line 5: expected a row from 1 to 4"),
        (ALIST.replace("3 6 0", "3 7 0"), "line 14: expected a column from 1 to 6"),
        (ALIST.replace("3 6 0", "3 -6 0"), "no negative number"),
        (ALIST.replace("3 6 0", "3"), "its list has 1; the file is cut short$"),
        (ALIST.replace("1 5 6", "1 5"), "its list has 2$"),
        ("8 3 5\n", "cut short after line 1: expected 3 rows"),
        (
            "2 4 5\n0 1 2 3\n-1 1 2 3\n4 1 2 3\n",
            "line 4: expected the end of the file after 2 rows",
        ),
        ("4,6\n1,2,4\n2,,3,5\n1,5,6\n3,6\n", "line 3: expected a number, got an empty cell"),
        ("-3 1\n2 2\n4 4\n", "lifting="),
        ('{"shape": [1, 2], "indptr": [0, 1]}', "expected a matrix"),
        ('{"shape": [1, 2], "row": [0]}', "expected a matrix"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_the_damage_is_named(saved, content, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_matrix(saved(content))


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (written(np.savez_compressed, H=np.zeros((300, 300))), {"max_bytes": 10**5}),
        (
            written(scipy.io.savemat, {"H": np.zeros((300, 300))}, do_compression=True),
            {"max_bytes": 10**5},
        ),
        (
            edited(workbook(H=H), b"</worksheet>", b" " * 10**6 + b"</worksheet>"),
            {"max_bytes": 10**5},
        ),
        (edited(workbook(H=H), b'r="F4"', b'r="XFD4"'), {"max_bytes": 10**5}),
        (written(sparse.save_npz, sparse.csr_array(np.multiply(H, 1j))), {"max_ones": 10}),
        ("int H[3][100] = {{1}, {1}, {1}};", {"max_bytes": 2399}),
        (written(np.save, np.full((2, 99), 0.5)), {"max_size": 98}),
        (mat_73(H=sparse.csc_array(np.multiply(H, 2))), {"max_ones": 10}),
        ("1&2&3 -1 -1 -1 -1 -1 -1 -1 -1\n", {"max_bytes": 100, "lifting": 4}),
        ("1" + "\t" * 30 + "2\n3\t4\n", {"max_bytes": 200, "lifting": 5}),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_what_a_small_file_unfolds_to_is_limited(saved, content, limit):
    with pytest.raises(tl.FormatError, match="past the limit"):
        tl.read_matrix(saved(content), **limit)


def test_a_file_past_the_limit_is_refused_before_any_of_it_is_read(saved):
    with open(saved(bytes(3 * 2**20)), "rb") as file:
        file.seek(2**20)
        assert sum(map(len, chunks(file, Request(max_bytes=2**21)))) == 2**21
        file.seek(0)
        with pytest.raises(tl.FormatError, match="3,145,728 bytes are past the limit"):
            next(chunks(file, Request(max_bytes=2**21)))


def test_a_workbook_gives_the_values_of_its_formulas_whatever_size_it_claims(saved):
    book = edited(workbook(H=[H[0], [*H[1][:5], "=1-1"], *H[2:]]), rb"<v ?/>|<v></v>", b"<v>0</v>")
    assert tl.read_matrix(saved(edited(book, b'"A1:F4"', b'"A1:B2"'))).toarray().tolist() == H


def test_a_logical_sparse_matrix_of_matlab_holds_bytes(saved):
    data = written(scipy.io.savemat, {"H": sparse.csc_array(np.array(H, bool))})
    relabelled = data.replace(struct.pack("<II", 2, 11), struct.pack("<II", 9, 11))
    assert relabelled != data
    assert tl.read_matrix(saved(relabelled)).toarray().tolist() == H


def test_an_unsorted_alist_needs_no_second_pass(saved, monkeypatch):
    monkeypatch.delattr(alists, "_read_full")
    assert tl.read_matrix(saved(ALIST.replace("1 2 4", "4 1 2"))).toarray().tolist() == H


def test_an_alist_over_gf2_may_have_a_1_after_each_index(saved):
    lines = alist(np.array(H)).decode().splitlines()
    pairs = [re.sub(r"\d", lambda n: f"{n[0]} {min(int(n[0]), 1)}", line) for line in lines[4:]]
    assert tl.read_matrix(saved("\n".join(lines[:4] + pairs))).toarray().tolist() == H


def test_an_empty_line_among_columns_gives_a_warning(saved):
    with pytest.warns(UserWarning, match="the empty line after line 2 is skipped"):
        tl.read_matrix(saved("1 2\n2\n\n1\n"), "columns")
    assert tl.read_matrix(saved("1 2\n2\n0\n1\n"), "columns", index_base=1).shape == (2, 4)


@pytest.mark.parametrize(
    ("rows", "is_offered"),
    [
        ([[0, 14000]] * 4, True),
        ([[0, 14000]] * 3, False),
        ([[0, 11000]] * 4, False),
        ([[-1, 14000]] * 4, False),
        ([[*range(1850), 14000]] * 4, False),
    ],
)
def test_a_dvb_table_has_four_lines_of_a_few_addresses_that_span_the_checks(rows, is_offered):
    table = read_table(text(rows).decode())
    assert (dvb.evidence(table, Request()) is not None) == is_offered
    assert dvb.evidence(table, Request(lifting=7)) is None


def test_a_dvb_table_that_leaves_checks_without_a_message_bit_gives_a_warning(saved):
    with pytest.warns(UserWarning, match="some checks have no message bit"):
        tl.read_matrix(saved("5 15800\n"), "dvb")


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("-1.5e1", -15),
        ("[1, 0; 0, 1d0]", [[1, 0], [0, 1]]),
        ("[1 2 3;]", [[1, 2, 3]]),
        ("[1; 2]'", [[1, 2]]),
        ("np.array([[1, 2], [3, 4]]).T", [[1, 3], [2, 4]]),
        ("np.array([[1, 2]], np.uint8)", [[1, 2]]),
        ("np.array([[1, 2]], dtype=int,)", [[1, 2]]),
        ("[1, 2,\n3]", [1, 2, 3]),
        ("[[1, 2]; [3, 4]]", [[1, 2], [3, 4]]),
        ("((True, false), ('01',))", [[1, 0], ["01"]]),
        *(
            (source, None)
            for source in (
                "[[1, 2], [3]]'",
                "[1, 2]'",
                "[[1] [2]; [3] [4]]",
                "[1, x]",
                "[[1], [x]]",
                "[1] [2]",
                "f([1])",
                "array([1], 2)",
                "array([1], f(2))",
                "array([1])[0]",
                "array()",
                "x'",
                "[010]",
            )
        ),
    ],
)
def test_a_literal_is_what_its_language_makes_of_it_and_all_else_is_none(source, value):
    (statement,) = statements(f"x = {source}")
    assert literal(statement[2:]) == value


@pytest.mark.parametrize(
    ("line", "is_words"),
    [
        ("1 0 1", False),
        ("1 O 1 1", False),
        ("true false 1", False),
        ("row1 1 0 1", False),
        ("ab 1", False),
        ("a b", True),
        ("n=96 k=48", True),
        ("Z: 27", True),
        ("MacKay 96.3", True),
        ("degrees [2]: 3 6", True),
        ("degrees: 3 6 3 6 3 6 3 6", False),
    ],
)
def test_a_title_is_words_and_not_a_row_with_a_slip(line, is_words):
    assert is_title(line) == is_words


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('"1";"0,5";"";;', ["1", "0.5"]),
        ('1, 2,"" ,', ["1", "2"]),
        ("1|2|", ["1", "2"]),
        ("1\t\t2", ["1", "", "2"]),
        ("1 2\t3", ["1", "2", "3"]),
        ("1,5 2,5", ["1.5", "2.5"]),
    ],
)
def test_a_line_falls_into_its_cells(line, cells):
    assert layout_of([(1, line)]).cells(1, line) == cells


def test_text_is_made_plain_and_quoted_briefly():
    assert as_text(b"1\r\r\n2\r\r3\r\n\x1a") == "1\n2\n\n3\n"
    assert as_text(b"\xef\xbb\xbf1\xa02") == "1 2"
    assert (quoted("x" * 30), quoted("x" * 31)) == (repr("x" * 30), repr("x" * 27 + "..."))


def test_settings_are_taken_only_where_they_are_whole():
    found = settings_of(
        ["number of checks = 4", "# NCOLS: 9", "ones: 3 per column", "punctured: 0"]
    )
    assert (found.rows, found.columns, found.ones, found.is_firm, found.unsent) == (
        4,
        9,
        None,
        True,
        (),
    )
    assert settings_of(["n = 9", "rows: 4"]).columns is None


def test_uneven_addresses_that_all_stay_far_below_the_last_check_are_cut_short(saved):
    addresses = np.random.default_rng(1).permutation(7000)[:120].reshape(20, 6)
    with pytest.raises(tl.FormatError, match="the addresses fit fewer"):
        tl.read_matrix(saved(text(addresses)), "dvb")


def test_a_scalar_of_octave_may_be_the_lifting_size(saved):
    content = (
        "# name: Z\n# type: scalar\n3\n# name: B\n# type: matrix\n# rows: 1\n# columns: 2\n2 -1\n"
    )
    assert tl.read_matrix(saved(content)).shape == (3, 6)
    with pytest.raises(tl.FormatError, match="the scalar is damaged"):
        tl.read_matrix(saved(content.replace("3", "3 4")))


def test_one_check_on_all_of_many_bits_has_lost_no_line_break(saved):
    assert tl.read_matrix(saved("1 " * 80)).nnz == 80


def test_empty_cells_at_the_ends_of_ruled_lines_are_zeros(saved):
    assert tl.read_matrix(saved("1,1,1\n1,1,\n")).toarray().tolist() == [[1, 1, 1], [1, 1, 0]]
    assert read_table("1,1,1\n1,1,1\n").blanks is None
