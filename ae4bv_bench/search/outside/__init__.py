"""Other authors' searches. Each runs in a worker of its own, and imports no other solver.

OR-Tools cannot share a process with highspy, and Local-MIP prints and may end its process.
"""

import os


def silence() -> None:
    """For the rest of the worker's life, as neither has a switch for all that it prints."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    os.close(nowhere)
