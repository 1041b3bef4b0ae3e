"""Every public name has a whole numpydoc docstring, with an example that runs as it stands."""

import doctest
import inspect
import re
from importlib import import_module

import pytest
from numpydoc.validate import validate
from released.interface import NAMESPACES

# A longer description and "See Also" are optional. The summary begins on the first line, may name a
# symbol or be a noun, and a return value may be described by its type alone.
OPTIONAL = {"ES01", "SA01", "GL01", "SS05", "RT03"}


def public():
    """Each function, class and method under the first of its names."""
    found = {}
    for module in map(import_module, NAMESPACES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if callable(value):
                found.setdefault(value, path)
            for member, method in inspect.getmembers(value) if inspect.isclass(value) else ():
                is_own = (getattr(method, "__module__", None) or "").startswith("teplinalg")
                if is_own and inspect.isroutine(method) and callable(method) and member[0] != "_":
                    found.setdefault(getattr(method, "__func__", method), f"{path}.{member}")
    return {path: value for value, path in found.items()}


PUBLIC = public()
pytestmark = pytest.mark.parametrize("path", PUBLIC)


def test_numpydoc_accepts_it(path):
    # A result is not made by its user, so it lists attributes in place of parameters.
    value = PUBLIC[path]
    is_result = inspect.isclass(value) and (
        issubclass(value, Exception) or "Parameters\n" not in value.__doc__
    )
    ignored = OPTIONAL | ({"PR01"} if is_result else set())
    assert [error for error in validate(path)["errors"] if error[0] not in ignored] == []


def example_of(path):
    return doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[path]), {}, path, None, 0)


def test_its_example_needs_nothing_but_its_own_imports(path):
    test = example_of(path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert (bool(test.examples), runner.run(test).failed) == (True, 0)


def test_its_signature_has_real_types(path):
    value = PUBLIC[path]
    if inspect.isfunction(value) and not path.startswith(
        "teplinalg.Rule."
    ):  # steps can be anything
        signature = inspect.signature(value)
        types = [p.annotation for p in signature.parameters.values()] + [
            signature.return_annotation
        ]
        assert [
            kind for kind in types if re.search(r"(^|\| )(typing\.)?Any($| \|)", str(kind))
        ] == []
