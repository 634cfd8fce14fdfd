"""The oracles among which the search chooses: each way in which each kind can apply each system."""

from collections.abc import Iterator

from ..errors import InputError
from ..gates.budget import Budget
from ..oracles.base import Oracle
from ..oracles.cheaper_b import each_with_cheaper_b
from ..oracles.cheaper_scales import with_cheaper_scales
from ..spectra.system import System
from .options import Options
from .systems import Systems

ORACLE_SHARE = 0.2
"""The part of ε that an inexact oracle may take."""


def offer_oracles(systems: Systems, options: Options) -> list[Oracle]:
    """One or more, each of which some method of `options` can use."""
    found: list[Oracle] = []
    refusals = []
    for kind, its_systems in systems.items():
        try:
            for system in its_systems:
                found += _usable(kind, system, options)
        except InputError as error:
            refusals.append(error)
    if not found:
        raise refusals[0] if refusals else _unsuited(next(iter(systems)), options)
    found = options.goal.objective.comparable(found) if len(systems) > 1 else found
    return each_with_cheaper_b(with_cheaper_scales(found, options.epsilon), options.epsilon)


def _usable(kind: type[Oracle], system: System, options: Options) -> Iterator[Oracle]:
    tolerance, goal = ORACLE_SHARE * options.epsilon / system.error_growth, options.goal
    for oracle in kind.offers(system, Budget(tolerance, goal.objective.currency, goal.most_qubits)):
        forms = (method.adapt(oracle, tolerance) for method in options.methods)
        yield from dict.fromkeys(filter(None, forms))


def _unsuited(kind: type[Oracle], options: Options) -> InputError:
    name = options.methods[0].name
    return InputError(
        f"method={name!r} cannot work with oracle={kind.name!r}: it needs a block encoding, and that is an "
        "evolution. Use method='qsp', or oracle='scalable' (--oracle scalable)."
    )
