"""What is the error rate at a finite length?"""

from ..._runtime.public_names import public_name as __getattr__  # noqa: F401
