"""Designs for another right-hand side, from those that the search left for the first."""

from dataclasses import replace

from .. import limits
from ..methods.base import Design
from ..oracles.cheaper_b import with_cheaper_b
from ..spectra.outside import check_range
from .judging import Judge
from .offers import offer_oracles
from .options import Call
from .search import SPARE_SHARE, Search, cheapest_designs
from .systems import systems_for


def designs_for_another_b(designs: list[Design], call: Call) -> list[Design]:
    """The same designs in their new order, and a few more if b is far from the old one."""
    before, options = designs[0].oracle, call.options
    if not before.takes(call.rhs):
        return cheapest_designs(offer_oracles(systems_for(call), options), options)
    spare = SPARE_SHARE * options.epsilon / 8  # Half that of a design's tolerance, which is at least ε/4.
    allowed = max(before.system.rhs_error * before.system.error_growth, spare)
    stages_qubits = Judge(before, options).width(designs[0]) - before.layout.num_qubits
    oracle = with_cheaper_b(before.with_b(call.rhs), allowed, stages_qubits)
    check_range(oracle.system)
    judge = Judge(oracle, replace(options, methods=options.methods[:1]))
    size = judge.outlook.solution_size(oracle, options.epsilon / oracle.system.error_growth)
    moved = [design.on(oracle, size) for design in designs]
    search = Search(judge, rival=min(map(judge.score, moved)))
    search.found += moved
    # Where the first plan was mostly one decomposition, even a short search would be a large part of it.
    is_urgent = oracle.needs_decomposition and oracle.system.size > limits.MAX_UNASKED_DIMENSION
    if not is_urgent and options.knowledge.has_moved(before, oracle):
        search.scan()
    return search.ranked()
