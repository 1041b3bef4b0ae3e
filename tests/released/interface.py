"""The public interface as plain data. Run this file to print the record of a release."""

import argparse
import dataclasses
import inspect
import json
from importlib import import_module

NAMESPACES = [
    "teplinalg",
    "teplinalg.linalg",
    "teplinalg.plots",
    "teplinalg.strategies",
    "teplinalg.analysis.symbolic",
]


def parameters(function):
    """Each as "name kind", with "= default" behind it."""
    return [
        f"{p.name} {p.kind.name}"
        + ("" if p.default is p.empty else f" = {getattr(p.default, '__name__', p.default)!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def described(name, value):
    """Entries for an object and its members: parameters if it can be called, or else None."""
    is_error = inspect.isclass(value) and issubclass(value, BaseException | tuple)
    callable_ = (inspect.isroutine(value) or inspect.isclass(value)) and callable(value)
    callable_ = callable_ and not is_error
    yield name, parameters(value) if callable_ else None
    if inspect.isclass(value) and not is_error:
        fields = (
            [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        for member in sorted({*dir(value), *fields}):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(value, member, None))


def returned_types():
    """The types that public functions return, but that have no public name."""
    tl = import_module("teplinalg")
    ensemble, proof = tl.Ensemble.regular(3, 6), tl.prove_confluence(1)
    rate = tl.simulate([[1, 1]], [0.5], frames=1, rng=1)[0]
    values = [proof, proof.pairs[0], tl.commutation_table()[0], rate.counts, rate.setting]
    values += [tl.critical_points(ensemble)[0], tl.urn_model(ensemble, 10, rng=1)]
    return {type(value).__name__: type(value) for value in values}


def public_objects():
    modules = map(import_module, NAMESPACES)
    named = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    return named | returned_types()


def names():
    return {k: v for item in public_objects().items() for k, v in described(*item)}


def homes():
    """The module that a pickle names for each class and function."""
    return {
        name: value.__module__
        for name, value in public_objects().items()
        if inspect.isclass(value) or inspect.isfunction(value)
    }


def flags():
    found = {}
    for command, module in import_module("teplinalg.cli.main").COMMANDS.items():
        module.configure(parser := argparse.ArgumentParser())
        positions = iter(range(len(parser._actions)))
        for action in parser._actions:
            for flag in action.option_strings or [f"argument {next(positions)}"]:
                found[f"{command} {flag}"] = {
                    "nargs": action.nargs,
                    "default": repr(action.default),
                    "required": action.required,
                    "choices": action.choices and list(action.choices),
                }
    return found


if __name__ == "__main__":
    parts = {"names": names(), "homes": homes(), "flags": flags()}
    bodies = (
        ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        for part in parts.values()
    )
    print("{" + ",\n".join(f'"{k}": {{\n{b}\n}}' for k, b in zip(parts, bodies, strict=True)) + "}")
