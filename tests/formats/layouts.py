"""Writers for every layout that can be read. Each makes bytes of a matrix and a generator."""

import bz2
import gzip
import io
import json
import lzma
import struct

import h5py
import numpy as np
import openpyxl
import scipy.io
from scipy import sparse


def text(rows, separator=" ", head=""):
    return (head + "".join(separator.join(map(str, row)) + "\n" for row in rows)).encode()


def lists(H, first=1, rng=None):
    found = [(np.flatnonzero(row) + first).tolist() for row in H]
    return found if rng is None else [rng.permutation(row).tolist() for row in found]


def padded(rows, pad=0):
    return [row + [pad] * (max(map(len, rows)) - len(row)) for row in rows]


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def alist(H, per_line=1):
    sides = lists(H.T), lists(H)
    rows = [H.shape[::-1], [max(map(len, side)) for side in sides], H.sum(axis=0), H.sum(axis=1)]
    for side in map(padded, sides):
        rows += [np.concatenate(side[i : i + per_line]) for i in range(0, len(side), per_line)]
    return text(rows)


def entries(H, first, by_column=False):
    return (np.argwhere(H.T)[:, ::-1] if by_column else np.argwhere(H)) + first


def triples(H):
    return [[*entry, 1] for entry in entries(H, 1, by_column=True)]


