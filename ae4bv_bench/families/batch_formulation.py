"""The batch plant's MIP. docs/families.md states the rules of both formulations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from math import inf
from typing import Literal

from ae4bv_bench.families.plant import Plant
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

Formulation = Literal["released", "printed"]


@dataclass(frozen=True)
class PlantNumbers:
    """What differs between instances: times per task, and prices per state."""

    constant_times: Sequence[float]
    variable_times: Sequence[float]
    prices: Sequence[float]


def build_schedule(
    plant: Plant,
    numbers: PlantNumbers,
    formulation: Formulation,
    compact: bool = True,
    verbatim: bool = False,
) -> Mip:
    """With `compact` off, sequencing has a row per pair of tasks.

    `verbatim` has those rows and all else that is redundant in the authors' files.
    """
    schedule = _Schedule(plant, numbers, released=formulation == "released")
    schedule.add_allocation()
    schedule.add_balances()
    schedule.add_durations()
    schedule.add_sequencing(compact and not verbatim)
    schedule.add_workloads()
    if verbatim:
        schedule.state_limits_as_rows()
        schedule.add_redundancy()
    return schedule.mip.build()


class _Schedule:
    def __init__(self, plant: Plant, numbers: PlantNumbers, released: bool) -> None:
        self.plant, self.numbers, self.released = plant, numbers, released
        self.tasks, self.events = plant.tasks, range(plant.events)
        # In `released`, a task follows those of other units only after these events.
        self.early_events = self.events[:-3]
        self.units, self.states = list(plant.units), list(plant.states)
        self.unit_of = [self.units.index(task.unit) for task in self.tasks]
        self.on_unit = [
            [i for i, unit in enumerate(self.unit_of) if unit == j] for j in range(len(self.units))
        ]
        mip = self.mip = MipBuilder("batch", maximize=True)
        tasks, states = len(self.tasks), len(self.states)
        self.make = self._grid("make", tasks, mip.binary)
        self.use = self._grid("use", len(self.units), mip.binary)
        self.batch = self._grid("batch", tasks, mip.column)
        self.start = self._grid("start", tasks, lambda name: mip.column(name, upper=plant.horizon))
        self.finish = self._grid(
            "finish", tasks, lambda name: mip.column(name, upper=plant.horizon)
        )
        self.stock = self._grid("stock", states, mip.column)
        self.sold = self._grid("sold", states, mip.column)

    def _grid(self, name: str, count: int, add: Callable[[str], int]) -> list[list[int]]:
        return [[add(f"{name}[{k},{n}]") for n in self.events] for k in range(count)]

    def add_allocation(self) -> None:
        row = self.mip.row
        for (j, tasks), n in product(enumerate(self.on_unit), self.events):
            terms = [(self.make[i][n], 1.0) for i in tasks] + [(self.use[j][n], -1.0)]
            row(f"allocate[{j},{n}]", terms, 0, 0)
        for (i, task), n in product(enumerate(self.tasks), self.events):
            make, batch = self.make[i][n], self.batch[i][n]
            capacity = self.plant.units[task.unit].capacity
            row(f"capacity[{i},{n}]", [(batch, 1), (make, -capacity)], upper=0)
            if self.released:
                row(f"least_batch[{i},{n}]", [(make, 1), (batch, -1)], upper=0)
            for s in map(self.states.index, task.recipe.consumes):
                row(f"supply[{i},{s},{n}]", [(batch, 1), (self.stock[s][n], -1)], upper=0)

    def add_balances(self) -> None:
        mip = self.mip
        for s, (name, state) in enumerate(self.plant.states.items()):
            made = [task.recipe.produces.get(name, 0.0) for task in self.tasks]
            used = [task.recipe.consumes.get(name, 0.0) for task in self.tasks]
            for n in self.events:
                stock, sold = self.stock[s][n], self.sold[s][n]
                mip.upper[stock] = state.storage
                mip.objective[sold] = self.numbers.prices[s]
                if self.released:
                    mip.row(f"sell[{s},{n}]", [(sold, 1), (stock, -1)], upper=0)
                    if n == 0:
                        mip.lower[stock] = mip.upper[stock] = state.initial
                        continue
                terms = [(stock, 1.0), (sold, 1.0)]
                consumed_at = n - 1 if self.released else n
                terms += [(self.batch[i][consumed_at], a) for i, a in enumerate(used) if a]
                if n > 0:
                    terms.append((self.stock[s][n - 1], -1.0))
                    terms += [(self.batch[i][n - 1], -a) for i, a in enumerate(made) if a]
                opening = state.initial if n == 0 else 0.0
                mip.row(f"balance[{s},{n}]", terms, opening, opening)

    def add_durations(self) -> None:
        for i, n in product(range(len(self.tasks)), self.events):
            terms = [
                (self.finish[i][n], 1.0),
                (self.start[i][n], -1.0),
                (self.make[i][n], -self.numbers.constant_times[i]),
                (self.batch[i][n], -self.numbers.variable_times[i]),
            ]
            self.mip.row(f"duration[{i},{n}]", terms, 0, 0)
            if n > 0:
                for name, times in (("start", self.start[i]), ("finish", self.finish[i])):
                    self.mip.row(f"{name}_order[{i},{n}]", [(times[n], 1), (times[n - 1], -1)], 0)

    def add_sequencing(self, compact: bool) -> None:
        tasks = range(len(self.tasks))
        for n in self.events[:-1]:
            all_pairs = not self.released or n in self.early_events
            if all_pairs and compact:
                barrier = self.mip.column(f"barrier[{n}]", upper=self.plant.horizon)
                for i in tasks:
                    self._follow(f"before[{i},{n}]", barrier, i, n)
                    self.mip.row(f"after[{i},{n}]", [(self.start[i][n + 1], 1), (barrier, -1)], 0)
                continue
            for i, q in product(tasks, tasks):
                if all_pairs or self.unit_of[i] == self.unit_of[q]:
                    self._follow(f"sequence[{i},{q},{n}]", self.start[i][n + 1], q, n)

    def _follow(self, name: str, time: int, task: int, n: int) -> None:
        """Column `time` is no earlier than the task's finish at event n, if the task runs."""
        horizon = self.plant.horizon
        running = [(self.make[task][n], -horizon), (self.use[self.unit_of[task]][n], -horizon)]
        self.mip.row(name, [(time, 1), (self.finish[task][n], -1), *running], lower=-2 * horizon)

    def add_workloads(self) -> None:
        for (i, j), n in product(enumerate(self.unit_of), self.events[:-1]):
            terms = [(self.start[i][n + 1], 1.0)]
            for q, earlier in product(self.on_unit[j], range(n + 1)):
                terms += [(self.finish[q][earlier], -1.0), (self.start[q][earlier], 1.0)]
            self.mip.row(f"workload[{i},{n}]", terms, lower=0)

    def state_limits_as_rows(self) -> None:
        mip = self.mip
        for name, times in (("start", self.start), ("finish", self.finish)):
            for i, n in product(range(len(self.tasks)), self.events):
                mip.row(f"{name}_limit[{i},{n}]", [(times[i][n], 1)], upper=self.plant.horizon)
                mip.upper[times[i][n]] = inf
        for (s, state), n in product(enumerate(self.plant.states.values()), self.events):
            stock = self.stock[s][n]
            mip.row(f"storage[{s},{n}]", [(stock, 1)], upper=state.storage)
            if self.released and n == 0:
                mip.row(f"initial[{s}]", [(stock, 1)], state.initial, state.initial)
            mip.lower[stock], mip.upper[stock] = 0.0, inf

    def add_redundancy(self) -> None:
        """Two tasks on a unit are sequenced twice, and each task has columns on every unit."""
        for tasks, n in product(self.on_unit, self.early_events):
            for i, q in permutations(tasks, 2):
                self._follow(f"sequence_again[{i},{q},{n}]", self.start[i][n + 1], q, n)
        for (i, own), j, n in product(enumerate(self.unit_of), range(len(self.units)), self.events):
            for name in ("batch", "start", "finish") if j != own else ():
                self.mip.column(f"unused_{name}[{i},{j},{n}]")
