"""One small matrix, written by hand in each text format."""

import numpy as np

H = [[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 0, 0, 1, 1], [0, 0, 1, 0, 0, 1]]
COLUMNS = "1 3\n1 2\n2 4\n1 0\n2 3\n3 4\n"
ALIST = f"6 4\n2 3\n2 2 2 1 2 2\n3 3 3 2\n{COLUMNS}1 2 4\n2 3 5\n1 5 6\n3 6 0\n"
SHORT_ALIST = f"6 4\n2 3\n{COLUMNS}"
ROWS = "1 2 4\n2 3 5\n1 5 6\n3 6\n"
DENSE = "1 1 0 1 0 0\n0 1 1 0 1 0\n1 0 0 0 1 1\n0 0 1 0 0 1\n"
MTX = "%%MatrixMarket matrix coordinate pattern general\n% a comment\n4 6 11\n" + "".join(
    f"{row + 1} {column + 1}\n" for row, column in np.argwhere(H)
)

SHIFTS = [[0, -1, 2, 1], [1, 2, -1, 0]]
BARE = "0 -1 2 1\n1 2 -1 0\n"
QC = f"4 2 3\n{BARE}"
LIFTED = np.block([[np.roll(np.eye(3, dtype=int), s, 1) * (s >= 0) for s in row] for row in SHIFTS])
