"""Measure, and rewrite the marked parts of docs/benchmarks.md and the pictures."""

import argparse
import os
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
SECTIONS = re.findall(r"<!-- (\w+) -->", PAGE.read_text(encoding="utf-8"))
"""Each mark on the page names the module here that fills it."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(SECTIONS)}, pictures (default: all)")
    parser.add_argument("--matrices", type=Path, help="a folder with the public matrices that the page names")
    args = parser.parse_args()
    if unknown := set(args.parts) - {*SECTIONS, "pictures"}:
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if args.matrices:
        os.environ["VTAA_MATRICES"] = str(args.matrices.resolve())
    for part in args.parts or (*SECTIONS, "pictures"):
        print(f"== {part}", flush=True)
        module = import_module(f"benchmarks.{part}")
        if part == "pictures":
            module.make()
            continue
        text = module.measure()
        print(text, flush=True)
        before, _, after = re.split(f"<!-- /?{part} -->", PAGE.read_text(encoding="utf-8"))
        PAGE.write_text(f"{before}<!-- {part} -->\n{text}\n<!-- /{part} -->{after}", encoding="utf-8")


if __name__ == "__main__":
    main()
