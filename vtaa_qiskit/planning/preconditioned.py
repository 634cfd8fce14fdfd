"""Other systems with the same x, which may be cheaper: tidied, made Hermitian, or rescaled."""

import math
from contextlib import suppress
from dataclasses import replace

from .. import effort
from ..errors import InputError, SingularMatrixError, TooLargeError
from ..problem.preconditioning import Preconditioner, hermitian_part, scalings, without_fixed_rows
from ..spectra.base import Spectrum
from ..spectra.system import System, examine, spectrum_of
from .given import SKEW_SHARE, check_precision, examined, given_system
from .options import Call

# Scaling lowers κ by at most the spread of the scales, and each candidate needs an analysis of its own.
_LEAST_SPREAD_IF_QUICK, _LEAST_SPREAD = 1.2, 4.0
_LEAST_SAVING = 0.95  # Of the calls, for a rescaled system to be encoded.
_LEAST_TIGHTENED_EPSILON = 1e-8  # Scaling the columns tightens ε, and below this rounding would eat the gain.
_ESTIMATE_MARGIN = 1.1  # On an estimate of κ from below.


def preconditioned_systems(call: Call) -> list[System]:
    """The user's system first, if it can be inverted as it stands, and then those that may be cheaper."""
    options = call.options
    may_change_b = options.knowledge.may_change_b and call.rhs.circuit is None
    if not (options.may_precondition and may_change_b and call.matrix.can_be_listed) or options.least_squares:
        return [given_system(call)]
    tidying = without_fixed_rows(call.matrix)
    if options.kappa is not None and not options.knowledge.may_look:
        given = given_system(call)
        return [given, _on_the_same_promise(tidying, given)] if tidying else [given]

    changes = _scalings(call, tidying)
    is_hurried = bool(changes and tidying and tidying.matrix.num_nonzeros > effort.QUICK_NONZEROS)
    tidied = _changed(tidying, call, effort.SECONDS_BESIDE_A_RIVAL if is_hurried else None) if tidying else []
    rescaled = [system for change in changes for system in _changed(change, call)]
    if tidied or rescaled:
        given, own = _beside_rivals(call, tidied + rescaled)
    else:
        own = [given := given_system(call)]
    hermitian = [each for system in (tidied if tidying else own) for each in _without_skew(system, call)]
    tidied, hermitian, rescaled = (
        [replace(each, made_from=given) for each in found] for found in (tidied, hermitian, rescaled)
    )
    return own + tidied + hermitian + _worth_encoding(rescaled, own + tidied, options.epsilon)


def _scalings(call: Call, tidying: Preconditioner | None) -> list[Preconditioner]:
    """Columns are scaled only where b may be looked at, since what that gains depends on x."""
    plain, is_quick = Preconditioner(call.matrix), call.matrix.num_nonzeros <= effort.QUICK_NONZEROS
    spread = _LEAST_SPREAD_IF_QUICK if is_quick else _LEAST_SPREAD
    found = scalings(tidying or plain, spread, with_columns=call.options.knowledge.may_look)
    if tidying and is_quick and any(each.columns is not None for each in found):
        # Moving a column away also loses what it said about the size of its unknown.
        found += scalings(plain, _LEAST_SPREAD, with_columns=True)
    return found


def _changed(change: Preconditioner, call: Call, seconds: float | None = None) -> list[System]:
    """The changed system, or none where it cannot be inverted. The user's own then says what is wrong."""
    epsilon = call.options.epsilon
    if change.columns is not None and epsilon / change.error_growth < _LEAST_TIGHTENED_EPSILON:
        return []
    try:
        spectrum = spectrum_of(
            change.matrix, most_diagonalised=effort.MOST_ROWS_OF_A_CANDIDATE, multiplied=call.multiplied
        )
        system = examine(spectrum, change.right_hand_side(call.rhs), None, look=True, seconds=seconds)
        return [check_precision(replace(system, preconditioner=change), epsilon)]
    except InputError:
        return []


