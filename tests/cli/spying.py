from importlib import import_module
from unittest.mock import Mock

import pytest


@pytest.fixture
def spy(monkeypatch):
    """Records the calls of a function of the package, which still runs unless a result is given."""

    def watch(module, name, **result):
        module = import_module(f"teplinalg.{module}")
        monkeypatch.setattr(module, name, mock := Mock(wraps=getattr(module, name), **result))
        return mock

    return watch
