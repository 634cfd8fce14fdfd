"""Qubit positions. A register stays a `range`, so a circuit of any width can be described."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from qiskit import QuantumCircuit, QuantumRegister

Wires = tuple[int | range, ...]


def each(wires: Iterable[int | range]) -> Iterator[int]:
    for item in wires:
        if isinstance(item, range):
            yield from item
        else:
            yield item


def width(wires: Iterable[int | range]) -> int:
    return sum(len(item) if isinstance(item, range) else 1 for item in wires)


def index_qubits(count: int) -> int:
    """Of a register that tells this many things apart. It has at least one."""
    return max(1, (count - 1).bit_length())


def first(wires: Wires, count: int) -> Wires:
    return tuple(islice(each(wires), count))


def without(wires: Wires, removed: Wires) -> Wires:
    """The qubits of `wires` that are not in `removed`, in their order."""
    kept = [_as_range(item) for item in wires]
    for cut in map(_as_range, removed):
        if cut:
            halves = (
                (range(span.start, min(span.stop, cut.start)), range(max(span.start, cut.stop), span.stop))
                for span in kept
            )
            kept = [half for pair in halves for half in pair if half]
    return tuple(span for span in kept if span)


def union(*groups: Wires) -> Wires:
    """All the qubits of the groups, once each and in rising order."""
    merged: list[range] = []
    spans = (_as_range(item) for group in groups for item in group)
    for span in sorted(filter(None, spans), key=lambda span: span.start):
        if merged and span.start <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, span.stop))
        else:
            merged.append(span)
    return tuple(merged)


def positions(wires: Wires, within: Wires) -> Wires:
    """Where `wires` stand on a gate that is applied to `within`, a result of `union`."""
    located = []
    for span in filter(None, map(_as_range, wires)):
        offset = 0
        for home in map(_as_range, within):
            if span.start in home:
                start = offset + span.start - home.start
                located.append(range(start, start + len(span)))
            offset += len(home)
    return tuple(located)


def pick(wires: Wires, places: Wires) -> Wires:
    """The qubits that stand at these places of `wires`. It undoes `positions`."""
    picked = []
    for place in map(_as_range, places):
        offset = 0
        for span in map(_as_range, wires):
            picked.append(span[max(place.start - offset, 0) : max(place.stop - offset, 0)])
            offset += len(span)
    return tuple(filter(None, picked))


def _as_range(item: int | range) -> range:
    return item if isinstance(item, range) else range(item, item + 1)


class Layout:
    """Named registers, laid out from the lowest qubit up."""

    def __init__(self, registers: Iterable[tuple[str, int]] = ()) -> None:
        self.registers: dict[str, range] = {}
        self.num_qubits = 0
        for name, size in registers:
            self.add(name, size)

    def add(self, name: str, size: int) -> range:
        """Add a register and return its qubits. An empty one is left out of circuits."""
        qubits = range(self.num_qubits, self.num_qubits + size)
        if size:
            self.registers[name] = qubits
        self.num_qubits += size
        return qubits

    def __getitem__(self, name: str) -> range:
        return self.registers.get(name, range(0))

    @property
    def num_movable(self) -> int:
        """The lowest qubits, up to the gradient if there is one. Only those may be borrowed."""
        return self["G"].start if self["G"] else self.num_qubits

    def sizes(self) -> list[tuple[str, int]]:
        """What makes this layout again, or one that goes on from it."""
        return [(name, len(qubits)) for name, qubits in self.registers.items()]

    def with_work(self, is_wanted: bool) -> "Layout":
        """A copy. If one is wanted and there is none, it gets a work qubit, which makes wide reflections cheap."""
        return Layout([*self.sizes(), ("W", int(is_wanted and not self["W"]))])

    @classmethod
    def covering(cls, layouts: Sequence["Layout"]) -> "Layout":
        """The widest of each register. Those of a block encoding come first, in their usual order."""
        names = dict.fromkeys([*"IDAWG", *(name for layout in layouts for name in layout.registers)])
        return cls((name, max(len(layout[name]) for layout in layouts)) for name in names)

    def place(self, inner: "Layout") -> Wires:
        """The wires for a block laid out as `inner`: the lowest of each register, but the highest of G."""
        return tuple(self[name][-size:] if name == "G" else self[name][:size] for name, size in inner.sizes())

    def circuit(self, name: str | None = None) -> QuantumCircuit:
        registers = [QuantumRegister(len(qubits), label) for label, qubits in self.registers.items()]
        return QuantumCircuit(*registers, name=name)
