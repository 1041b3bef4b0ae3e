"""The former path of `evolution.urn`, which pickles and programs may name."""

from .evolution.urn import *  # noqa: F403
