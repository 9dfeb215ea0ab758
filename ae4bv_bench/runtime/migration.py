"""What earlier releases stored under other keys, or chose by other rules.

A key is a digest of the instance and the settings, so no store can be rewritten ahead of a run.
Each stage asks here instead, and nothing else knows of an earlier release.
"""

from collections.abc import Mapping
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.day import Day
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.runtime.keys import TIMED, solve_key
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.solvers.base import Limits

# The default limit of the release whose `fit` kept its solves in MODEL.solves.
_FIRST_LIMIT = 600


class OlderWork:
    def __init__(self, store: Store) -> None:
        self._store = store
        if not store.has("state", "origin"):
            is_used = any(store.count(kind) for kind in ("solve", "study"))
            store.put("state", "origin", 1 if is_used else 2)
        # That release learned from proved optima alone, without their LPs, and its work goes on so.
        self.is_of_first_release: bool = store.get("state", "origin") == 1

    def solver(self) -> str | None:
        """What `auto` stood for, which the first release did not record."""
        if not self.is_of_first_release or self._store.count("solver"):
            return None
        name: str | None = (self._store.first("solve") or {}).get("solver")
        return name

    def solves_of(self, instance: Instance, solver: str, limits: Limits) -> list[str]:
        """The first release kept no list of them, and its limit could be an integer."""
        keys = (
            solve_key("collect", instance, solver, Plain(), Limits(seconds, seed=limits.seed), None)
            for limit in {limits.time_limit, _FIRST_LIMIT}
            for seconds in (float(limit), *([int(limit)] if limit % 1 == 0 else []))
        )
        return [key for key in keys if self._store.has("solve", key)]

    def model_keys(self, without_denoiser: str, predictors: list[str], loss: float) -> list[str]:
        """Those under which a model may already be stored."""
        nameless = digest("nameless", predictors, loss)
        return [without_denoiser] * self.is_of_first_release + [nameless]

    def has_timed(self, key: str) -> bool:
        """Releases up to model format 3 stored a timing under the key of what was asked."""
        return self._store.has("solve", key) and not self._store.has(TIMED, key)


def is_unnamed_day_of(day: Day, record: Mapping[str, Any]) -> bool:
    """A series of model format 2 kept neither a name nor a key, but only the objective."""
    return not day.name and day.objective == record["objective"]
