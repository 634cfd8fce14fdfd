"""Ctrl-C during a long call into LAPACK or Aer, which Python would only see once the call returns."""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130

_GRACE_SECONDS = 1.5


def leave() -> None:
    """End at once. A normal exit would wait for Aer's thread to finish its job."""
    print("vtaa: interrupted", file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)


def watch_from_a_thread() -> None:
    """End the process if the main thread does not answer Ctrl-C. For work that leaves nothing behind."""
    listening, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.fileno())

    def watch() -> None:
        with listening, told:
            while listening.recv(1) != bytes([signal.SIGINT]):
                pass
            time.sleep(_GRACE_SECONDS)
            leave()

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def left_to_the_system() -> Iterator[None]:
    """Let Ctrl-C end the process directly, while a simulated job holds Python's lock."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