def octave(kind, sizes, rows):
    head = "# Created by Octave\n# name: n\n# type: scalar\n3\n\n\n"
    head += f"# name: H\n# type: {kind}\n" + "".join(f"# {k}: {v}\n" for k, v in sizes.items())
    return text(rows, head=head) + b"\n\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def mat_73(**variables):
    def put(group, name, value):
        if isinstance(value, dict):
            inner = group.create_group(name)
            inner.attrs["MATLAB_class"] = np.bytes_("struct")
            for key, member in value.items():
                put(inner, key, member)
        elif isinstance(value, tuple):
            for index, member in enumerate(value):
                put(group.file.require_group("#refs#"), str(index), member)
            references = [[group.file[f"#refs#/{index}"].ref] for index in range(len(value))]
            group.create_dataset(name, data=references, dtype=h5py.ref_dtype)
        elif sparse.issparse(value):
            inner = group.create_group(name)
            inner.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            inner.update(data=value.data * 1.0, ir=value.indices, jc=value.indptr)
        else:
            group[name] = np.atleast_2d(value).T * 1.0
            group[name].attrs["MATLAB_class"] = np.bytes_("double")

    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        for name, value in variables.items():
            put(root, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(512) + file.getvalue()[512:]


def big_endian_4(array, kind):
    header = struct.pack(">5i", 1000 + kind, *np.shape(array), 0, 2)
    return header + b"H\0" + np.array(array, ">f8").tobytes("F")


def cell(*members):
    array = np.empty((1, len(members)), object)
    for index, member in enumerate(members):
        array[0, index] = member
    return array


def hdf5_of(arrays):
    with h5py.File(file := io.BytesIO(), "w") as root:
        root.update(arrays)
    return file.getvalue()


def joined(H, inside, between):
    return between.join(inside.join(map(str, row)) for row in H)


def csr(H):
    H = sparse.csr_array(H)
    return {"shape": H.shape, "indptr": H.indptr.tolist(), "indices": H.indices.tolist()}


def csc(H, first=0):
    H = sparse.csc_array(H)
    return (H.indptr + first).tolist(), (H.indices + first).tolist()


def hdf5_parts(H):
    with h5py.File(file := io.BytesIO(), "w") as root:
        root["X/indptr"], root["X/indices"] = csc(H)
        root["X"].attrs.update({"shape": H.shape, "encoding-type": "csc_matrix"})
    return file.getvalue()


def hdf5_with_oddities(H, user_block):
    with h5py.File(file := io.BytesIO(), "w", userblock_size=user_block) as root:
        root["H"], root["nothing"], root["type"] = H, h5py.Empty("f4"), np.dtype("i2")
        root["loop/back"], root["far"], root["text"] = root, h5py.SoftLink("/gone"), "a code"
        root.create_dataset("unset", (2,), h5py.ref_dtype)
    return file.getvalue()


def pchk(H):
    body = [number for index, row in enumerate(lists(H), 1) for number in (-index, *row)]
    return np.array([0x5080, *H.shape, *body, 0], "<i4").tobytes()


MARKED = {
    "alist": lambda H, rng: alist(H),
    "alist, run on": lambda H, rng: alist(H, int(rng.integers(2, 9))),
    "alist, one line": lambda H, rng: b" ".join(alist(H).split()),
    "alist, tabs": lambda H, rng: alist(H).replace(b" ", b"\t").replace(b"\n", b"\t\n"),
    "gzip": lambda H, rng: gzip.compress(alist(H)),
    "bzip2": lambda H, rng: bz2.compress(text(H)),
    "xz": lambda H, rng: lzma.compress(written(scipy.io.savemat, {"H": H})),
    "dense": lambda H, rng: text(H),
    "dense under its sizes": lambda H, rng: text([rng.permutation(H.shape), *H]),
    "dense, Fortran": lambda H, rng: text(np.where(H, "0.1D+01", "0.0d0")),
    "dense, % comments": lambda H, rng: text(H).replace(b"\n", b" % #REF! 7\n") + b"% 1 0",
    "dense, zeros left empty": lambda H, rng: text(np.where(H, "1", ""), rng.choice(list(",;\t"))),
    "dense, pandas with tabs": lambda H, rng: text(
        [["", *range(len(H.T))], *([i, *row] for i, row in enumerate(H))], "\t"
    ),
    "dense, on one line": lambda H, rng: joined(H, " ", "; ").encode(),
    "pchk": lambda H, rng: pchk(H),
    "JSON": lambda H, rng: json.dumps({"n": len(H.T), "name": "a", "H": H.tolist()}).encode(),
    "JSON, bare": lambda H, rng: json.dumps((H > 0).tolist(), indent=1).encode(),
    "JSON, strings": lambda H, rng: json.dumps({"H": joined(H, "", " ").split()}).encode(),
    "JSON, CSR": lambda H, rng: json.dumps({"code": csr(H)}).encode(),
    "JSON, Julia": lambda H, rng: json.dumps(
        dict(
            zip(["m", "n", "colptr", "rowval", "nzval"], [*H.shape, *csc(H, 1), None], strict=True)
        )
    ).encode(),
    "JSON, pairs": lambda H, rng: json.dumps(
        {
            "nrows": len(H),
            "ncols": len(H.T),
            "row": H.nonzero()[0].tolist(),
            "col": H.nonzero()[1].tolist(),
        }
    ).encode(),
    "npz, parts": lambda H, rng: written(np.savez, **csr(H)),
    "HDF5, parts": lambda H, rng: hdf5_parts(H),
    "HDF5, oddities": lambda H, rng: hdf5_with_oddities(H, int(rng.choice([0, 512, 4096]))),
    "compressed columns": lambda H, rng: text([[*H.shape, H.sum()], *csc(H, int(rng.integers(2)))]),
    "compressed rows, with values": lambda H, rng: text([H.shape, *csc(H.T), [1] * H.sum()]),
    "settings, pairs": lambda H, rng: text(
        entries(H, 0), head=f"nc: {len(H.T)}\nmc: {len(H)}\nnnz: {H.sum()}\nshorten [0]:\n"
    ),
    "settings, lists": lambda H, rng: text(lists(H), head=f"# n = {len(H.T)}, m = {len(H)}\n"),
    "MATLAB": lambda H, rng: (
        "% it's H\nclear;\nH = [ ...\n" + joined(H, " ", "\n") + "\n];\n[m, n] = size(H);\n"
    ).encode(),
    "MATLAB, transposed": lambda H, rng: (
        "H = sparse([" + joined(H.T, ", ", "; ...\n") + "]');"
    ).encode(),
    "MATLAB function": lambda H, rng: (
        "function H = code()\nH = [" + joined(H, " ", ";") + "];\nend"
    ).encode(),
    "Python": lambda H, rng: (
        b'"""A code."""\nimport numpy as np\n\nH: np.ndarray = np.array(\n'
        + f"{H.tolist()},\n dtype=np.uint8,\n)\nm, n = H.shape\n".encode()
    ),
    "numpy's repr": lambda H, rng: np.array_repr(H.astype(np.uint8), 40).encode(),
    "numpy's print": lambda H, rng: np.array2string(H * 1.0, 40).encode(),
    "printed rows": lambda H, rng: "\n".join(map(str, H.tolist())).encode(),
    "C": lambda H, rng: (
        f"#include <stdint.h>\n#define N {len(H.T)}\n/* H = {{1}} */\nconst int H[][N] =\n{{\n{{"
        + joined(H, "u, ", "}, // row\n{")
        + "},\n};"
    ).encode(),
    "C, flat": lambda H, rng: (
        f"int main() {{\nchar H[{len(H)}][{len(H.T)}] = {{" + joined(H, ",", ",\n") + "};\n}"
    ).encode(),
    "Octave": lambda H, rng: octave("matrix", {"rows": len(H), "columns": len(H.T)}, H),
    "Octave, logical": lambda H, rng: octave(
        "bool matrix", {"ndims": 2}, [H.shape, *H.T.reshape(-1, 1)]
    ),
    "Octave, sparse": lambda H, rng: octave(
        "sparse matrix", {"nnz": H.sum(), "rows": len(H), "columns": len(H.T)}, triples(H)
    ),
    "mat, struct": lambda H, rng: written(scipy.io.savemat, {"s": {"n": 3, "code": {"H": H}}}),
    "mat, cell": lambda H, rng: written(
        scipy.io.savemat, {"c": cell("a", sparse.csc_array(H * 1.0))}
    ),
    "mat 4, big-endian": lambda H, rng: big_endian_4(H, 0),
    "mat 4, big-endian, sparse": lambda H, rng: big_endian_4([*triples(H), [*H.shape, 0]], 2),
    "mat 7.3": lambda H, rng: mat_73(code={"H": H, "n": 3}),
    "mat 7.3, sparse in a cell": lambda H, rng: mat_73(codes=(1, sparse.csc_array(H))),
    "HDF5": lambda H, rng: hdf5_of({"code/H": H}),
    "xlsx": lambda H, rng: workbook(notes=[["about the code"]], H=[["A title"], *H.tolist()]),
}
"""Layouts that say enough for one right answer, whatever the code."""

UNMARKED = {
    "rows": lambda H, rng: text(lists(H)),
    "rows from 0": lambda H, rng: text(lists(H, 0)),
    "rows, shuffled": lambda H, rng: text(lists(H, int(rng.integers(2)), rng), ","),
    "short alist": lambda H, rng: text(
        [H.shape[::-1], [H.sum(axis=0).max(), H.sum(axis=1).max()], *padded(lists(H.T))]
    ),
    "size line": lambda H, rng: text([rng.permutation(H.shape), *lists(H, int(rng.integers(2)))]),
    "size line, n and k": lambda H, rng: text([[len(H.T), len(H.T) - len(H)], *lists(H)]),
    "size line with the ones": lambda H, rng: text([[*H.shape, H.sum()], *lists(H, 1, rng)]),
    "sizes on two lines": lambda H, rng: text([[len(H.T)], [len(H)], *lists(H, 0)]),
    "sizes and weights": lambda H, rng: text(
        [H.shape[::-1], [H.sum(axis=0).max(), H.sum(axis=1).max()], *padded(lists(H))]
    ),
    "sizes and more, shuffled": lambda H, rng: text([[*H.shape[::-1], 3, 1], *lists(H, 1, rng)]),
    "sizes, then one weight": lambda H, rng: text(
        [H.shape, [H.sum(axis=1).max()], *padded(lists(H))]
    ),
    "sizes padded like the lists": lambda H, rng: text(
        padded([[*H.shape[::-1], H.sum(axis=1).max()], *lists(H)])
    ),
    "compressed, sizes reversed": lambda H, rng: text([[*H.shape[::-1], H.sum()], *csc(H)]),
    "falling, padded": lambda H, rng: text(padded([row[::-1] for row in lists(H)])),
    "falling from 0": lambda H, rng: text(row[::-1] for row in lists(H, 0)),
    "zero-padded": lambda H, rng: text(padded(lists(H))),
    "zero-padded, shuffled": lambda H, rng: text(padded(lists(H, 1, rng))),
    "padded with -1": lambda H, rng: text(padded(lists(H, 0), -1)),
    "zero-terminated": lambda H, rng: text([*row, 0] for row in lists(H)),
    "counted": lambda H, rng: text([len(row), *row] for row in lists(H, int(rng.integers(2)))),
    "numbered": lambda H, rng: text([index, *row] for index, row in enumerate(lists(H), 1)),
    "columns": lambda H, rng: text(lists(H.T, int(rng.integers(2)), rng)),
    "columns, padded": lambda H, rng: text(padded(lists(H.T))),
    "columns under sizes": lambda H, rng: text([rng.permutation(H.shape), *lists(H.T)]),
    "coordinates": lambda H, rng: text(entries(H, int(rng.integers(2)), rng.integers(2))),
    "coordinates, shuffled": lambda H, rng: text(
        rng.permutation(entries(H, 0)), ",", "row,column\n"
    ),
    "coordinates, swapped": lambda H, rng: text(entries(H, 1)[:, ::-1]),
    "coordinates under sizes": lambda H, rng: text([H.shape, *entries(H, int(rng.integers(2)))]),
    "coordinates under their count": lambda H, rng: text([[*H.shape, H.sum()], *triples(H)]),
    "spconvert": lambda H, rng: text(triples(H)),
    "spconvert with sizes": lambda H, rng: text([*triples(H), [*H.shape, 0]]),
    "bits between semicolons": lambda H, rng: joined(H, "", ";").encode(),
    "signs": lambda H, rng: text(np.where(rng.integers(2) == H, "+1", "-1")),
    "signs in a mat": lambda H, rng: written(scipy.io.savemat, {"H": 1 - 2 * H}),
    "JSON lists": lambda H, rng: json.dumps({"checks": lists(H, 0)}).encode(),
    "C lists": lambda H, rng: (
        f"int H[{len(H)}][{H.sum(axis=1).max()}] = {{{{" + joined(lists(H), ",", "},{") + "}};"
    ).encode(),
    "xlsx lists": lambda H, rng: workbook(checks=lists(H)),
}
"""Layouts in which a small code can look like another."""

LAYOUTS = MARKED | UNMARKED


def blank(table, empty=""):
    return np.where(table < 0, empty, table.astype(str))


SHIFT_LAYOUTS = {
    "columns rows Z": lambda S, Z: text([[len(S.T), len(S), Z], *S]),
    "rows columns Z": lambda S, Z: text([[*S.shape, Z], *S]),
    "Z rows columns": lambda S, Z: text([[Z, *S.shape], *S]),
    "n m Z": lambda S, Z: text([[len(S.T) * Z, len(S) * Z, Z], *S]),
    "on three lines": lambda S, Z: text([[len(S)], [len(S.T)], [Z], *S]),
    "Z alone": lambda S, Z: text([[Z], *S]),
    "Z in a title": lambda S, Z: text(blank(S, "-"), head=f"Z = {Z}\n"),
    "Z in a comment": lambda S, Z: text(S, ",", f"% rate 1/2, lifting size: {Z}\n"),
    "bare": lambda S, Z: text(S),
    "empty cells, tabs": lambda S, Z: text(blank(S), "\t"),
    "empty cells, commas": lambda S, Z: text(blank(S), ","),
    "empty cells under a header": lambda S, Z: text(blank(S), "\t", f"{len(S.T)}\t{len(S)}\t{Z}\n"),
    "empty cells, aligned": lambda S, Z: text(np.char.rjust(blank(S), 4), ""),
    "empty cells, xlsx": lambda S, Z: workbook(shifts=np.where(S < 0, None, S).tolist()),
    "mat": lambda S, Z: written(scipy.io.savemat, {"code": {"table": S, "Z": Z}}),
    "npz": lambda S, Z: written(np.savez, B=S, Z=Z),
    "JSON": lambda S, Z: json.dumps({"z": Z, "base": S.tolist()}).encode(),
    "source": lambda S, Z: f"Z = {Z};\nHb = [{joined(S, ' ', ';')}];".encode(),
}
"""Each takes a table of shifts and the lifting size."""
