"""How long classical work takes, and how much of it is worth doing.

Seconds are counted by these formulas, as measured on two cores, and never by the clock. So every machine
makes the same plan, and a changed number here can change a plan. What is refused is in `limits`.
"""

# What is worth doing.
SECONDS_FOR_ENTRIES = 40.0  # One optional analysis of an A that is given entry by entry.
SECONDS_FOR_STRUCTURE = 1.5  # The same for a structure, which promises a quick plan at any size.
SECONDS_BESIDE_A_RIVAL = 6.0  # Finding κ of a system, where a preconditioned one will probably win.
SECONDS_FOR_GIVEN_WEIGHTS = 1.0  # The exact response to weights that the user gave.
SECONDS_BESIDE_A_PROMISE = 0.2  # The exact model, where it only checks the user's solution_norm.
QUICK_NONZEROS = 200_000  # Up to here, even slight preconditioning is tried.
MOST_ROWS_OF_A_CANDIDATE = 300  # Most preconditioned systems lose, so larger ones are not diagonalised.
SECONDS_FOR_AXES = 20.0  # The same for a Kronecker sum, where the work is on its axes alone.
MOST_ROWS_OF_AN_AXIS, MOST_ROWS_OF_A_TRIDIAGONAL_AXIS = 2048, 4096  # Up to here, an axis is diagonalised.
SECONDS_BEFORE_FACTORING = 0.2  # Where products find κ sooner, an LU factorisation is not even priced.
SECONDS_BEFORE_DIAGONALISING = 1.0  # What that must save, to replace products in the exact model.
KAPPA_MARGIN_AFTER_SECONDS = ((15.0, 1.25), (2.0, 1.1), (0.0, 1.02))  # How loose a bound will do by then.
SECONDS_ON_AER = 4.0  # Up to here, engine="auto" runs the gates.
SECONDS_A_PIECE = 1.5  # How long Aer may keep Ctrl-C and the progress line waiting.
MOST_THIN_OPERATIONS = 2e9  # Up to here, a long, thin A is decomposed on its short side.
MOST_ANGLES = 2**15  # Above this, the exact model reads the stages' polynomials and not their angles.
MOST_REFLECTION_ANGLES = 2**12  # The same for Dalzell's, whose angles are slower to find.
MOST_TERMS_TO_PLAN, MOST_TERMS_TO_SIMULATE = 2**21, 2**26  # Values times outcomes, of a phase estimate.

# What it takes.
SECONDS_PER_LISTED_NONZERO = 1e-7  # Writing out a structure, before the first product.
SECONDS_PER_VALUE = 8e-6  # The stages' response to one eigenvalue.
SECONDS_PER_SUM_OF_VALUES = 1e-7  # Gathering one sum of the axes' eigenvalues on the nodes of a polynomial.
SECONDS_PER_ELIMINATION = 1e-9  # One update of a sparse LU factorisation.
SECONDS_PER_ROTATED_ENTRY = 1e-8  # A Pauli rotation of an array, for each of its entries.
SECONDS_PER_NOISY_SHOT_GATE = 1e-6  # Drawing a gate's noise on Aer, for each shot.


def product_seconds(rows: int, nonzeros: int, *, is_real: bool) -> float:
    """One product with a sparse matrix, and the few passes over the vector that go with it."""
    return 2e-5 + (1.3e-9 * nonzeros + 5e-9 * rows) * (1 if is_real else 2.5)


def recurrence_seconds(steps: int, values: int) -> float:
    """Chebyshev's recurrence on a diagonal matrix."""
    return steps * (6e-6 + 2e-9 * values)


def rotation_seconds(amplitudes: int) -> float:
    return 2e-5 + SECONDS_PER_ROTATED_ENTRY * amplitudes


def decomposing_seconds(rows: int) -> float:
    return 7e-10 * rows**3


def aer_seconds(gates: float, updates: float, entries: float = 0.0) -> float:
    """Gates whose tables hold `entries` numbers, and which make `updates` changes of an amplitude."""
    return 25e-6 * gates + 1.5e-9 * updates + 4e-7 * entries
