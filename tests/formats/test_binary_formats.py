import gzip
import io
import json
import sys
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
from layouts import cell, csc, hdf5_of, mat_73, pchk, workbook, written
from readings import read_and_confirm
from samples import LIFTED, SHIFTS, H
from scipy import sparse

import teplinalg as tl


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_sparse_npz(saved, layout):
    data = written(sparse.save_npz, sparse.csr_matrix(H).asformat(layout))
    assert tl.read_matrix(saved(data)).toarray().tolist() == H


def test_dense_npz_and_npy(saved):
    for data in written(np.savez, H=H, n=6, name="code"), written(np.save, H):
        assert tl.read_matrix(saved(data)).toarray().tolist() == H


def test_a_pickle_is_refused(saved):
    with pytest.raises(tl.FormatError, match="pickled"):
        tl.read_matrix(saved(written(np.savez, H=np.array([{}], dtype=object))))


def test_claims_of_an_npz_are_checked_before_loading(saved):
    data = written(sparse.save_npz, sparse.coo_array((10**10, 10**10)))
    with pytest.raises(tl.FormatError, match="past the limit"):
        tl.read_matrix(saved(data))
    header = {"descr": "<i8", "fortran_order": False, "shape": (10**7, 10**7)}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("H.npy", written(np.lib.format.write_array_header_1_0, header))
    with pytest.raises(tl.FormatError, match="too small"):
        tl.read_matrix(saved(file.getvalue()))


def test_an_npz_with_an_index_out_of_range(saved):
    data = written(np.savez, format="csr", shape=[1, 2], data=[1], indices=[7], indptr=[0, 1])
    with pytest.raises(tl.FormatError, match="indices"):
        tl.read_matrix(saved(data))


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("dtype", [float, np.uint8, bool])
@pytest.mark.parametrize("convert", [np.array, sparse.csc_array])
def test_mat_with_parameters_beside_the_matrix(saved, convert, dtype, options):
    variables = {"rate": 0.33, "pcm": convert(H, dtype=dtype), "name": "code", "sent": [1, 1, 0]}
    data = written(scipy.io.savemat, variables, **options)
    assert tl.read_matrix(saved(data)).toarray().tolist() == H


@pytest.mark.parametrize(
    ("variables", "hints"),
    [
        ({"base": SHIFTS}, {"lifting": 3}),
        ({"base": SHIFTS, "Z": 3, "notes": {"a": 1}}, {}),
        ({"base": SHIFTS, "Z": 3, "H": LIFTED}, {}),
        ({"base": SHIFTS, "mask": np.sign(np.add(SHIFTS, 1))}, {"lifting": 3}),
        ({"G": H, "H": LIFTED}, {"variable": "H"}),
    ],
)
def test_mat_with_shifts_or_several_matrices(saved, variables, hints):
    path = saved(written(scipy.io.savemat, variables))
    assert np.array_equal(tl.read_matrix(path, **hints).toarray(), LIFTED)


