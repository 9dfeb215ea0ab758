"""The protocol of a family, and how its instances are drawn."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from ae4bv_bench.mip.problem import Mip

Parameters = Mapping[str, float]


class Family(Protocol):
    def draw(self, random: np.random.Generator, perturbation: float) -> Parameters:
        """One instance's parameters. All chance must come from `random`."""

    def build(self, parameters: Parameters) -> Mip:
        """The instance with these parameters."""


def perturb(nominal: Parameters, random: np.random.Generator, perturbation: float) -> Parameters:
    """Multiply each value by its own uniform factor within 1 ± `perturbation`."""
    factors = random.uniform(1 - perturbation, 1 + perturbation, len(nominal)).tolist()
    return {name: value * f for (name, value), f in zip(nominal.items(), factors, strict=True)}
