"""The former path of `gf2.matrix`, which pickles and programs may name."""

from ..gf2.matrix import *  # noqa: F403
