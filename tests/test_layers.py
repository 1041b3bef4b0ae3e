"""The layout, read from the import statements of every module at every depth."""

import ast
import graphlib
import itertools
import sys
from collections import defaultdict
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import teplinalg as tl

ROOT = Path(tl.__file__).parent
LAYERS = [
    "_runtime",
    "gf2",
    "linalg",
    "algebra",
    "codes",
    "formats",
    "decoding",
    "proof",
    "verification",
    "strategies",
    "simulation",
    "analysis",
    "plots",
    "explorer",
    "cli",
]


TREES = {
    path.relative_to(ROOT.parent).with_suffix("").parts: ast.parse(path.read_text("utf-8"))
    for path in sorted([*ROOT.glob("*/**/*.py"), *ROOT.glob("*/**/*.pyi")])
}
FORMER_PATHS = {
    name
    for name, tree in TREES.items()
    if ast.get_docstring(tree, False) and ast.get_docstring(tree).startswith("The former path")
}


def imports():
    """(importer, imported), as the parts of their names."""
    for importer, tree in TREES.items():
        for node in ast.walk(tree) if importer not in FORMER_PATHS else ():
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), ".".join(importer[:-1]))
                yield from ((importer, (*base.split("."), alias.name)) for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((importer, tuple(alias.name.split("."))) for alias in node.names)


IMPORTS = list(imports())
INTERNAL = [
    (importer[1:], name[1:]) for importer, name in IMPORTS if name[0] == "teplinalg" and name[1:]
]


def test_every_package_is_a_layer():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(LAYERS)


def test_imports_point_up_the_layers():
    assert any(len(importer) > 2 for importer, _ in INTERNAL)
    for importer, name in INTERNAL:
        allowed = LAYERS[: LAYERS.index(importer[0]) + 1]
        assert name[0] in allowed, (importer, name)


def test_no_two_questions_of_analysis_import_each_other():
    uses = {(a[1], b[1]) for a, b in INTERNAL if a[0] == b[0] == "analysis" and a[1] != b[1]}
    assert uses
    assert [pair for pair in uses if pair[::-1] in uses] == []


def test_the_algebra_has_no_kernel():
    used = itertools.chain.from_iterable(name for a, name in IMPORTS if a[1] == "algebra")
    assert not {"numba", "jit", "lanes"} & set(used)


def test_no_modules_import_each_other_in_a_circle():
    needs = defaultdict(set)
    for importer, name in IMPORTS:
        modules = [module for module in (name, name[:-1]) if module in TREES]
        needs[importer].update(modules[:1])
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > 200


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


def test_what_is_private_is_used_only_in_its_own_folder():
    assert [
        pair
        for pair in INTERNAL
        if any(map(is_private, pair[1][1:])) and pair[0][:-1] != pair[1][: len(pair[0]) - 1]
    ] == []
    homes, uses = defaultdict(set), set()
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and is_private(node.attr):
                is_own = isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
                homes[node.attr].add(module[:-1]) if is_own else uses.add((node.attr, module))
            for member in node.body if isinstance(node, ast.ClassDef) else ():
                targets = getattr(member, "targets", [getattr(member, "target", member)])
                homes[getattr(targets[0], "id", getattr(member, "name", ""))].add(module[:-1])
    of_python = {"_make", "_replace", "_asdict", "_fields", "_getframe"}
    strangers = {
        use for use in uses if use[1][:-1] not in homes[use[0]] and use[0] not in of_python
    }
    assert len(uses) > 100
    assert strangers == {("_cache", ("teplinalg", "_runtime", "jit"))}  # numba's, which has a test


def test_the_top_of_the_package_has_no_private_module_and_no_import_hook():
    assert {path.name for path in ROOT.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert not [
        finder for finder in sys.meta_path if type(finder).__module__.startswith("teplinalg")
    ]


def test_a_former_path_has_the_names_of_its_module():
    assert len(FORMER_PATHS) > 15
    for name in FORMER_PATHS:
        (moved,) = (node for node in TREES[name].body if isinstance(node, ast.ImportFrom))
        old = import_module(".".join(name))
        new = import_module("." * moved.level + moved.module, old.__package__)
        assert all(getattr(old, key) is value for key, value in vars(new).items() if key[0] != "_")
        assert [pair for pair in IMPORTS if pair[1][: len(name)] == name] == []


def test_compiled_loops_of_decoding_are_reached_through_one_function():
    users = {a for a, name in INTERNAL if name[1:2] == ("jit",) and a[0] == "decoding"}
    assert {module[1] for module in users} == {"kernels"}
    entries = {name[2:] for a, name in INTERNAL if name[:2] == ("decoding", "kernels") != a[:2]}
    assert not {entry[0] for entry in entries} & {"peeling", "merging", "inactivation", "sliced"}
