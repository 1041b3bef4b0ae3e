"""The explorer inside a notebook. This module needs the extra `explorer`."""

from __future__ import annotations

import anywidget
import traitlets

from .bundle import script, style


class Widget(anywidget.AnyWidget):
    _esm, _css = script(), style()
    problems: traitlets.List[object] = traitlets.List().tag(sync=True)
    shown: traitlets.Dict[str, object] = traitlets.Dict().tag(sync=True)
    """What the page sends back after each change. `shown.py` reads it."""
