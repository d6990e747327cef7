"""Prompt exit on Ctrl-C, even during compiled code, which Python would wait for."""

import os
import signal
import socket
import sys
import threading
import time

INTERRUPTED = 130
GRACE = 0.4  # seconds in which the command may clean up and end by itself
_said = threading.Event()


def end_soon_after_ctrl_c() -> None:
    """Start a thread that ends the process `GRACE` seconds after any later Ctrl-C."""
    listener, bell = socket.socketpair()
    bell.setblocking(False)
    signal.set_wakeup_fd(bell.detach())

    def watch() -> None:
        while listener.recv(1)[0] != signal.SIGINT:
            pass
        time.sleep(GRACE)
        try:
            if not _said.is_set():
                sys.stderr.write("\n" * sys.stderr.isatty())  # a bar may still hold the line
                say_interrupted()
        finally:
            os._exit(INTERRUPTED)

    threading.Thread(target=watch, daemon=True).start()


def say_interrupted() -> None:
    _said.set()
    print("rwb: interrupted", file=sys.stderr, flush=True)
