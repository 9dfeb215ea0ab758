"""End an embedded Ray's agents when its driver ends, however that happens.

Ray's own processes die with a killed driver, but the agents that the raylet started then spend
minutes trying to report its death. This file runs as a small process of its own to end them.
"""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

_POLL_SECONDS = 0.2


@contextmanager
def watched(scratch: str) -> Iterator[Callable[[], None]]:
    """Start Ray inside the block, then call what it yields. `scratch` is removed at the end."""
    command = [sys.executable, "-P", __file__, str(os.getpid()), scratch]
    # In its own session, so that Ctrl-C does not reach it.
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True) as dog:

        def started() -> None:
            if dog.stdin:
                dog.stdin.write(b"\n")

        yield started


def _watch(driver: psutil.Process, scratch: str) -> None:
    """Standard input gives a line once Ray is up, and ends with the driver."""
    starting = threading.Thread(target=sys.stdin.readline)
    starting.start()
    agents: set[psutil.Process] = set()
    while True:
        starting.join(_POLL_SECONDS)
        with suppress(psutil.Error):
            for child in driver.children():
                if child.name().startswith("raylet"):
                    agents.update(child.children())
        if not starting.is_alive():
            break
    sys.stdin.read()
    for agent in agents:
        with suppress(psutil.Error):  # psutil refuses an id that another process has taken over.
            agent.kill()
    shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        _watch(psutil.Process(int(sys.argv[1])), sys.argv[2])
