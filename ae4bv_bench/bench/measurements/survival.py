"""Many small solves on two Ray nodes, one of which is killed midway."""

import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

from ae4bv_bench.bench.experiment.splits import drawn_instances
from ae4bv_bench.bench.measurements.memory import peak_megabytes
from ae4bv_bench.families.unit_commitment import UnitCommitment
from ae4bv_bench.runtime.loopback import add_node, loopback_cluster
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.collect import solve_missing
from ae4bv_bench.training.collected import has_optimum


class _WatchedStore(Store):
    """Notes the driver's CPU time at each result, and lets something happen halfway."""

    def __init__(self, path: Path, halfway: int, at_halfway: Any) -> None:
        super().__init__(path)
        self._halfway, self._at_halfway = halfway, at_halfway
        self.cpu_seconds: list[float] = []
        self.write_seconds = 0.0

    def put(self, kind: str, key: str, body: Any) -> None:
        began = perf_counter()
        super().put(kind, key, body)
        if kind == "solve":
            self.write_seconds += perf_counter() - began
            self.cpu_seconds.append(process_time())
            if len(self.cpu_seconds) == self._halfway:
                self._at_halfway()


def measure_survival(count: int) -> dict[str, Any]:
    instances = drawn_instances((UnitCommitment(3, 4), "small"), "train", count, 0.2, seed=0)
    with tempfile.TemporaryDirectory() as folder, loopback_cluster() as cluster:
        second = add_node(cluster)
        store = _WatchedStore(
            Path(folder, "store.db"), count // 2, lambda: cluster.remove_node(second, False)
        )
        with closing(store), closing(Solving(store, PoolSettings(), cluster.address)) as solving:
            solved, _ = solve_missing(solving, "solve", instances, "highs", Limits(30))
            peak = peak_megabytes()
            nodes = Counter(record["node"] for record in store.all("solve").values())
    cpu, tenth = store.cpu_seconds, count // 10
    first, last = ((cpu[at + tenth - 1] - cpu[at]) / (tenth - 1) for at in (0, count - tenth))
    # The wait for the disk is no CPU time, but the driver is just as busy.
    per_result = (cpu[-1] - cpu[0]) / (count - 1) + store.write_seconds / count
    return {
        "instances": count,
        "results received": len(cpu),
        "results stored": nodes.total(),
        "proved optimal": sum(map(has_optimum, solved)),
        "results by node": sorted(nodes.values()),
        "driver's peak memory (MB)": round(peak),
        "driver CPU a result, first tenth (ms)": round(1000 * first, 2),
        "driver CPU a result, last tenth (ms)": round(1000 * last, 2),
        "driver time a result, with the disk (ms)": round(1000 * per_result, 2),
        "estimate: cores fed with 1 s solves": round(1 / per_result),
        "estimate: shortest solve that feeds 1,000 cores (s)": round(1000 * per_result, 1),
    }
