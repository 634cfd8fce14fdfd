"""A virtual environment for each peer, installed on first use.

They live under `~/.cache/vtaa-qiskit/peers`, where every checkout finds them, or
under $VTAA_PEER_ENVIRONMENTS if that is set.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_PRINT_INSTALLED_PINS = (
    "import sys; from importlib.metadata import version; "
    "print(*(name + '==' + version(name) for name in sys.argv[1:]))"
)


class PeerError(RuntimeError):
    """A peer could not be installed, or gave nothing that can be measured."""


@dataclass(frozen=True)
class Environment:
    name: str
    pins: tuple[str, ...]

    @property
    def folder(self) -> Path:
        root = os.environ.get("VTAA_PEER_ENVIRONMENTS") or Path.home() / ".cache/vtaa-qiskit/peers"
        return Path(root).resolve() / self.name

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def is_complete(self) -> bool:
        """Whether every pinned version is there, which an interrupted installation does not reach."""
        names = [pin.partition("==")[0] for pin in self.pins]
        try:
            installed = run_python(self.python, "-c", _PRINT_INSTALLED_PINS, *names)
        except PeerError:
            return False
        return tuple(installed.split()) == self.pins

    def install_if_incomplete(self) -> None:
        if not self.is_complete():
            run_python(Path(sys.executable), "-m", "venv", str(self.folder))
            run_python(self.python, "-m", "pip", "install", "--quiet", *self.pins)

    def ask(self, worker: str, case: dict[str, Any], time_limit: float) -> dict[str, Any]:
        """The reply of a script of `workers/` to the case."""
        script = Path(__file__).parent / "workers" / worker
        # Files rather than pipes, because Qrisp prints progress bars.
        with tempfile.TemporaryDirectory() as folder:
            case_file, reply_file = Path(folder, "case.json"), Path(folder, "reply.json")
            case_file.write_text(json.dumps(case))
            run_python(self.python, str(script), str(case_file), str(reply_file), time_limit=time_limit)
            return json.loads(reply_file.read_text())


QLS = Environment("qls", ("quantum-linear-solvers==0.1.1", "qiskit==0.46.3", "qiskit-aer==0.13.3"))
QRISP = Environment("qrisp", ("qrisp==0.9.10", "qiskit==2.5.2"))
QUALTRAN = Environment("qualtran", ("qualtran==0.7.0",))


def run_python(python: Path, *arguments: str, time_limit: float | None = None) -> str:
    """Run an interpreter and return what it printed. Past the limit, raise `subprocess.TimeoutExpired`."""
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1")
    try:
        finished = subprocess.run(
            # -E keeps a PYTHONPATH from putting our Qiskit ahead of the peer's.
            [str(python), "-E", "-X", "utf8", *arguments],
            env=os.environ | one_thread,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=time_limit,
        )
    except OSError as error:
        raise PeerError(str(error)) from error
    if finished.returncode != 0:
        last_line = finished.stderr.strip().rpartition("\n")[2]
        raise PeerError(last_line or f"exit status {finished.returncode}")
    return finished.stdout
