"""The former path of `floor.stopping_set_search`, which pickles and programs may name."""

from .floor.stopping_set_search import *  # noqa: F403
