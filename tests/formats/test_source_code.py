"""A literal is the file's matrix only if the code below it leaves it as it is."""

import pytest
from readings import read_and_confirm

import teplinalg as tl

H = [[1, 1, 0, 1], [0, 1, 1, 0]]
MATLAB, PYTHON = "H = [1 1 0 1; 0 1 1 0];\n", f"H = np.array({H})\n"
C = "int H[2][4] = {{1, 1, 0, 1}, {0, 1, 1, 0}};\n"


@pytest.mark.parametrize(
    "source",
    [
        MATLAB + "H(1, :) = [];",
        MATLAB + "H = H(:, [2 1 3 4]);",
        MATLAB + "for i = 1:2, H(i, i) = 0; end",
        MATLAB + "[H, G] = systematic(1);",
        MATLAB + "H2 = mod(H + 1, 2);",
        MATLAB + "A = kron(H, eye(3));",
        MATLAB + "A = [H eye(2)];",
        MATLAB + "A = H(1, :);",
        MATLAB + "A = H';",
        MATLAB + "disp(circshift(H, 1))",
        MATLAB + "A = H; A(1, 1) = 0;",
        MATLAB + "if H(i, j)\nF(3 * i, 3 * j) = 1;\nend",
        "function P = f()\n" + MATLAB + "P = other(H);",
        "function P = f()\n" + MATLAB + "P = eye(3);",
        PYTHON + "H ^= 1",
        PYTHON + "H[0], H[1] = H[1], H[0]",
        PYTHON + "del H[0]",
        PYTHON + "H.append([1, 1, 1, 1])",
        PYTHON + "H[0].reverse()",
        PYTHON + "np.fill_diagonal(H, 0)",
        PYTHON + "for row in H: row.reverse()",
        PYTHON + "for row in H: row[0] = 0",
        PYTHON + "A = H.T",
        PYTHON + "return H.T",
        PYTHON + "return 1 - H",
        PYTHON + "clear_corner(H)\ndef clear_corner(M):\n    M[0][0] = 0",
        C + "void f() { H[0][0]++; }",
        C + "void f() { --H[0][0]; }",
        C + "void f() { if (on) H[0][0] = 0; }",
        C + "void f() { memset(H, 0, 4); }",
    ],
)
def test_a_change_is_refused_with_its_line_unless_the_literal_is_asked_for(saved, source):
    line = 3 if source.startswith("function") else 2
    with pytest.raises(tl.FormatError, match=f"line {line}: .* say variable='H'$") as refusal:
        tl.read_matrix(path := saved(source))
    assert source.splitlines()[line - 1] in str(refusal.value)
    assert tl.read_matrix(path, variable="H").toarray().tolist() == H


@pytest.mark.parametrize(
    "source",
    [
        MATLAB + "[m, n] = size(H);\nr = gfrank(H);\nspy(H)\nsave code H\nh = figure;\nH",
        MATLAB
        + "H = sparse(H);\nHs = logical(H);\nx = [1; 0; 0; 1];\nx(2) = 1;\ns = mod(H * x, 2);",
        MATLAB + "G = [eye(2) H(:, 1:2)'];\nassert(size(H, 1) == 2)",
        "function P = f()\n" + MATLAB + "P = sparse(H);",
        PYTHON + "H = H.astype(np.uint8)\nprint(H.sum(axis=0), H.shape)\nnp.save('H', H)\nreturn H",
        PYTHON + "return np.asarray(H)\ndel H",
        PYTHON + "for row in H:\n    print(row)\nassert H[0][0] == 1\nreturn H, 4",
        C + 'void f() { for (i = 0; i < 2; i++) printf("%d", H[i][0]); }',
    ],
)
def test_looking_at_the_matrix_is_harmless(saved, source):
    assert tl.read_matrix(saved(source)).toarray().tolist() == H


@pytest.mark.parametrize("use", ["x = decode(H, y)", "run(code=H)", "run(H=H, n=4)", "A = 1 - H"])
def test_any_other_use_of_a_plain_matrix_is_inferred_to_be_harmless(saved, use):
    matrix, warning = read_and_confirm(saved(PYTHON + use))
    assert (matrix.toarray().tolist(), "line 2 goes on to use it" in warning) == (H, True)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("H = [1 2 4; 2 3 0];\nG = make(H);", "line 2: the file computes 'G'"),
        ("P = [1 1 0; 0 1 1];\nrun(P)", "line 2: the file computes with 'P'"),
        ("P = [1 1 0; 0 1 1];\nHfull = eye(3);", "line 2: the file computes 'Hfull'"),
        (MATLAB + "H = [1 0 0; 0 1 1];", "line 2: the file sets 'H' more than once"),
        ("Z = 3;\nB = [0 2; 1 -1];\nZ = Z * 2;", "line 3: the file sets 'Z' more than once"),
    ],
)
def test_a_literal_that_is_not_plainly_the_matrix_may_not_be_used(saved, source, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_matrix(saved(source))


def test_the_caller_can_overrule_a_computed_lifting_but_not_choose_between_literals(saved):
    assert tl.read_matrix(saved("Z = 3;\nB = [0 2; 1 -1];\nZ = Z * 2;"), lifting=6).shape == (
        12,
        12,
    )
    with pytest.raises(tl.FormatError, match="more than once"):
        tl.read_matrix(saved(MATLAB + "H = [1 0 0; 0 1 1];"), variable="H")
