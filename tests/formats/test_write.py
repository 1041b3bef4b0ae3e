import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from samples import ALIST, DENSE, H
from scipy import sparse

import teplinalg as tl
from teplinalg.formats import write
from teplinalg.strategies import parity_matrices


@given(matrix=parity_matrices(3, 3) | parity_matrices(min_checks=0))
def test_writing_then_reading_gives_the_same_matrix(tmp_path, matrix):
    for suffix in [".alist", ".mtx", ".npz"] + [".txt", ".csv"] * bool(len(matrix)):
        tl.write_matrix(path := tmp_path / f"H{suffix}", matrix)
        assert np.array_equal(tl.read_matrix(path, transpose=False).toarray(), matrix)


def test_others_can_read_what_is_written(tmp_path):
    for format in "alist", "dense", "npz", "mtx":
        tl.write_matrix(tmp_path / format, H, format)
    assert (tmp_path / "alist").read_text() == ALIST
    assert (tmp_path / "dense").read_text() == DENSE
    assert sparse.load_npz(tmp_path / "npz").toarray().tolist() == H
    with open(tmp_path / "mtx", "rb") as file:
        assert scipy.io.mmread(file, spmatrix=False).toarray().tolist() == H


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(file, matrix):
        file.write(b"6 4\n")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "H.alist").write_text("old")
    monkeypatch.setattr(write.alist, "write", fail)
    with pytest.raises(OSError, match=r"No space left.*H\.alist'"):
        tl.write_matrix(path, H)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("H.alist", "old")]


def test_a_link_and_the_permissions_survive(tmp_path):
    (target := tmp_path / "target").touch(0o640)
    (link := tmp_path / "H.alist").symlink_to(target)
    tl.write_matrix(link, H)
    assert (link.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o640)
    assert target.read_text() == ALIST


@pytest.mark.parametrize(
    ("name", "matrix", "message"),
    [
        ("H.mat", H, "names no format"),
        ("H.txt", np.zeros((0, 3)), "without rows"),
        ("H.txt", sparse.csr_array((10**5, 10**5)), "as dense text"),
        ("H.alist", sparse.vstack([np.ones((1, 10**5)), sparse.eye_array(10**5)]), "padding"),
        ("H.npz", [[2]], "only 0 and 1"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, matrix, message):
    with pytest.raises(ValueError, match=message):
        tl.write_matrix(tmp_path / name, matrix)
    assert not list(tmp_path.iterdir())


def test_an_output_that_cannot_be_written_is_found_beforehand_and_nothing_changes(tmp_path):
    (old := tmp_path / "old").write_text("old")
    write.require_writable(old)
    write.require_writable(tmp_path / "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("old", "old")]
    with pytest.raises(IsADirectoryError):
        write.require_writable(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"nowhere.H'"):
        write.require_writable(tmp_path / "nowhere" / "H")


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_a_pipe_is_written_and_read_as_it_is(tmp_path):
    os.mkfifo(pipe := tmp_path / "H.alist")
    write.require_writable(pipe)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(tl.write_matrix, pipe, H)
        assert tl.read_matrix(pipe).toarray().tolist() == H
    assert pipe.is_fifo()


def test_a_table_of_shifts_is_written_with_its_header_and_its_mask(tmp_path):
    code = tl.Code(tl.quasi_cyclic_code([[0, [1, 2], -1], [2, 0, 1]], 3), punctured=range(6, 9))
    tl.write_matrix(path := tmp_path / "H.qc", code)
    assert path.read_text() == "3 2 3\n\n0 1&2 -1\n2 0 1\n\n1 1 0\n"
    with pytest.raises(ValueError, match="needs circulant blocks side by side"):
        tl.write_matrix(path, code.H[[0, 3, 1, 4, 2, 5]])


@pytest.mark.parametrize(
    "shape", [(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (1, 2), (2, 2), (3, 2), (1, 3), (2, 3)]
)
def test_every_tiny_matrix_comes_back_from_text(tmp_path, shape):
    for bits in np.ndindex(*[2] * np.prod(shape)):
        for name in "H.txt", "H.alist":
            tl.write_matrix(tmp_path / name, matrix := np.reshape(bits, shape))
            assert np.array_equal(
                tl.read_matrix(tmp_path / name, transpose=False).toarray(), matrix
            )
