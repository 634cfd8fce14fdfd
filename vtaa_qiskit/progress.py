"""Progress on long work: shown in terminals and notebooks, and silent when piped."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

_QUIET_SECONDS = 1.5
_showing = threading.Lock()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def working(description: str, expected_seconds: float | None = None) -> Iterator[None]:
    """Show what is being done and for how long, once it has taken a moment. The line is then erased."""
    if not _is_watched() or not _showing.acquire(blocking=False):
        yield
        return
    expected = f" of roughly {tqdm.format_interval(expected_seconds)}" if expected_seconds else ""
    done = threading.Event()

    def tick() -> None:
        # A thread, because the long calls are single calls into LAPACK, Qiskit or Aer.
        layout = "{desc}: {elapsed}" + expected
        with tqdm(desc=description, bar_format=layout, delay=_QUIET_SECONDS, leave=False, miniters=0) as line:
            while not done.wait(0.5):
                line.update(0)

    ticker = threading.Thread(target=tick, daemon=True)
    try:
        ticker.start()
        yield
    finally:
        done.set()
        _showing.release()
        ticker.join()
