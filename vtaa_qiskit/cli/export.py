"""`vtaa export`."""

from argparse import Namespace

from ..export import check_destination
from ..tables import Report
from .inputs import plan_inputs, read_inputs
from .output import emit, plan_fields, stages_if_asked


def execute(args: Namespace) -> None:
    _, format = check_destination(args.output, args.format, args.force)
    inputs = read_inputs(args)
    plan = plan_inputs(inputs, args)
    path = plan.export(args.output, format, overwrite=args.force, dynamic=bool(args.dynamic))
    qubits, size = plan.cost().qubits, path.stat().st_size
    facts = [
        ("circuit", plan._title()),
        ("qubits", f"{qubits:,}. x is on the register I, and a run succeeds when all others read 0."),
    ]
    report = Report(f"Wrote {path} ({size:,} bytes)", facts, notes=plan.notes)
    fields = {"output": str(path), "format": format, "bytes": size, "qubits": qubits}
    emit(
        args,
        [report, *stages_if_asked(args, plan)],
        fields | plan_fields(plan) | {"notes": plan.notes},
        inputs.notes,
    )
