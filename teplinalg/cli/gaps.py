"""The parts of a report that have no answer, and must not cost the user the other parts."""

from collections.abc import Callable
from typing import Any

from .._runtime.messages import Message
from .notes import note


class Gaps:
    """Collects the reasons, to give them beside the report."""

    def __init__(self) -> None:
        self._reasons: list[tuple[str, ValueError]] = []

    def attempt(self, part: str, compute: Callable[..., Any], *arguments: Any) -> Any:
        """The result, or None if the method does not apply to these arguments."""
        try:
            return compute(*arguments)
        except ValueError as error:
            self._reasons.append((part, error))
            return None

    def require_any(self, results: list[Any]) -> None:
        """Fail with the first reason if none of the results that matter was found."""
        if all(result is None for result in results):
            raise self._reasons[0][1]

    def explain(self) -> None:
        for part, error in self._reasons:
            note(Message(f"{part} is left out: ", error))
