"""Which small erasure patterns defeat the decoder, and how often?"""

from ..._moved import public_name as __getattr__  # noqa: F401
