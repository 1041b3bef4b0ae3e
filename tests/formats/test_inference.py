"""What a file does not say is inferred aloud, told by the caller, or refused."""

import pickle
import shlex

import numpy as np
import pytest
from layouts import csc, entries, lists, padded, text, workbook
from readings import read_and_confirm

import teplinalg as tl

H = tl.Ensemble({2: 0.3, 3: 0.7}, {5: 0.5, 6: 0.5}).sample(60, rng=1).H.toarray().astype(int)
REGULAR = tl.Ensemble.regular(3, 6).sample(48, rng=1).H.toarray().astype(int)
M, N = H.shape
ROWS = lists(H)
ALIST_HEAD = [[N, M], [3, 6], H.sum(axis=0), H.sum(axis=1)]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[3, 6], *ROWS], "its first line only gives sizes or weights"),
        ([[7, 9], *ROWS], "its first check, of weight 2, is unlike all others"),
        ([range(7, 30), *ROWS], "its first check, of weight 23, is unlike all others"),
        ([*ROWS, [0]], "its last check, of weight 1, is unlike all others"),
        ([[N, M, 9, 7, 4], *ROWS], "its first line looks like sizes|sizes 60 29 and more"),
        ([[2, 3, 6, N - M, N], *ROWS], "its first line looks like sizes"),
        ([[3, 6, M, N - M, N], *ROWS], "its first line looks like sizes"),
        ([[9, 7, 1, 12, 4], *ROWS], "its first line alone is out of order"),
        ([[9, 7, 12, 1, 4], *(row[::-1] for row in ROWS)], "first line alone is out of order"),
        ([range(6), *padded(lists(H, 0), -1)], "looks like the numbers of the columns"),
        ([[2, 5, 8, 13, 21, 34], *lists(REGULAR)], "without its first check, all variables"),
        (padded(ROWS, N + 1), "its last variable, of degree 17, looks like padding"),
        (lists(H, 11), "only 60 of its 70 variables"),
        ([*entries(H, 1), [0, 0]], "its last line alone is out of order"),
        ([[9, 2], *entries(H, 1)], "its first line alone is out of order"),
        ([[N, N - M], *entries(H, 1)], "its first line could give n and k"),
        ([[M + 5, N], *entries(H, 1)], "5 of its 34 checks would be empty"),
        ([["rows: 30"], *ROWS], "its heading gives 30 rows, and 29 follow"),
        ([["columns: 59"], *ROWS], "its heading gives 59 columns, and 60 follow"),
        ([["nnz: 200"], *entries(H, 0)], "its heading gives 200 ones"),
        ([["the first check:", *ROWS[0]], *ROWS[1:]], "line 1: there is text beside"),
        ([["our parity-check matrix", *H[0, :9]], *H[1:, :9]], "line 1: there is text beside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_reading_that_is_no_plausible_code_is_refused(saved, rows, reason):
    with pytest.raises(tl.FormatError, match=reason):
        tl.read_matrix(saved(text(rows)))


def test_the_refusal_of_a_header_says_how_to_leave_it_out(saved):
    with pytest.raises(tl.FormatError, match=r"leave out a header with skip_lines=3$"):
        tl.read_matrix(path := saved(text([[7, 9], *ROWS], head="# mine\n\n")))
    matrix, warning = read_and_confirm(path, skip_lines=3)
    assert np.array_equal(matrix.toarray(), H)
    assert warning.endswith("say so with format='rows', skip_lines=3, index_base=1")


@pytest.mark.parametrize(
    ("matrix", "remark"),
    [
        (np.vstack([np.ones(N, int), H]), "check 0, of weight 60, is unlike all others"),
        (np.insert(H, 5, np.arange(N) == 7, axis=0), "check 5, of weight 1, is unlike all others"),
        (np.insert(H, [3, 9], 0, axis=1), "2 of its variables are in no check"),
        (tl.staircase_code(20, 40).H.toarray(), "does not say what it is. If"),
        (np.vstack([np.kron(np.eye(8), np.ones(6)), REGULAR]), "does not say what it is. If"),
    ],
)
def test_a_code_that_is_only_unusual_is_read_and_the_warning_says_how(saved, matrix, remark):
    found, warning = read_and_confirm(saved(text(lists(matrix))))
    assert np.array_equal(found.toarray(), matrix)
    assert remark in warning


@pytest.mark.parametrize(
    ("content", "hints"),
    [
        (text(ROWS), {"format": "rows"}),
        (text(lists(H, 0)), {"format": "rows"}),
        (
            text([[7, 9], ["?"], *padded(ROWS)]),
            {"format": "rows", "skip_lines": 2, "index_base": 1},
        ),
        (text(padded(lists(H.T, 0), -1)), {"format": "columns", "index_base": 0}),
        (text([[7], *entries(H, 1)]), {"format": "coordinates", "skip_lines": 1}),
        (text([[7, 9], *H]), {"skip_lines": 1}),
        (workbook(H=[[7, 9], *H.tolist()]), {"skip_lines": 1}),
        (b"200 OK\n" + f'{{"H": {H.tolist()}}}'.encode(), {"skip_lines": 1}),
        (text([*ALIST_HEAD, *lists(H.T, 0), *lists(H, 0)]), {"index_base": 0}),
        (text([*ALIST_HEAD[:2], *padded(lists(H.T, 0), -1)]), {"index_base": 0}),
        (text([[N, M, H.sum()], *csc(H)]), {"format": "compressed_columns"}),
        (text([[N, M, H.sum()], *csc(H.T)]), {"transpose": True}),
        (
            text(
                [[M, N, H.sum()], *entries(H, 0)],
                head="%%MatrixMarket matrix coordinate pattern general\n",
            ),
            {"index_base": 0},
        ),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_what_the_caller_says_needs_no_warning(saved, content, hints):
    assert np.array_equal(tl.read_matrix(saved(content), **hints).toarray(), H)
    assert np.array_equal(tl.read_code(saved(content), **hints).H.toarray(), H)


@pytest.mark.parametrize(("format", "rows"), [("rows", ROWS), ("coordinates", entries(H, 1))])
def test_index_base_keeps_an_empty_first_column(saved, format, rows):
    matrix = tl.read_matrix(saved(text(rows)), format, index_base=0).toarray()
    assert np.array_equal(matrix, np.pad(H, ((int(format != "rows"), 0), (1, 0))))


@pytest.mark.parametrize(
    ("format", "rows", "reason"),
    [
        ("rows", lists(H, 2), "neither 0 nor 1 occurs"),
        ("rows", padded(ROWS), "its zeros could be padding"),
        ("rows", [[*row, 0] for row in ROWS], "its zeros could be padding"),
        ("rows", [[N, M], *ROWS], "its first line looks like sizes"),
        ("coordinates", entries(H, 1) + np.array([0, 1]), "do not both begin at 0 or 1"),
    ],
)
def test_what_a_named_format_leaves_open_is_still_inferred(saved, format, rows, reason):
    assert reason in read_and_confirm(saved(text(rows)), format=format)[1]


def test_zeros_that_end_falling_lists_are_padding_unless_they_are_a_variable_like_all(saved):
    for matrix, rows in (REGULAR, lists(REGULAR, 0)), (H, [[0] * (6 - len(r)) + r for r in ROWS]):
        found, _ = read_and_confirm(saved(text(row[::-1] for row in rows)))
        assert np.array_equal(found.toarray(), matrix)


@pytest.mark.parametrize("heading", ["columns: 62\nrows: 29\n", "% N = 62, M = 29\n"])
@pytest.mark.parametrize("rows", [ROWS, entries(H, 0)], ids=["lists", "pairs"])
def test_a_heading_can_give_empty_last_columns(saved, heading, rows):
    matrix, warning = read_and_confirm(saved(text(rows, head=heading)))
    assert np.array_equal(matrix.toarray(), np.pad(H, ((0, 0), (0, 2))))
    assert "2 of its variables are in no check" in warning


def test_letters_that_do_not_fit_mean_something_else(saved):
    matrix, _ = read_and_confirm(saved(text(ROWS, head="# n = 100\n")))
    assert matrix.shape == H.shape


@pytest.mark.parametrize(("rows", "format"), [(H, None), (ROWS, "rows")])
def test_a_heading_that_promises_more_gives_a_warning(saved, rows, format):
    with pytest.warns(UserWarning, match="gives 30 rows, and 29 follow; the file may be cut short"):
        assert tl.read_matrix(saved(text(rows, head="rows: 30\n")), format).shape == H.shape


@pytest.mark.parametrize(
    "table", [[range(6), [3, -1, 0, 2, -1, 1]], [[i, 4, i - 2, 2 - i % 3, 0] for i in range(1, 5)]]
)
def test_shifts_that_could_begin_with_titles_are_inferred(saved, table):
    matrix, warning = read_and_confirm(saved(text(table)), lifting=7)
    assert (matrix != tl.quasi_cyclic_code(table, 7).H).nnz == 0
    assert warning.endswith("format='shifts', lifting=7")


def test_read_code_gives_the_same_warning_and_it_can_be_pickled(saved):
    with pytest.warns(tl.InferredFormatWarning) as seen:
        tl.read_code(saved(text(ROWS)))
    (warning,) = seen
    assert warning.filename == __file__
    assert "one check a line, counting from 1, which gives a 29 x 60" in str(warning.message)
    assert str(pickle.loads(pickle.dumps(warning.message))) == str(warning.message)


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (text(padded([[N, M, 6], *ROWS])), []),
        (text(lists(H.T)), ["--transpose"]),
        (workbook(**{"my checks": ROWS}), ["--variable", "my checks", "--no-transpose"]),
    ],
)
def test_the_command_line_prints_the_warning_with_flags_that_silence_it(
    saved, command, content, flags
):
    status, output, errors = command("info", path := saved(content), "--no-rank", *flags)
    assert (status, errors.count("\n"), "a 29 x 60 matrix" in errors) == (0, 1, True)
    told = shlex.split(errors.partition("say so with")[2])
    again = command("info", path, "--no-rank", *told)
    assert (again[1].splitlines()[1:], again[2]) == (output.splitlines()[1:], "")
    assert "--skip-lines is for a file" in command("info", "ccsds-tc-128", "--skip-lines", 1)[2]
