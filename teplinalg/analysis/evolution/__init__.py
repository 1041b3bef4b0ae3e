"""How does the graph change while it is decoded?"""

from ..._runtime.public_names import public_name as __getattr__  # noqa: F401
