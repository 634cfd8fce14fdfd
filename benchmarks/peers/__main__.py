"""Print the peers' results: `python -m benchmarks.peers [SYSTEM ...]`."""

import argparse

from benchmarks.peers.measure import SYSTEMS, TIME_LIMIT, iterate_measurements
from benchmarks.peers.result import PeerResult

ROW = "{:<22} {:<6} {:>7} {:<9} {:>14} {:>10} {:>9} {:>8} {:>6} {:>7} {:>7}  {}"
FIGURE_TITLES = ("CX per success", "CX", "success", "error", "qubits", "A calls", "b preps")
HEADER = ROW.format("solver", "system", "seconds", "outcome", *FIGURE_TITLES, "note")


def format_row(result: PeerResult) -> str:
    outcome = "missed" if result.status == "ok" and not result.met_target else result.status
    figures = (
        (result.cx_per_success, ",.0f"),
        (result.cx, ","),
        (result.success_probability, ".3g"),
        (result.error, ".2e"),
        (result.qubits, "d"),
        (result.block_encoding_calls, ","),
        (result.b_preparations, ","),
    )
    cells = ("-" if value is None else format(value, style) for value, style in figures)
    return ROW.format(result.solver, result.system, f"{result.seconds:.1f}", outcome, *cells, result.note)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description="Measure other solvers.")
    parser.add_argument("systems", nargs="*", default=SYSTEMS, help=f"default: {' '.join(SYSTEMS)}")
    parser.add_argument("--epsilon", type=float, default=0.01, help="target error")
    parser.add_argument("--time-limit", type=float, default=TIME_LIMIT, help="seconds to build one circuit")
    options = parser.parse_args()
    try:
        results = iterate_measurements(options.systems, options.epsilon, time_limit=options.time_limit)
        print(HEADER, flush=True)
        for result in results:
            print(format_row(result), flush=True)
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
