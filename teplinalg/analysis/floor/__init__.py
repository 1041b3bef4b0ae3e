"""Which small erasure patterns defeat the decoder, and how often?"""

from ..._runtime.public_names import public_name as __getattr__  # noqa: F401
