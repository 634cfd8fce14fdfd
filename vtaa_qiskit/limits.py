"""The stated limits. Each is checked before the memory that it guards is taken."""

MAX_FILE_BYTES = 2 * 2**30
"""Size of an input file, after decompression."""

MAX_DIMENSION = 8192
"""Rows of a matrix that is held entry by entry. Structured matrices have no such limit."""

MAX_UNASKED_DIMENSION = 1024
"""Rows up to which a structured matrix is diagonalised to find κ and the weights of b."""

MAX_KAPPA = 1e12
"""Condition number. Beyond it double precision cannot tell the smallest singular value from 0."""

MIN_EPSILON = 1e-10
"""Accuracy. Below it the rounding of gate angles would decide the result."""

MAX_SYSTEM_QUBITS = 256
"""Qubits of the solution register of a structured matrix."""

MAX_TABLE_ENTRIES = 2**20
"""Angles in one stage's table or signal-processing sequence. Counting needs none of them."""

MAX_CIRCUIT_QUBITS = 100_000
"""Qubits of a circuit that is built. Counting has no such limit."""

MAX_AER_QUBITS = 28
"""Qubits of a statevector on Aer: 4 GiB, and as much again for the copy that is returned."""

MAX_FLAT_GATES = 5_000_000
"""Gates of a circuit that is written out one by one, for Aer, a device or a file."""

MAX_AER_SECONDS = 3600
"""The expected time of one Aer simulation, on two cores."""
