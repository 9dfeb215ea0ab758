"""Other authors' searches. Each runs in a worker of its own.

OR-Tools cannot share a process with highspy, so its file imports no solver of ours.
Local-MIP prints and may end its process.
"""

import os


def silence() -> None:
    """For the rest of the worker's life, as they have no switch for all that they print."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    os.close(nowhere)
