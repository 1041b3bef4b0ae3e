"""Which degrees make the best code?"""

from ..._runtime.public_names import public_name as __getattr__  # noqa: F401
