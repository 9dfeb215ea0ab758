"""Our side of a peer's solve: hand it the problem as we read it, and collect what it found."""

import json
import subprocess
import tempfile
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from time import monotonic, sleep
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.files import write_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.peers.exchange import EVENTS, PROBLEM, REQUEST
from ae4bv_bench.peers.packages import Package, own_environment
from ae4bv_bench.solvers.base import Limits

# For importing and reading before the clock starts, and for learning after it stops.
_OFF_CLOCK_SECONDS = 50
# A peer that runs on for so long after its limit is ended.
_OVERRUN_SECONDS = 1.0
_POLL_SECONDS = 0.05


@dataclass
class PeerRun:
    """Times are on the peer's own clock."""

    seconds: float
    answers: list[tuple[float, Floats]] = field(default_factory=list)
    learning_seconds: float = 0.0
    crash: str | None = None


def run_peer(package: Package, mip: Mip, limits: Limits, memory: str = "") -> PeerRun:
    """Raises `SolverUnavailableError` where the peer cannot take the problem."""
    if not package.is_installed:
        raise SolverUnavailableError(f"{package.name} is not set up; run `ae4bv peers`.")
    if mip.special:
        raise SolverUnavailableError(f"{package.name} is given linear rows only.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_mip(_anonymous(mip), folder / PROBLEM)
        request = {"time_limit": min(limits.time_limit, 1e7), "gap": limits.gap}
        request |= {"threads": limits.threads, "seed": limits.seed}
        memory = memory and str(Path(memory).absolute())
        (folder / REQUEST).write_text(json.dumps({**request, "memory": memory}))
        # The driver finds our package here, without the packages that are installed beside it.
        (folder / "ae4bv_bench").symlink_to(Path(__file__).parents[1])
        crash = _attend(package, folder, limits.time_limit)
        events = [json.loads(line) for line in _lines(folder)]
    return _outcome(package, events, crash, mip, limits)


def _anonymous(mip: Mip) -> Mip:
    return replace(
        mip,
        name="problem",
        column_names=tuple(f"x{at}" for at in range(len(mip.column_names))),
        row_names=tuple(f"r{at}" for at in range(len(mip.row_names))),
        objective=mip.sign * mip.objective,
        offset=0.0,
        maximize=False,
    )


def _attend(package: Package, folder: Path, time_limit: float) -> str | None:
    """Returns the last words of a driver that crashed."""
    with (folder / "errors").open("w") as errors:
        process = subprocess.Popen(
            [package.python, "-m", f"{__package__}.{package.driver}"],
            cwd=folder, env=own_environment() | {"OMP_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors,
        )  # fmt: skip
    try:
        for awaited, seconds in (
            ("started", _OFF_CLOCK_SECONDS),
            ("stopped", time_limit + _OVERRUN_SECONDS),
            (None, _OFF_CLOCK_SECONDS),
        ):
            if not _wait(process, folder, awaited, seconds):
                return None
    finally:
        process.kill()
        process.wait()
    told = (folder / "errors").read_text(errors="replace").strip().splitlines()
    return [f"exit status {process.returncode}", *told][-1] if process.returncode else None


def _wait(process: subprocess.Popen[bytes], folder: Path, event: str | None, most: float) -> bool:
    """Until the event, or the end of the process. False if time ran out first."""
    deadline, size = monotonic() + most, 0
    while process.poll() is None:
        if (folder / EVENTS).exists() and (now := (folder / EVENTS).stat().st_size) > size:
            size = now
            if any(line.startswith(f'{{"event": "{event}"') for line in _lines(folder)):
                break
        if monotonic() > deadline:
            return False
        sleep(_POLL_SECONDS)
    return True


def _lines(folder: Path) -> list[str]:
    """Without a last line that is still being written."""
    return (folder / EVENTS).read_text().split("\n")[:-1] if (folder / EVENTS).exists() else []


def _outcome(
    package: Package, events: list[dict[str, Any]], crash: str | None, mip: Mip, limits: Limits
) -> PeerRun:
    last = {event["event"]: event for event in events}
    if "refused" in last or "started" not in last:
        cause = last["refused"]["cause"] if "refused" in last else crash or "it did not start"
        raise SolverUnavailableError(f"{package.name} cannot take this problem: {cause}")
    ended = last["stopped"]["seconds"] if "stopped" in last else limits.time_limit
    run = PeerRun(events[-1]["seconds"] if ended == inf else ended, crash=crash)
    for event in events:
        run.learning_seconds += event.get("learning_seconds", 0.0)
        if event["event"] == "answer":
            point = np.zeros(len(mip.column_names))
            point[[int(name[1:]) for name in event["values"]]] = list(event["values"].values())
            run.answers.append((event["seconds"], point))
    return run
