"""Unit commitment: which generators run in which hour, as demand and fuel costs vary."""

from dataclasses import dataclass
from functools import cached_property
from math import pi, sin
from typing import NamedTuple

import numpy as np

from ae4bv_bench.families.base import Parameters, perturb
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

_RESERVE = 1.1
# Unserved demand is allowed at this price, so that every instance has a solution.
_SHORTFALL_COST = 1000.0


class Generator(NamedTuple):
    capacity: float
    minimum: float
    ramp: float
    fuel_cost: float
    running_cost: float
    start_cost: float
    least_hours: int


@dataclass(frozen=True)
class UnitCommitment:
    """A synthetic fleet, the same for every instance, from large and cheap to small and dear."""

    generators: int = 10
    hours: int = 24

    @cached_property
    def fleet(self) -> list[Generator]:
        random = np.random.default_rng(0)
        fleet = []
        for rank in np.linspace(0, 1, self.generators):
            size, fuel, running, start = random.uniform(0.85, 1.15, 4).tolist()
            capacity = size * (300 - 220 * rank)
            costs = (fuel * (18 + 6 * rank), running * 6 * capacity, start * 12 * capacity)
            fleet.append(
                Generator(capacity, 0.5 * capacity, 0.3 * capacity, *costs, round(5 - 3 * rank))
            )
        return fleet

    @property
    def nominal(self) -> Parameters:
        capacity = sum(generator.capacity for generator in self.fleet)
        shares = [0.55 + 0.2 * sin(2 * pi * (t - 8) / 24) for t in range(self.hours)]
        demands = {f"demand_{t}": capacity * share for t, share in enumerate(shares)}
        return demands | {f"cost_{g}": unit.fuel_cost for g, unit in enumerate(self.fleet)}

    def draw(self, random: np.random.Generator, perturbation: float) -> Parameters:
        return perturb(self.nominal, random, perturbation)

    def build(self, parameters: Parameters) -> Mip:
        mip = MipBuilder("unit_commitment")
        units = [self._add_unit(mip, g, parameters[f"cost_{g}"]) for g in range(self.generators)]
        for t in range(self.hours):
            demand = parameters[f"demand_{t}"]
            shortfall = (mip.column(f"shortfall[{t}]", cost=_SHORTFALL_COST), 1.0)
            supply = [(power[t], 1.0) for _, power in units]
            online = [(on[t], g.capacity) for (on, _), g in zip(units, self.fleet, strict=True)]
            mip.row(f"demand[{t}]", [*supply, shortfall], demand, demand)
            mip.row(f"reserve[{t}]", [*online, shortfall], lower=_RESERVE * demand)
        return mip.build()

    def _add_unit(self, mip: MipBuilder, g: int, fuel_cost: float) -> tuple[list[int], list[int]]:
        unit, hours = self.fleet[g], range(self.hours)
        on = [mip.binary(f"on[{g},{t}]", unit.running_cost) for t in hours]
        power = [mip.column(f"power[{g},{t}]", cost=fuel_cost) for t in hours]
        start = [mip.column(f"start[{g},{t}]", upper=1, cost=unit.start_cost) for t in hours]
        for t in hours:
            mip.row(f"most[{g},{t}]", [(power[t], 1), (on[t], -unit.capacity)], upper=0)
            mip.row(f"least[{g},{t}]", [(power[t], 1), (on[t], -unit.minimum)], lower=0)
            if t == 0:
                continue
            mip.row(f"starts[{g},{t}]", [(start[t], 1), (on[t], -1), (on[t - 1], 1)], lower=0)
            recent = [(start[k], 1.0) for k in range(max(0, t - unit.least_hours + 1), t + 1)]
            mip.row(f"stays_on[{g},{t}]", [*recent, (on[t], -1)], upper=0)
            rise = [(power[t], 1.0), (power[t - 1], -1.0)]
            allowed = [(on[t - 1], -unit.ramp), (start[t], -unit.minimum)]
            mip.row(f"ramp[{g},{t}]", rise + allowed, upper=0)
        return on, power
