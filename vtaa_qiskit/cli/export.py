"""`vtaa export`."""

from argparse import Namespace

from ..export import check_destination, transpile_caveat
from .inputs import plan_inputs, read_inputs
from .output import emit, plan_fields


def execute(args: Namespace) -> None:
    _, format = check_destination(args.output, args.format, args.force)
    inputs = read_inputs(args)
    plan = plan_inputs(inputs, args)
    path = plan.export(args.output, format, overwrite=args.force, dynamic=bool(args.dynamic))
    qubits, size = plan.cost().qubits, path.stat().st_size
    text = (
        f"Wrote {path} ({size:,} bytes): {plan._title()}.\n"
        f"It has {qubits:,} qubits. x is on the register I, and a run succeeds when all others read 0."
    )
    if caveat := transpile_caveat(plan.epsilon):
        text += f"\n{caveat}"
    fields = {"output": str(path), "format": format, "bytes": size, "qubits": qubits}
    emit(args, text, fields | plan_fields(plan) | {"notes": plan.notes}, inputs.notes)
