"""Which degrees make the best code?"""

from ..._moved import public_name as __getattr__  # noqa: F401
