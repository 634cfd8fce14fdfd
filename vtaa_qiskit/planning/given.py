"""The user's own system, with its κ."""

from dataclasses import replace

from .. import effort, limits
from ..errors import TooLargeError
from ..spectra.base import Spectrum
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.multiplied import MultipliedSpectrum
from ..spectra.outside import check_range
from ..spectra.system import System, examine, spectrum_of
from .options import Call

SKEW_SHARE = 0.02
"""The part of ε that taking a nearly Hermitian A as Hermitian may cost."""

_KERNEL_SHARE = 0.05  # The part of ε for what b's part outside A's range leaks into x.


def given_system(call: Call) -> System:
    return check_precision(examined(_surest_spectrum(call), call), call.options.epsilon)


def diagonalised_system(call: Call) -> System:
    options = call.options
    spectrum = DiagonalisedSpectrum(
        call.matrix, least_squares=options.least_squares, skew_tolerance=SKEW_SHARE * options.epsilon
    )
    system = examine(spectrum, call.rhs, options.kappa, look=True)
    return check_precision(_with_kernel_share(system, call), options.epsilon)


def examined(spectrum: Spectrum, call: Call, seconds: float | None = None) -> System:
    options = call.options
    system = examine(spectrum, call.rhs, options.kappa, look=options.knowledge.may_look, seconds=seconds)
    return _with_kernel_share(system, call)


def check_precision(system: System, epsilon: float) -> System:
    error = system.error * system.error_growth
    if error > epsilon / 2:
        raise TooLargeError(
            f"At kappa = {system.kappa:.3g}, double precision cannot deliver epsilon = {epsilon:g}. Raise epsilon "
            f"to {2.1 * error:.1e} or more."
        )
    check_range(system)
    return system


def _with_kernel_share(system: System, call: Call) -> System:
    share = _KERNEL_SHARE * call.options.epsilon * system.may_be_singular
    return replace(system, reserved_error=system.reserved_error + share)


def _surest_spectrum(call: Call) -> Spectrum:
    """Products where they will do. Diagonalising always finds κ and the rank."""
    matrix, options = call.matrix, call.options
    spectrum = spectrum_of(matrix, least_squares=options.least_squares, multiplied=call.multiplied)
    if not isinstance(spectrum, MultipliedSpectrum) or matrix.size > limits.MAX_DIMENSION:
        return spectrum
    is_promised = options.kappa is not None or matrix.known_kappa() is not None
    needs_rank = options.least_squares and options.knowledge.may_look
    if (is_promised and not needs_rank) or spectrum.will_do(
        spectrum.bounds(effort.decomposing_seconds(matrix.size))
    ):
        return spectrum
    return DiagonalisedSpectrum(matrix, least_squares=options.least_squares)
