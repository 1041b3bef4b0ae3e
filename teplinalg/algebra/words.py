"""The former path of `gf2.words`, which pickles and programs may name."""

from ..gf2.words import *  # noqa: F403
