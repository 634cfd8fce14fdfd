"""The stated limits. Each is checked before the memory that it guards is taken."""

MAX_FILE_BYTES = 2 * 2**30
"""Size of an input file, after decompression."""

MAX_DIMENSION = 8192
"""Rows of a matrix that is held as a full array, or diagonalised."""

MAX_SPARSE_ROWS = 2**22
"""Rows of a sparse matrix, and entries of a b that is given as numbers."""

MAX_NONZEROS = MAX_DIMENSION**2
"""Nonzeros of a sparse matrix: as many as the largest full array has."""

MAX_UNASKED_DIMENSION = 1024
"""Rows up to which a sparse or structured matrix is diagonalised to find κ and the weights of b."""

MAX_ANALYSIS_SECONDS = 900
"""The expected time of finding κ, or of running the circuit's exact model, by products with A."""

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

MAX_DYNAMIC_GATES = 100_000_000
"""Gates of a circuit that clears work qubits by measurement. Qiskit cannot nest such a circuit."""

MAX_AER_SECONDS = 3600
"""The expected time of one Aer simulation, on two cores."""

MAX_EXECUTIONS = 10_000_000
"""Circuits times shots in one job. It is IBM's limit, and bounds the memory of a simulated job too."""

MAX_TWO_QUBIT_GATES = 5_000_000
"""Two-qubit gates of one circuit after routing. It is IBM's limit."""

MAX_TOMOGRAPHY_SIZE = 32
"""Entries of an x that is read from shots with its signs and phases, by up to 2N − 1 circuits."""

MAX_LISTED_PROBABILITIES = 2**22
"""Entries of an x whose measured probabilities are listed in full. The counts have no such limit."""

MAX_RECORD_VALUES = 2**23
"""Numbers and names in a job's record, most of which are the Pauli strings of its observables."""

MAX_EXPORT_BYTES = 100 * 10**6
"""The estimated size of an exported circuit."""

MAX_PAULI_TERMS = 2**16
"""Strings in the block encoding of a Pauli sum."""

MAX_TROTTER_TERMS = 4096
"""Strings in a product formula, whose error bound compares every triple of them."""

MAX_DIAGONALS = 1024
"""Diagonals of a banded matrix."""
