"""Messages that keep the arguments they name as fields, so that the command line can give flags."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Keyword(NamedTuple):
    """An argument of a function, with or without a value."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        return f"{self.name}=" if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """Text that is joined from plain text, keywords, other messages and errors."""

    parts: list[Any]

    def __new__(cls, *parts: Any) -> "Message":
        self = super().__new__(cls, "".join(map(str, parts)))
        given = (part.args[0] if _has_message(part) else part for part in parts)
        self.parts = [
            piece
            for part in given
            for piece in (part.parts if isinstance(part, Message) else [part])
        ]
        return self

    def worded(self, spell: Callable[[Keyword], str]) -> str:
        return "".join(
            spell(part) if isinstance(part, Keyword) else str(part) for part in self.parts
        )


def _has_message(part: Any) -> bool:
    return isinstance(part, Exception) and [type(value) for value in part.args] == [Message]
