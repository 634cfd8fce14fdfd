"""UniqueEst: several phase estimations, and a reversible circuit for the most frequent answer."""

from collections.abc import Iterable
from itertools import combinations

from qiskit.circuit.library import CXGate

from ...gates.block import Block, Composite, Step, conjugate, group
from ...gates.logic import Pattern, Spare, flip_if, increment_if
from ...gates.tally import Tally
from ...gates.wires import Layout
from ...oracles.base import Oracle
from .parts import estimate_phase


def vote_qubits(bits: int, votes: int) -> int:
    """The size of E: the votes, and from three votes on their counters and flags."""
    return votes * bits + ((votes - 1) * (votes - 1).bit_length() + votes - 2 if votes > 2 else 0)


class MostFrequent(Block):
    """Moves the most frequent of the votes to the first place. In a tie, the earliest of them wins.

    Each vote counts the later votes that equal it. The first then swaps with every vote whose count
    is strictly higher. Counters and flags start at 0, and the inverse clears them.
    """

    def __init__(self, bits: int, votes: int) -> None:
        super().__init__("most_frequent", vote_qubits(bits, votes), "most frequent")
        self._bits, self._votes, self._counter_bits = bits, votes, (votes - 1).bit_length()
        self._count_if_equal = _count_if_equal(bits, self._counter_bits)
        self._swap_if_ahead = _swap_if_ahead(bits, self._counter_bits)

    def steps(self) -> Iterable[Step]:
        layout = Layout()
        votes = [layout.add(f"vote {index}", self._bits) for index in range(self._votes)]
        counters = [layout.add(f"counter {index}", self._counter_bits) for index in range(self._votes - 1)]
        flags = layout.add("flags", self._votes - 2)
        for early, late in combinations(range(self._votes), 2):
            yield self._count_if_equal, (votes[early], votes[late], counters[early], flags[0])
        for rival, flag in enumerate(flags, start=1):
            yield self._swap_if_ahead, (votes[0], counters[0], votes[rival], counters[rival], flag)

    def count(self) -> Tally:
        pairs = self._votes * (self._votes - 1) // 2
        return self._count_if_equal.tally * pairs + self._swap_if_ahead.tally * (self._votes - 2)


def _xor(source: Iterable[int], target: Iterable[int]) -> list[Step]:
    return [(CXGate(), pair) for pair in zip(source, target, strict=True)]


def _count_if_equal(bits: int, counter_bits: int) -> Block:
    layout = Layout([("early", bits), ("late", bits), ("counter", counter_bits), ("equal", 1)])
    early, late, counter, (equal,) = layout.registers.values()
    spare = Spare(dirty=(early,))
    increment = increment_if(Pattern(ones=(equal,)), counter, spare)
    compare = [*_xor(early, late), *flip_if(Pattern((late,)), equal, spare)]
    return Composite("count_if_equal", layout.num_qubits, conjugate(compare, increment))


def _swap_if_ahead(bits: int, counter_bits: int) -> Block:
    size = bits + counter_bits
    leader, rival, flag = range(size), range(size, 2 * size), 2 * size
    leading, trailing = leader[bits:], rival[bits:]
    spare = Spare(dirty=(leader[:bits], rival[:bits]))
    # The rival is ahead if the leader has a 0 at the highest place where the counts differ.
    compare = [
        step
        for place in range(counter_bits)
        for step in flip_if(Pattern((leading[place], trailing[place + 1 :]), (trailing[place],)), flag, spare)
    ]
    toffolis = [
        step
        for ours, theirs in zip(leader, rival, strict=True)
        for step in flip_if(Pattern(ones=(flag, theirs)), ours, spare)
    ]
    steps = [*conjugate(_xor(leading, trailing), compare), *conjugate(_xor(leader, rival), toffolis)]
    return Composite("swap_if_ahead", flag + 1, steps)


class _EveryVote(Block):
    """The same estimation into one register after another."""

    def __init__(self, estimation: Block, bits: int, votes: int) -> None:
        self._oracle_qubits = estimation.num_qubits - bits
        super().__init__("votes", self._oracle_qubits + bits * votes, f"{votes} estimates")
        self._estimation, self._bits, self._votes = estimation, bits, votes

    def steps(self) -> Iterable[Step]:
        for start in range(self._oracle_qubits, self.num_qubits, self._bits):
            yield self._estimation, (range(self._oracle_qubits), range(start, start + self._bits))

    def count(self) -> Tally:
        return self._estimation.tally * self._votes


def estimate_uniquely(oracle: Oracle, register: range, bits: int, votes: int, shift: float) -> Step:
    """Leaves the most frequent estimate of H + shift·π/2^bits in the first `bits` qubits of the register."""
    estimation = estimate_phase(oracle, 1.0, register[:bits], shift=shift)
    if votes == 1:
        return estimation
    oracle_qubits = range(oracle.layout.num_qubits)
    steps: list[Step] = [(_EveryVote(estimation[0], bits, votes), (oracle_qubits, register[: bits * votes]))]
    if votes > 2:
        steps.append((MostFrequent(bits, votes), (register[: vote_qubits(bits, votes)],)))
    return group("unique_est", steps, label="UniqueEst")
