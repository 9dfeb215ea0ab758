"""A driver's side of a solve. It runs in the peer's environment, so it imports only Python's own.

The driver's folder holds the request and the problem, a minimisation whose columns are named
x0, x1 and so on. The driver appends one JSON event a line to a third file.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from time import perf_counter
from typing import Any

REQUEST, PROBLEM, EVENTS = "request.json", "problem.mps", "events.jsonl"


class Exchange:
    def __init__(self) -> None:
        request = json.loads(Path(REQUEST).read_text())
        self.time_limit: float = request["time_limit"]
        self.gap: float = request["gap"]
        self.threads: int = request["threads"]
        self.seed: int = request["seed"]
        self.memory = Path(request["memory"]) if request["memory"] else None
        self._began = perf_counter()

    @property
    def remaining(self) -> float:
        return max(self.time_limit - (perf_counter() - self._began), 0.0)

    def start_clock(self) -> None:
        """Once the package is imported and the problem is read, as for every other method."""
        self._began = perf_counter()
        self._tell("started")

    def stop_clock(self) -> None:
        self._tell("stopped")

    def answer(self, values: Iterable[tuple[str, float]]) -> None:
        self._tell("answer", values={name: value for name, value in values if value})

    def learned(self, seconds: float) -> None:
        self._tell("learned", learning_seconds=seconds)

    def refuse(self, cause: str) -> None:
        self._tell("refused", cause=cause)

    def _tell(self, event: str, **details: Any) -> None:
        line = json.dumps({"event": event, "seconds": perf_counter() - self._began, **details})
        with Path(EVENTS).open("a") as file:
            file.write(line + "\n")
