"""The check on the number of qubits of a structured matrix."""

from typing import Any

from .. import limits
from ..errors import TooLargeError
from .arrays import whole_number


def system_qubits(value: Any) -> int:
    num_qubits = whole_number("num_qubits", value, 1)
    if num_qubits > limits.MAX_SYSTEM_QUBITS:
        raise TooLargeError(
            f"A acts on {num_qubits:,} qubits, and the limit is {limits.MAX_SYSTEM_QUBITS}. The number "
            "of qubits is log₂ of the number of rows."
        )
    return num_qubits
