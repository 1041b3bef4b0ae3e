# The public names. lazy-loader reads this file, and imports each module when it is first used.
from .factorisation import Factorisation as Factorisation
from .factorisation import NoSolution as NoSolution
from .factorisation import factor as factor
from .products import matmul as matmul
from .spaces import complement as complement
from .spaces import null_space as null_space
from .spaces import rank as rank
from .spaces import row_reduce as row_reduce
from .spaces import row_space as row_space
from .systems import inv as inv
from .systems import solve as solve
