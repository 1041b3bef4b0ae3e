import pytest

import teplinalg as tl

QC = "3 2 5\n0 1 2\n0 2 -1\n\n1 0 1\n"


def test_the_last_line_of_a_table_of_shifts_punctures(saved):
    code = tl.read_code(saved(QC), punctured=[0], shortened=[14])
    assert (code.punctured.tolist(), code.shortened.tolist()) == ([0, 5, 6, 7, 8, 9], [14])
    assert tl.read_code(saved(QC)).protograph == tl.Protograph([[1, 1, 1], [1, 1, 0]], [1])
    with pytest.warns(UserWarning, match="read_code"):
        assert (tl.read_matrix(saved(QC)) != code.H).nnz == 0


def test_a_standard_matrix_without_its_puncturing_is_noticed(tmp_path):
    tl.write_matrix(path := tmp_path / "H", tl.standard_code("nr-bg1-z4", rows=9).H)
    with pytest.warns(UserWarning, match=r"nr-bg1-z4.*range\(0, 8\)"):
        tl.read_code(path)
    assert tl.read_code(path, punctured=()).transmitted == 124


PAIRS = "0 0\n0 1\n0 3\n1 1\n1 2\n1 4\n2 0\n2 4\n2 5\n"


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("separator", [" ", ";"])
def test_counted_lists_of_unsent_bits_count_as_the_entries_do(saved, first, separator):
    body = "".join(str(int(c) + first) if c.isdigit() else c for c in PAIRS)
    head = f"rows: 3\ncolumns: 6\npuncture [2]: {2 + first} {3 + first}\nshorten [1]: {first}\n"
    code = tl.read_code(saved((head + body).replace(" ", separator)))
    assert (code.m, code.punctured.tolist(), code.shortened.tolist()) == (3, [2, 3], [0])


@pytest.mark.parametrize(
    "line", ["punctured: 2", "# shortened = 0 2", "puncture [6]: 1 1 0 1 1 1", "puncture [1]: 6"]
)
def test_any_other_list_of_unsent_bits_is_not_applied(saved, line):
    path = saved(f"rows: 3\ncolumns: 6\n{line}\n{PAIRS}")
    with pytest.warns(UserWarning, match="line 3 is not applied") as seen:
        assert tl.read_code(path).transmitted == 6
    assert seen[0].filename == __file__
    assert tl.read_code(path, punctured=[2]).transmitted == 5


def test_a_list_that_is_not_as_long_as_it_says_is_refused(saved):
    with pytest.raises(tl.FormatError, match="line 1: expected 3 columns, got 2"):
        tl.read_code(saved(f"puncture [3]: 2 3\n{PAIRS}"))


def test_puncturing_that_hides_a_codeword_is_noticed_in_a_file_and_in_a_flag(saved, command):
    with pytest.warns(UserWarning, match="hides a whole codeword"):
        tl.read_code(saved("3 1 5\n\n0 1 2\n\n0 0 1\n"))
    assert command("info", saved("1 1 1\n1 1 0\n"), "--puncture", "0-1")[2].count("hides") == 1
    assert "hides a whole codeword" in command("info", "ccsds-tc-128", "--puncture", "0-70")[2]


def test_transposing_drops_what_the_file_says_of_its_columns(saved):
    with pytest.warns(UserWarning, match="5 punctured columns are now checks"):
        assert tl.read_code(saved(QC), transpose=True).transmitted == 10