def _beside_rivals(call: Call, rivals: list[System]) -> tuple[System, list[System]]:
    """The user's system after a short look, and the same in a list if a circuit can invert it."""
    spectrum = spectrum_of(call.matrix, multiplied=call.multiplied)
    solves = (rival.spectrum.solving_means for rival in rivals if rival.column_scales is not None)
    means = " and ".join(dict.fromkeys(solves))
    findings = (("whether scaling columns pays", means),) * bool(means)
    try:
        given = replace(examined(spectrum, call, effort.SECONDS_BESIDE_A_RIVAL), findings=findings)
        return given, [check_precision(given, call.options.epsilon)]
    except InputError as error:
        if call.options.kappa is not None and not isinstance(error, TooLargeError | SingularMatrixError):
            raise
        return replace(_only_described(spectrum, call, rivals), findings=findings), []


def _only_described(spectrum: Spectrum, call: Call, rivals: list[System]) -> System:
    """The user's system, where its own κ is out of reach. No circuit rests on the figure that stands for it."""
    bounds = spectrum.structural_bounds()
    kappa = bounds.norm_bound * min(map(_inverse_bound, rivals))
    with suppress(SingularMatrixError):
        seen = spectrum.bounds(effort.SECONDS_BESIDE_A_RIVAL)
        bounds = replace(bounds, least_kappa=min(seen.least_kappa, kappa))
        if seen.is_least_kappa_close or seen.kappa is not None:
            kappa = min(kappa, seen.kappa or _ESTIMATE_MARGIN * seen.least_kappa)
    return System(spectrum, call.rhs, kappa, replace(bounds, kappa=kappa), is_examined=False)


def _inverse_bound(changed: System) -> float:
    """On ‖A⁻¹‖, since A⁻¹ = columns·(changed A)⁻¹·rows·(1 − moved)."""
    change = changed.preconditioner
    assert change is not None and change.rows is not None
    sizes = None if change.moved is None else abs(change.moved)
    moved = 0.0 if sizes is None else float(sizes.sum(axis=0).max() * sizes.sum(axis=1).max()) ** 0.5
    return float(abs(change.rows).max()) * (1 + moved) / changed.smallest


def _on_the_same_promise(change: Preconditioner, given: System) -> System:
    """The free rows' inverse is a block of A's, and no fixed row's new entry is below the weakest row's."""
    spectrum = spectrum_of(change.matrix)
    smallest = min(given.smallest, abs(change.matrix.sparse()).max(axis=1).min())
    kappa = max(1.0, spectrum.structural_bounds().norm / smallest)
    system = examine(spectrum, change.right_hand_side(given.rhs), kappa, look=False)
    return replace(system, preconditioner=change, made_from=given)


def _without_skew(system: System, call: Call) -> list[System]:
    """A Hermitian matrix has cheaper circuits, and files often hold one with its last digits rounded."""
    if system.is_hermitian:
        return []
    allowed = SKEW_SHARE * call.options.epsilon * system.smallest / 2
    entries = system.matrix.sparse()
    if abs(entries.sum(axis=0).conj() - entries.sum(axis=1)).max() > 2 * allowed:
        return []
    change, skew = hermitian_part(system.preconditioner or Preconditioner(system.matrix))
    found = _changed(change, call) if skew <= allowed else []
    return [replace(each, reserved_error=2 * skew / system.smallest) for each in found]


def _worth_encoding(rescaled: list[System], unscaled: list[System], epsilon: float) -> list[System]:
    """Encoding takes longer than finding κ. Scaling never makes a call cheaper, so it must save calls."""

    def calls(system: System) -> float:
        count = system.matrix.norm_bounds()[1] / system.smallest * math.log(4 * system.error_growth / epsilon)
        return count / system.shrinkage

    bar = _LEAST_SAVING * min(map(calls, unscaled), default=math.inf)
    ranked = sorted(((calls(system), system) for system in rescaled), key=lambda pair: pair[0])
    # The best with rows alone, whose calls are often cheaper, and the best with columns too.
    best = {system.column_scales is None: system for count, system in reversed(ranked) if count < bar}
    return list(best.values())
