"""The public names of the package that is imported, with their parameters, and the command line's flags."""

import argparse
import dataclasses
import inspect

import vtaa_qiskit as vq
from vtaa_qiskit import files
from vtaa_qiskit.cli.arguments import build_parser


def parameters(function):
    """[name, kind, default] for each. A catch-all stands for options that other tests pass by name."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    ]


def surface():
    """From each public name to its parameters, or to None for an attribute or a flag."""
    named = {name: getattr(vq, name) for name in vq.__all__}
    named |= {f"files.{name}": getattr(files, name) for name in files.__all__}
    for module in ("builders", "plots"):
        named |= {f"{module}.{name}": getattr(named[module], name) for name in named[module].__all__}
    found = {}
    for name, value in named.items():
        is_made_by_users = name in (
            "Toeplitz",
            "Poisson",
            "BlockEncoding",
            "Evolution",
            "VariableTimeAlgorithm",
        )
        found[name] = parameters(value) if inspect.isfunction(value) or is_made_by_users else None
        if inspect.isclass(value) and not issubclass(value, Exception):
            fields = (
                [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            )
            for member in (*fields, *dir(value)):
                if not member.startswith("_"):
                    attribute = getattr(value, member, None)
                    found[f"{name}.{member}"] = (
                        parameters(attribute) if inspect.isfunction(attribute) else None
                    )
    (commands,) = (each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        found |= {
            f"vtaa {name} {flag}": None for action in command._actions for flag in action.option_strings
        }
    return found
