"""The batch plant as a family of instances."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ae4bv_bench.families.base import Parameters, perturb
from ae4bv_bench.families.batch_formulation import Formulation, PlantNumbers, build_schedule
from ae4bv_bench.families.plant import Plant, read_plant
from ae4bv_bench.mip.problem import Mip

Varied = Literal["times", "times-and-prices"]

# An empty batch takes this share of a task's mean time, and a full one twice as much.
_TIME_SHARE = 0.67


@dataclass(frozen=True)
class BatchFamily:
    """`times` varies each task's mean time; `times-and-prices` its two parts, and the prices."""

    plant: Plant = field(default_factory=read_plant)
    formulation: Formulation = "released"
    vary: Varied = "times"
    compact: bool = True
    verbatim: bool = False

    @property
    def nominal(self) -> Parameters:
        times = [self.plant.units[task.unit].time for task in self.plant.tasks]
        if self.vary == "times":
            return {f"time_{i}": time for i, time in enumerate(times)}
        states = enumerate(self.plant.states.values())
        return (
            {f"constant_time_{i}": time for i, time in enumerate(times)}
            | {f"variable_time_{i}": time for i, time in enumerate(times)}
            | {f"price_{s}": state.price for s, state in states if state.price}
        )

    def draw(self, random: np.random.Generator, perturbation: float) -> Parameters:
        return perturb(self.nominal, random, perturbation)

    def build(self, parameters: Parameters) -> Mip:
        constant, variable = (
            ("time", "time") if self.vary == "times" else ("constant_time", "variable_time")
        )
        capacities = [self.plant.units[task.unit].capacity for task in self.plant.tasks]
        states = enumerate(self.plant.states.values())
        numbers = PlantNumbers(
            [_TIME_SHARE * parameters[f"{constant}_{i}"] for i in range(len(capacities))],
            [_TIME_SHARE * parameters[f"{variable}_{i}"] / c for i, c in enumerate(capacities)],
            [parameters.get(f"price_{s}", state.price) for s, state in states],
        )
        return build_schedule(self.plant, numbers, self.formulation, self.compact, self.verbatim)


def schedule_bars(plant: Plant, values: Mapping[str, float]) -> list[dict[str, Any]]:
    """The batches that a solution runs. `values` may leave zeros out."""
    return [
        {"unit": task.unit, "operation": task.operation}
        | {name: values.get(f"{name}[{i},{n}]", 0.0) for name in ("start", "finish", "batch")}
        for i, task in enumerate(plant.tasks)
        for n in range(plant.events)
        if values.get(f"make[{i},{n}]", 0.0) > 0.5
    ]
