"""The page's script and style as two texts, so that a saved page is one file."""

import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "(.*?)";\n', re.MULTILINE)


@cache
def script() -> str:
    """The modules as one, each after those that it imports. They share their top-level names."""
    texts: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in texts:
            text = path.read_text("utf-8")
            for name in _IMPORT.findall(text):
                add((path.parent / name).resolve())
            texts[path] = _IMPORT.sub("", text)

    add(_FOLDER / "script" / "page.js")
    *inner, page = texts.values()
    return re.sub(r"(?m)^export ", "", "\n".join(inner)) + page


@cache
def style() -> str:
    return "\n".join(path.read_text("utf-8") for path in sorted(_FOLDER.glob("style/*.css")))
