"""One series as a chain of days. Each method carries its own memory from one to the next."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.suite.day_task import DayTask
from ae4bv_bench.bench.suite.days import SeriesDays
from ae4bv_bench.bench.suite.offline import Start
from ae4bv_bench.bench.suite.settings import Entrant, Suite
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.runtime.keys import current_commit, method_version, solve_key
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.tasks import Record, SolveTask
from ae4bv_bench.runtime.workdir import Workdir

# The kinds of record that list a finished series, and one method's solves of it.
SERIES, ENTRIES = "suite series", "suite entry"


@dataclass(frozen=True, eq=False)
class _Lane:
    """One method's solves. Where it learns, each key depends on all the days before."""

    entrant: Entrant
    method: Method
    keys: dict[Instance, str]
    start: Start | None

    def before(self, day: Instance) -> str | None:
        days = list(self.keys)
        return self.keys[days[at - 1]] if (at := days.index(day)) else None


class SeriesChain:
    def __init__(
        self,
        suite: Suite,
        days: SeriesDays,
        workdir: Workdir,
        store: Store,
        starts: Mapping[str, Start] | None = None,
    ) -> None:
        self._suite, self.days, self._workdir, self._store = suite, days, workdir, store
        self._lanes = [
            self._lane(entrant, (starts or {}).get(entrant.name)) for entrant in suite.entrants
        ]
        self.on_solved: Callable[[], None] = lambda: None
        self.on_finished: Callable[[], None] = lambda: None
        for lane in self._lanes:
            self._rewind(lane)

    @property
    def keys(self) -> set[str]:
        return {key for lane in self._lanes for key in lane.keys.values()}

    @property
    def repeated(self) -> list[str]:
        """The methods whose finished run of this series no longer holds."""
        return [
            lane.entrant.label
            for lane in self._lanes
            if self._store.has(ENTRIES, self._entry_key(lane))
            and not all(self._store.has("solve", key) for key in lane.keys.values())
        ]

    def groups(self) -> Iterator[Sequence[SolveTask]]:
        for turn, day in enumerate([*self.days.warm_up, *self.days.tests]):
            tasks = (self._task(lane, day) for lane in self._lanes if day in lane.keys)
            distinct = list({task.key: task for task in tasks if task}.values())
            # Each day begins with another method, so that none always meets a cold cache.
            at = turn % max(len(distinct), 1)
            yield distinct[at:] + distinct[:at]
            for lane in self._lanes:
                if day in lane.keys and (before := lane.before(day)):
                    self._memory(before).unlink(missing_ok=True)
        self._finish()

    def receive(self, task: SolveTask, record: Record) -> Record:
        # After a crash, the method goes on with what it knew before.
        memory = record.pop("memory", None) or getattr(task, "memory", b"")
        if task.method.uses_history:
            write_atomically(self._memory(task.key), memory)
        self.on_solved()
        return record | {"commit": current_commit()}

    def _lane(self, entrant: Entrant, start: Start | None) -> _Lane:
        suite, method = self._suite, make_method(entrant.name, None, entrant.options)
        purpose: tuple[str, ...] = ("suite", self.days.name, method_version(method, suite.solver))
        purpose += () if entrant.gap_budget_percent is None else (repr(entrant.gap_budget_percent),)
        limits, before, keys = suite.limits_of(entrant), start.key if start else None, {}
        for day in [*self.days.warm_up * method.uses_history, *self.days.tests]:
            keys[day] = solve_key(purpose, day, suite.solver, method, limits, before)
            before = keys[day] if method.uses_history else None
        return _Lane(entrant, method, keys, start)

    def _rewind(self, lane: _Lane) -> None:
        """Only the latest memory is kept. Where an earlier one is needed, the lane starts anew."""
        due = next((d for d, key in lane.keys.items() if not self._store.has("solve", key)), None)
        if due is None or not lane.method.uses_history:
            return
        keys, before = list(lane.keys.values()), lane.before(due)
        can_resume = before is None or self._memory(before).exists()
        for key in keys[keys.index(lane.keys[due]) if can_resume else 0 :]:
            self._store.delete("solve", key)

    def _task(self, lane: _Lane, day: Instance) -> DayTask | None:
        """None where the solve is stored. A method that could not take one day skips the rest."""
        key, before = lane.keys[day], lane.before(day)
        if self._store.has("solve", key):
            return None
        if before and (record := self._store.get("solve", before)).get("not_run"):
            self._store.put("solve", key, record | {"instance": day.name})
            self.on_solved()
            return None
        memory = lane.start.path.read_bytes() if lane.start and not before else b""
        if before and lane.method.uses_history:
            memory = self._memory(before).read_bytes()
        return DayTask(
            key, day, lane.method, self._suite.limits_of(lane.entrant), keep_values=True,
            options=lane.entrant.options, memory=memory,
            gap_budget_percent=lane.entrant.gap_budget_percent,
        )  # fmt: skip

    def _finish(self) -> None:
        days, terms = self.days, self._suite.terms
        self._store.put(SERIES, digest(terms, days.name), {"terms": terms, "key": days.key})
        for lane in self._lanes:
            entry: dict[str, Any] = {"series": days.name, "days": days.key, "terms": terms}
            entry |= {"method": lane.entrant.label, "options": lane.entrant.options}
            entry |= {"solves": list(lane.keys.values())}
            if start := lane.start:
                entry["offline"] = {"seconds": start.seconds, "predictor": start.predictor}
            self._store.put(ENTRIES, self._entry_key(lane), entry)
        self.on_finished()

    def _entry_key(self, lane: _Lane) -> str:
        return digest(self._suite.terms, self.days.name, lane.entrant.label)

    def _memory(self, key: str) -> Path:
        return self._workdir.model(key)
