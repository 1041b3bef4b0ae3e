import io
import zipfile

import numpy as np
import pytest
import scipy.io
from samples import LIFTED, SHIFTS, H
from scipy import sparse

import teplinalg as tl


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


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