@pytest.mark.parametrize(
    ("variables", "hints", "message"),
    [
        ({"G": H, "H": LIFTED}, {}, "'G' and 'H'; say which with variable="),
        ({"H": H}, {"variable": "G"}, "no variable 'G'; the file holds 'H'"),
        ({"base": SHIFTS}, {}, "lifting="),
        ({"H": np.multiply(H, 2)}, {}, "got 2 at row 0, column 0"),
        ({"H": np.multiply(H, 0.5)}, {}, "got 0.5 at row 0, column 0"),
        ({"H": np.multiply(H, 1j)}, {}, "real numbers"),
        ({"H": sparse.csc_array((10**9, 2))}, {}, "past the limit"),
        ({"H": sparse.csc_array(H)}, {"lifting": 2}, "sparse matrix"),
    ],
)
def test_mat_errors(saved, variables, hints, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_matrix(saved(written(scipy.io.savemat, variables)), **hints)


BITS = [[0, 1, 1, 1, 1, 0], [0, 0, 1, 0, 1, 0], [0, 0, 1, 0, 1, 1]]


@pytest.mark.parametrize("table", [BITS, np.subtract(BITS, np.eye(3, 6, dtype=int))])
@pytest.mark.parametrize(("name", "Z"), [("table", 4), ("shifts", 3)])
def test_a_table_of_0_1_and_minus_1_beside_z_is_shifts(saved, table, name, Z):
    path = saved(written(scipy.io.savemat, {name: table, "Z": Z}))
    matrix, warning = read_and_confirm(path)
    assert (matrix != tl.quasi_cyclic_code(table, Z).H).nnz == 0
    assert bool(warning) == (name == "table" and table is BITS)


@pytest.mark.parametrize("name", ["H", "A"])
def test_a_lifted_matrix_beside_its_z_stays_as_it_is(saved, name):
    path = saved(written(scipy.io.savemat, {name: LIFTED, "Z": 3}))
    assert np.array_equal(tl.read_matrix(path).toarray(), LIFTED)


def test_a_table_that_could_be_either_is_refused_and_format_decides(saved):
    path = saved(written(scipy.io.savemat, {"H": BITS, "Z": 4}))
    with pytest.raises(tl.FormatError, match=r"format='shifts'.*Z = 4.*format='dense'"):
        tl.read_matrix(path)
    assert [tl.read_matrix(path, name).shape for name in ("shifts", "dense")] == [(12, 24), (3, 6)]


@pytest.mark.parametrize(
    ("variables", "variable"),
    [
        ({"H": H, "more": {"G": LIFTED}}, None),
        ({"code": {"H": H, "G": LIFTED}}, "H"),
        ({"a": {"H": H}, "b": {"H": LIFTED}}, "a.H"),
        ({"a": {"H": H}, "b": {"H": LIFTED}}, "a"),
        ({"codes": cell(LIFTED, H)}, "codes{2}"),
        ({"codes": np.array([(LIFTED,), (H,)], [("H", object)])}, "codes(2).H"),
    ],
)
def test_arrays_inside_structs_and_cells_have_matlab_s_names(saved, variables, variable):
    path = saved(written(scipy.io.savemat, variables))
    assert tl.read_matrix(path, variable=variable).toarray().tolist() == H
    if variable:
        with pytest.raises(tl.FormatError, match="say which with variable="):
            tl.read_matrix(path)


def test_the_sheets_of_a_workbook_are_its_variables(saved):
    path = saved(workbook(first=H, second=[["Z", 3], *SHIFTS]))
    with pytest.raises(tl.FormatError, match="'first' and 'second'; say which"):
        tl.read_matrix(path)
    assert np.array_equal(tl.read_matrix(path, variable="second").toarray(), LIFTED)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(H=[[1, 0, 1], [1, "=1-1", 1]]), "line 2: a formula has no stored value"),
        (workbook(H=[[1, 0, 1], [1, "#REF!", 1]]), "sheet 'H', line 2: got the spreadsheet error"),
        (workbook(H=H)[:-30], "workbook is damaged"),
        (mat_73(H=H)[:-400], "-v7.3 file is damaged"),
        (pchk(np.array(H))[:-4], "cut short"),
        (pchk(np.array(H)).replace(b"\6\0\0\0", b"\5\0\0\0", 1), "outside its 4 x 5 matrix"),
    ],
)
def test_damage_is_named(saved, content, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_matrix(saved(content))


@pytest.mark.parametrize(
    ("module", "content"), [("h5py", mat_73(H=H)), ("openpyxl", workbook(H=H))]
)
def test_a_missing_extra_is_named_with_its_command(saved, monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(tl.FormatError, match=f"pip install {module}$"):
        tl.read_matrix(saved(content))


@pytest.mark.parametrize("pack", [gzip.compress, lambda _: mat_73(H=np.zeros((900, 900)))])
def test_what_unpacks_past_the_limit_is_refused(saved, pack):
    with pytest.raises(tl.FormatError, match="max_bytes= raises it"):
        tl.read_matrix(saved(pack(b"0 " * 10**7)), max_bytes=10**6)


@pytest.mark.parametrize("other", ["rate 0.5", "H (old)", "H{2}", "H.2"])
@pytest.mark.parametrize(
    "write",
    [
        lambda arrays: workbook(**arrays),
        lambda arrays: json.dumps(arrays).encode(),
        lambda arrays: written(np.savez, **arrays),
        hdf5_of,
    ],
)
def test_a_name_with_dots_or_brackets_is_a_name_like_any_other(saved, write, other):
    path = saved(write({"H": H, other: LIFTED.tolist()}))
    with pytest.raises(tl.FormatError, match="say which with variable="):
        tl.read_matrix(path)
    with pytest.raises(tl.FormatError, match="there is no variable"):
        tl.read_matrix(path, variable=other[-1])
    assert np.array_equal(tl.read_matrix(path, variable=other).toarray(), LIFTED)


@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({"G": H, "code": {"H": LIFTED}}, "'G' is chosen over 'code.H'"),
        ({"words": H, "lists": [[1, 2], [2, 3]]}, "'words' is chosen over 'lists'"),
        ({"H": H, "code": {"H": LIFTED}}, "'H' is chosen over 'code.H'"),
        ({"G": H}, "'G' is named like a generator matrix"),
    ],
)
def test_a_choice_among_arrays_that_their_names_do_not_settle_is_inferred(saved, variables, reason):
    matrix, warning = read_and_confirm(saved(written(scipy.io.savemat, variables)))
    assert (matrix.toarray().tolist(), reason in warning) == (H, True)


