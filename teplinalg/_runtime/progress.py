"""The progress bar of long tasks."""

from contextlib import nullcontext
from typing import Any


class _Hidden:
    """Stands in for a bar. Even a disabled one of tqdm's is slow to import, and starts a thread."""

    def __getattr__(self, name: str) -> Any:
        return lambda *arguments, **keywords: None


def progress_bar(total: int | None, unit: str, shown: bool) -> Any:
    """A context manager that gives a tqdm bar on standard error, or one that does nothing."""
    if not shown:
        return nullcontext(_Hidden())
    from tqdm import tqdm

    return tqdm(total=total, unit=f" {unit}", unit_scale=True, leave=False)