SQUARE = np.triu(np.ones((3, 3), int))
PARTS = dict(zip(["indptr", "indices"], csc(SQUARE), strict=True), shape=[3, 3])


def test_the_lists_of_a_square_sparse_matrix_are_rows_unless_something_says_otherwise(saved):
    def read(more, **hints):
        matrix, warning = read_and_confirm(saved(json.dumps(PARTS | more)), **hints)
        return np.array_equal(matrix.toarray(), SQUARE), bool(warning)

    assert read({}) == (False, True)
    assert read({"format": "csr"}) == (False, False)
    assert read({"format": "csc"}) == read({}, format="compressed_columns") == (True, False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"indptr": [0, 3, 1, 6]}, "4 pointers that rise"),
        ({"indptr": [0, 1, 3, 5]}, "4 pointers that rise"),
        ({"indptr": [2, 3, 5, 8]}, "4 pointers that rise"),
        ({"indices": [1, 1, 2, 1, 2, 3]}, "indices from 0 to 2, got 1 to 3; index_base="),
        ({"indices": [0, 0, 1, 0, 1, 1.5]}, "whole numbers"),
        ({"data": [1, 1, 1, 1, 1, 2]}, "only 0 and 1"),
        ({"data": [1] * 6, "qc_expansion_factor": 4}, "holds shifts"),
        ({"shape": [3, 10**9]}, "past the limit"),
    ],
)
def test_parts_of_a_sparse_matrix_that_do_not_fit_are_refused(saved, change, message):
    with pytest.raises(tl.FormatError, match=message):
        tl.read_matrix(saved(json.dumps(PARTS | change)))


@pytest.mark.parametrize(
    "parts",
    [
        {"indptr": [0, 1, 3, 6], "indices": [1, 1, 2, 1, 2, 3], "format": "csc"},
        {"row": [1, 1, 1, 2, 2, 3], "col": [1, 2, 3, 2, 3, 3]},
    ],
)
def test_index_base_holds_for_the_parts_of_a_sparse_matrix(saved, parts):
    matrix = tl.read_matrix(saved(json.dumps({"shape": [3, 3]} | parts)), index_base=1)
    assert np.array_equal(matrix.toarray(), SQUARE)


def test_an_hdf5_file_is_not_followed_into_other_files_or_without_end(saved, tmp_path):
    with h5py.File(tmp_path / "far.h5", "w") as root:
        root.create_dataset("H", (2, 2), "u1", external=[(str(tmp_path / "data"), 0, 4)])
    with pytest.raises(tl.FormatError, match="lies in another file"):
        tl.read_matrix(tmp_path / "far.h5")
    with pytest.raises(tl.FormatError, match="nests them too deeply"):
        tl.read_matrix(saved(hdf5_of({"a/" * 20 + "H": H})))


def test_a_zip_archive_without_arrays_is_no_npz(saved):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("H.alist", "1 1")
    with pytest.raises(tl.FormatError, match="another zip archive"):
        tl.read_matrix(saved(file.getvalue()))


def test_octave_numbers_the_arrays_that_share_a_name(saved):
    one = "# name: H\n# type: matrix\n# rows: 1\n# columns: 2\n"
    path = saved(f"{one}1 0\n\n{one}1 1\n")
    assert tl.read_matrix(path, variable="H{2}").toarray().tolist() == [[1, 1]]
    with pytest.raises(tl.FormatError, match="line 8: the matrix is damaged"):
        tl.read_matrix(saved(f"{one}1 0\n\n{one}1\n"))


def test_a_sparse_npz_holds_only_details_that_fit_its_matrix(saved):
    parts = dict(np.load(io.BytesIO(written(sparse.save_npz, sparse.csr_array(H)))))
    for details, message in (
        ({"lifting": 4}, "cannot have the lifting size 4"),
        ({"punctured": [1], "shortened": [1]}, "matrix: column 1 cannot be both"),
    ):
        with pytest.raises(tl.FormatError, match=message):
            tl.read_code(saved(written(np.savez, **parts, **details)))
